/*
 * Makes a BDD package a driver for `bddsmith test` and `bddsmith bench`: fill in a bddsmith_driver, and
 * return bddsmith_drive(&driver) from main. It is C11 and C++, and needs no library.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef BDDSMITH_DRIVER_H
#define BDDSMITH_DRIVER_H

#include <float.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

/* The package's handle for a function: an index, or a pointer that is cast. */
typedef uint64_t bddsmith_fn;

/* What `inspect` returns for the two terminals. */
#define BDDSMITH_IS_FALSE 0xfffffffeu
#define BDDSMITH_IS_TRUE 0xffffffffu

/* What it returns for every terminal of an "add". */
#define BDDSMITH_IS_CONSTANT BDDSMITH_IS_TRUE

/* The most variables, and the most nodes of an argument, for one operation such as "rename". 0 is no limit. */
typedef struct {
    const char *op;
    uint32_t max_vars, max_size;
} bddsmith_op_limit;

/* An edge is the place of an earlier node. In a "bcdd", ~place is its negation. */
typedef struct {
    int var, low, high;
} bddsmith_operand_node;

/* The terminals come first, with `vars` as their variable: false and true, true alone in a "bcdd", or those of an "add".
 * A terminal need not be reached. */
typedef struct {
    int vars, size, root;
    const bddsmith_operand_node *nodes;
    /* The number of each terminal, which is 0 for false and 1 for true. */
    const int *values;
} bddsmith_operand;

/* Each function that a callback returns is kept until the case ends, and is then released. */
typedef struct {
    const char *name;
    /* "bdd" (or NULL), "bcdd", "zdd", "qdd" or "add": what `node` takes and `inspect` shows. */
    const char *kind;
    /* For a "bcdd", the bit of a handle that negates it. */
    bddsmith_fn negation;
    /* The most variables, and the most nodes of an operand, or 0 for no limit. */
    uint32_t max_vars, max_size;

    /* These three suit a package in which a node is cheap and has one handle; any other has `load`, `dump` and `equal`.
     * In a "zdd" the terminals are the empty family and that of the empty set. An "add" has `constant` and `value` in
     * the place of `terminal`. */
    bddsmith_fn (*terminal)(bool value);
    bddsmith_fn (*node)(uint32_t var, bddsmith_fn low, bddsmith_fn high);
    /* Returns the top variable and sets the children, with any negation applied; or says which terminal it is. */
    uint32_t (*inspect)(bddsmith_fn f, bddsmith_fn *low, bddsmith_fn *high);

    /* All the rest may be NULL. A case begins with its variables in the order of their numbers. */
    void (*begin)(uint32_t vars), (*end)(void), (*release)(bddsmith_fn f);

    /* Only the operations that are set get tested, and equality. */
    bddsmith_fn (*op_not)(bddsmith_fn f);
    bddsmith_fn (*op_and)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_or)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_xor)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_ite)(bddsmith_fn f, bddsmith_fn g, bddsmith_fn h);
    bddsmith_fn (*op_exists)(bddsmith_fn f, int *vars, int count);
    bddsmith_fn (*op_forall)(bddsmith_fn f, int *vars, int count);
    bddsmith_fn (*op_and_exists)(bddsmith_fn f, bddsmith_fn g, int *vars, int count);
    bddsmith_fn (*op_restrict)(bddsmith_fn f, int *vars, int *values, int count);
    bddsmith_fn (*op_compose)(bddsmith_fn f, int var, bddsmith_fn g);
    bddsmith_fn (*op_rename)(bddsmith_fn f, int *vars, int *to, int count);
    /* Saves the function and loads it again. */
    bddsmith_fn (*op_reload)(bddsmith_fn f);
    /* `order` has every variable, top first. All handles must stay good. */
    void (*op_reorder)(int *order);
    /* The satisfying assignments of all the case's variables: as a double, or as digits from malloc. */
    double (*op_count)(bddsmith_fn f);
    char *(*op_count_exactly)(bddsmith_fn f);
    /* These two get a 0 for each variable, and set some to 1. The second returns false for the function false. */
    void (*op_support)(bddsmith_fn f, char *is_needed);
    bool (*op_pick)(bddsmith_fn f, char *values);

    /* Sets every variable, top first. With it, the package may reorder whenever it likes. */
    void (*read_order)(int *order);
    /* A list that ends with an `op` of NULL. */
    const bddsmith_op_limit *limits;

    bddsmith_fn (*op_diff)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_vector_compose)(bddsmith_fn f, int *vars, bddsmith_fn *images, int count);
    /* Any function that equals `f` wherever `care` holds. */
    bddsmith_fn (*op_simplify)(bddsmith_fn f, bddsmith_fn care);
    /* Variable 2i is now, and 2i + 1 is next. */
    bddsmith_fn (*op_relnext)(bddsmith_fn states, bddsmith_fn relation);
    bddsmith_fn (*op_relprev)(bddsmith_fn states, bddsmith_fn relation);
    /* A cube has a byte for each variable: 0, 1, or 2 if it does not matter. The first calls bddsmith_cube for each. */
    void (*op_cubes)(bddsmith_fn f);
    bddsmith_fn (*op_from_cubes)(char **cubes, int count);
    /* The package reorders as it likes, which needs `read_order`, or collects its garbage. All handles must stay good. */
    void (*op_sift)(void), (*op_collect)(void);

    /* Families of sets. */
    bddsmith_fn (*op_onset)(bddsmith_fn f, int var);
    bddsmith_fn (*op_offset)(bddsmith_fn f, int var);
    bddsmith_fn (*op_change)(bddsmith_fn f, int var);
    bddsmith_fn (*op_join)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_divide)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_project)(bddsmith_fn f, int *vars, int count);

    /* For an "add": the terminal of a whole number, and the number of a terminal. */
    bddsmith_fn (*constant)(double value);
    double (*value)(bddsmith_fn f);
    bddsmith_fn (*op_plus)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_times)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_min)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_max)(bddsmith_fn f, bddsmith_fn g);
    bddsmith_fn (*op_sum)(bddsmith_fn f, int *vars, int count);

    /* In the place of `terminal` and `node`: builds a whole operand. */
    bddsmith_fn (*load)(const bddsmith_operand *operand);
    /* In the place of `inspect`: calls bddsmith_dump_node for each node, children first, and gives the root's edge. */
    int (*dump)(bddsmith_fn f);
    /* In the place of comparing handles. */
    bool (*equal)(bddsmith_fn f, bddsmith_fn g);

    /* That of the package, for the record of a benchmark. */
    const char *version;
} bddsmith_driver;

#include "driver_loop.h"

/* In a callback, these give up the case: as no fault, or as one. The callback then returns anything. */
static inline bddsmith_fn bddsmith_skip(const char *reason) { return bddsmith_give_up_("skip", reason); }
static inline bddsmith_fn bddsmith_error(const char *message) { return bddsmith_give_up_("error", message); }

/* For `op_cubes`: one cube of the result. Any byte but 0 and 1 stands for a variable that does not matter. */
static inline void bddsmith_cube(const char *cube) { bddsmith_put_cube_(bddsmith_now_(), cube); }

/* For `dump`: each gives the edge to its node, which ~ negates in a "bcdd". A terminal is 0 for false, 1 for true, or
 * the number of an "add", and may be asked for any number of times. */
static inline int bddsmith_dump_terminal(double value) { return bddsmith_shared_terminal_(bddsmith_now_(), value); }
static inline int bddsmith_dump_node(uint32_t var, int low, int high) { return bddsmith_add_node_(bddsmith_now_(), var, low, high); }

/* From `begin` on: about how many nodes a timed case needs, or 0 in a test. A test is best with tiny tables and
 * self-checks, and a timed case with the settings that the package recommends and with empty caches. */
static inline size_t bddsmith_timed_size(void) { return bddsmith_now_()->timed_size; }

/* Answers cases until its input ends. What the package prints meanwhile goes to stderr. */
static inline int bddsmith_drive(const bddsmith_driver *driver) { return bddsmith_loop_(driver); }

#endif
