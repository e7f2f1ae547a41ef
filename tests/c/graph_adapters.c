/* Several roots and adds, into the real CUDD and Sylvan, and back. */
#include <bddsmith/cudd.h>
#include <bddsmith/sylvan.h>

#include "graph_testing.h"

static DdManager *manager;

/* CUDD's own walk, on some rows. */
static void expect_values(const bddsmith_graph *graph, DdNode **roots) {
    const bddsmith_parts parts = parts_of(graph);
    for (size_t row = 0; row < 3 * parts.root_count; row++) {
        uint8_t bytes[32];
        int inputs[32];
        double value;
        for (int var = 0; var < 32; var++) inputs[var] = bytes[var] = rand() >> 9 & 1;
        OK(bddsmith_graph_evaluate(graph, row / 3, bytes, parts.vars, &value));
        DdNode *leaf = Cudd_Eval(manager, roots[row / 3], inputs);
        EXPECT(value == (parts.kind == BDDSMITH_ADD ? Cudd_V(leaf) : leaf == Cudd_ReadOne(manager)));
    }
}

static void through_cudd(const bddsmith_graph *graph) {
    const bddsmith_parts parts = parts_of(graph);
    const bool is_zdd = parts.kind == BDDSMITH_ZDD;
    DdNode *roots[MOST_ROOTS];
    bddsmith_graph *back = NULL;
    OK((is_zdd ? bddsmith_graph_to_cudd_zdd : bddsmith_graph_to_cudd)(manager, graph, roots));
    if (!is_zdd) expect_values(graph, roots);
    if (parts.kind == BDDSMITH_BCDD || parts.kind == BDDSMITH_ADD) {
        EXPECT((size_t)Cudd_SharingSize(roots, (int)parts.root_count) == parts.size);
        EXPECT(parts.root_count > 1 || (size_t)Cudd_DagSize(roots[0]) == parts.size);
    }
    OK((is_zdd ? bddsmith_graph_from_cudd_zdd : bddsmith_graph_from_cudd)(manager, roots, parts.root_count, parts.vars,
                                                                          parts.kind, &back));
    EXPECT(graph_came_back(graph, back));
    for (size_t i = 0; i < parts.root_count; i++) (is_zdd ? Cudd_RecursiveDerefZdd : Cudd_RecursiveDeref)(manager, roots[i]);
}

static int loads, refusals;

/* Reordered, reordering by itself, and soon out of nodes. */
static void into_a_troubled_cudd(const bddsmith_graph *graph) {
    const bddsmith_parts parts = parts_of(graph);
    DdNode *roots[MOST_ROOTS], *ballast[1000];
    manager = Cudd_Init(5, 0, 4, 64, 0);
    EXPECT(Cudd_ShuffleHeap(manager, (int[]){4, 2, 3, 0, 1}));
    Cudd_AutodynEnable(manager, CUDD_REORDER_SIFT);
    /* CUDD looks at its limit only when a block of about a thousand nodes is used up. */
    const int filled = 1000 - ++loads % 10 * 40;
    for (int i = 0; i < filled; i++) Cudd_Ref(ballast[i] = Cudd_addConst(manager, 1e4 + i));
    Cudd_SetNextReordering(manager, 40);
    Cudd_SetMaxLive(manager, 1000);
    bddsmith_status status = bddsmith_graph_to_cudd(manager, graph, roots);
    if (status == BDDSMITH_OK) {
        expect_values(graph, roots);
        for (size_t i = 0; i < parts.root_count; i++) Cudd_RecursiveDeref(manager, roots[i]);
    } else {
        FAILS(status, BDDSMITH_PACKAGE_FAILED, "CUDD_TOO_MANY_NODES");
        refusals++;
    }
    for (int i = 0; i < filled; i++) Cudd_RecursiveDeref(manager, ballast[i]);
    EXPECT(Cudd_CheckZeroRef(manager) == 0);
    Cudd_Quit(manager);
}

static void through_sylvan(const bddsmith_graph *graph) {
    const bddsmith_parts parts = parts_of(graph);
    MTBDD roots[MOST_ROOTS];
    bddsmith_graph *back = NULL;
    OK(bddsmith_graph_to_sylvan(graph, roots));
    if (parts.kind == BDDSMITH_ADD || parts.kind == BDDSMITH_BCDD) {
        EXPECT(mtbdd_nodecount_more(roots, parts.root_count) == parts.size);
    }
    EXPECT(!bddsmith_graph_from_sylvan(roots, parts.root_count, parts.vars, parts.kind, &back));
    EXPECT(graph_came_back(graph, back));
    for (size_t i = 0; i < parts.root_count; i++) mtbdd_deref(roots[i]);
    EXPECT(mtbdd_count_refs() == 0);
}

static void values_within_the_epsilon_of_cudd(void) {
    const bddsmith_node nodes[] = {{2, 0, 0}, {2, 1, 1}, {2, 2, 2}, {1, 0, 1}, {0, 3, 2}};
    bddsmith_graph *graph = NULL;
    OK(bddsmith_graph_new(&(bddsmith_diagram){BDDSMITH_ADD, 2, nodes, 5, 4}, NULL, 0, &graph));
    OK(bddsmith_graph_set_values(graph, (double[]){0, 1e-14, 5e-13}, 3));
    manager = Cudd_Init(0, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0);
    through_cudd(graph);
    EXPECT(Cudd_ReadEpsilon(manager) == 1e-12);
    Cudd_Quit(manager);
    bddsmith_graph_free(graph);
}

static void a_negative_zero_is_the_zero_of_cudd(void) {
    const bddsmith_node nodes[] = {{1, 0, 0}, {1, 1, 1}, {0, 0, 1}};
    bddsmith_graph *graph = NULL;
    DdNode *function = NULL;
    OK(bddsmith_graph_new(&(bddsmith_diagram){BDDSMITH_ADD, 1, nodes, 3, 2}, NULL, 0, &graph));
    OK(bddsmith_graph_set_values(graph, (double[]){-0.0, 2}, 2));
    manager = Cudd_Init(1, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0);
    EXPECT(!bddsmith_graph_to_cudd(manager, graph, &function) && Cudd_E(function) == Cudd_ReadZero(manager));
    Cudd_Quit(manager);
    bddsmith_graph_free(graph);
}

int main(void) {
    a_negative_zero_is_the_zero_of_cudd();
    values_within_the_epsilon_of_cudd();
    lace_start(1, 0);
    sylvan_set_sizes(1 << 14, 1 << 22, 1 << 12, 1 << 16);
    sylvan_init_package();
    sylvan_init_mtbdd();
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_ADD; kind++) {
        manager = Cudd_Init(0, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0);
        for_each_graph(kind, through_cudd);
        EXPECT(Cudd_CheckZeroRef(manager) == 0);
        Cudd_Quit(manager);
        for_each_graph(kind, through_sylvan);
    }
    for_each_graph(BDDSMITH_ADD, into_a_troubled_cudd);
    EXPECT(refusals > 5 && loads - refusals > 50);
    sylvan_quit();
    lace_stop();
}
