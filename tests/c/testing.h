/* Assertions for the C tests. */
#ifndef TESTING_H
#define TESTING_H

#include <string.h>

#include "../../c-examples/example.h"

#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == BDDSMITH_OK)
#define FAILS(call, status, words) EXPECT((call) == (status) && strstr(bddsmith_last_error(), words))

static inline void expect(bool holds, const char *condition, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: not so: %s\nlast error: %s\n", file, line, condition, bddsmith_last_error());
    exit(1);
}

static inline bddsmith_diagrams *draw(const bddsmith_context *context, size_t least, size_t greatest, size_t number) {
    bddsmith_diagrams *drawn = NULL;
    OK(bddsmith_sample_sizes(context, least, greatest, true, 5, 0, number, &drawn));
    return drawn;
}

static inline bddsmith_diagrams *draw_large(uint32_t vars, bddsmith_kind kind, size_t size, size_t number) {
    bddsmith_context *context = new_context(vars, kind, BDDSMITH_METHOD_GUIDED);
    bddsmith_diagrams *drawn = draw(context, size, size, number);
    bddsmith_context_free(context);
    return drawn;
}

static inline size_t size_as(const bddsmith_diagram *diagram, bddsmith_kind kind) {
    bddsmith_diagrams *converted = NULL;
    OK(bddsmith_convert(diagram, kind, &converted));
    size_t size = diagram_at(converted, 0).size;
    bddsmith_diagrams_free(converted);
    return size;
}

static inline bool equal(bddsmith_diagram a, bddsmith_diagram b) {
    return a.kind == b.kind && a.vars == b.vars && a.size == b.size && a.root == b.root &&
           !memcmp(a.nodes, b.nodes, a.size * sizeof *a.nodes);
}

/* Frees what came back. */
static inline bool came_back(bddsmith_diagram sent, bddsmith_diagrams *back) {
    bool is_equal = equal(sent, diagram_at(back, 0));
    bddsmith_diagrams_free(back);
    return is_equal;
}

/* The conjunction of so many variables that recursion would overflow the tests' small stack. */
static inline bddsmith_diagram deep_diagram(void) {
    enum { VARS = 60000 };
    static bddsmith_node nodes[VARS + 2] = {{VARS, 0, 0}, {VARS, 1, 1}};
    for (uint32_t i = 2; i < VARS + 2; i++) nodes[i] = (bddsmith_node){VARS + 1 - i, 0, i - 1};
    return (bddsmith_diagram){BDDSMITH_BDD, VARS, nodes, VARS + 2, VARS + 1};
}

#endif
