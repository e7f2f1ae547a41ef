/* Graphs for the C tests. */
#ifndef GRAPH_TESTING_H
#define GRAPH_TESTING_H

#include "testing.h"

enum { MOST_ROOTS = 50 };

static inline bddsmith_context *shared_context(uint32_t vars, bddsmith_kind kind, size_t roots, size_t terminals) {
    bddsmith_context *context = NULL;
    bddsmith_options *options = bddsmith_options_new(vars);
    EXPECT(!bddsmith_options_set_kind(options, kind) && !bddsmith_options_set_roots(options, roots));
    if (kind == BDDSMITH_ADD) OK(bddsmith_options_set_terminals(options, terminals));
    EXPECT(!bddsmith_options_set_method(options, BDDSMITH_METHOD_AUTO) && !bddsmith_context_new(options, &context));
    bddsmith_options_free(options);
    return context;
}

static inline bddsmith_parts parts_of(const bddsmith_graph *graph) {
    bddsmith_parts parts;
    OK(bddsmith_graph_parts(graph, &parts));
    return parts;
}

/* With their values. It frees what came back. */
static inline bool graph_came_back(const bddsmith_graph *sent, bddsmith_graph *back) {
    const bddsmith_parts a = parts_of(sent), b = parts_of(back);
    bool is_equal = a.kind == b.kind && a.size == b.size && a.root_count == b.root_count && !a.values == !b.values &&
                    !memcmp(a.nodes, b.nodes, a.size * sizeof *a.nodes) &&
                    !memcmp(a.roots, b.roots, a.root_count * sizeof *a.roots) &&
                    (!a.values || !memcmp(a.values, b.values, a.terminals * sizeof *a.values));
    bddsmith_graph_free(back);
    return is_equal;
}

/* Samples with one root and with many, small and large, each at the size that was asked for. */
static inline void for_each_graph(bddsmith_kind kind, void (*visit)(const bddsmith_graph *)) {
    static const size_t classes[][4] = {{3, 1, 1, 1}, {3, 4, 3, 4}, {8, 1, 5, 60}, {8, 8, 8, 150}, {30, MOST_ROOTS, 1000, 20000}};
    static double values[1000];
    for (int i = 0; i < 1000; i++) values[i] = i / 4.0 - 0.5;
    for (int number = kind == BDDSMITH_ADD ? 0 : 1; number < 5; number++) {
        const size_t *class = classes[number], size = class[3] + (kind == BDDSMITH_QDD ? 3 : 0);
        bddsmith_context *context = shared_context((uint32_t)class[0], kind, class[1], class[2]);
        for (uint64_t index = 0; index < (size > 1000 ? 1 : 30); index++) {
            bddsmith_graph *graph = NULL;
            OK(bddsmith_graph_sample(context, size, size, false, 1, index, 1, &graph));
            if (kind == BDDSMITH_ADD) OK(bddsmith_graph_set_values(graph, values, class[2]));
            EXPECT(parts_of(graph).size == size && parts_of(graph).root_count == class[1]);
            visit(graph);
            bddsmith_graph_free(graph);
        }
        bddsmith_context_free(context);
    }
}

#endif
