/* CUDD and Sylvan behind one small interface. Every function that it gives is referenced. */
#ifndef PACKAGE_H
#define PACKAGE_H

#include "../example.h"

typedef uint64_t function;

/* EXISTS quantifies the variables vars / 4 and vars / 2 out of the first operand. Many more would
 * leave little but true. */
typedef enum { AND, XOR, EXISTS, OPERATIONS } operation;

static inline const char *operation_name(operation op) {
    return op == AND ? "and" : op == XOR ? "xor" : "exists";
}

typedef struct {
    const char *name;
    /* `nodes` is about the most that will be alive at once. */
    void (*start)(uint32_t vars, size_t nodes);
    function (*load)(const bddsmith_diagram *diagram);
    function (*apply)(operation op, function f, function g);
    /* As the package counts it. */
    size_t (*size)(function f);
    void (*release)(function f);
    void (*stop)(void);
} package;

extern const package cudd_package, sylvan_package;

#endif
