/* The adapter and the sizes, against the real CUDD. */
#include <bddsmith/cudd.h>

#include "testing.h"

enum { VARS = 8 };

static DdManager *start(unsigned vars) { return Cudd_Init(vars, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0); }

static void stop(DdManager *manager) {
    EXPECT(Cudd_CheckZeroRef(manager) == 0);
    Cudd_Quit(manager);
}

static DdNode *load(DdManager *manager, bddsmith_diagram diagram) {
    DdNode *function = NULL;
    OK(bddsmith_to_cudd(manager, &diagram, &function));
    return function;
}

static bool round_trips(DdManager *manager, DdNode *function, bddsmith_diagram diagram) {
    bddsmith_diagrams *back = NULL;
    return !bddsmith_from_cudd(manager, function, diagram.vars, diagram.kind, &back) && came_back(diagram, back);
}

static void expect_same_values(DdManager *manager, DdNode *function, bddsmith_diagram diagram, unsigned rows) {
    uint8_t values[64];
    int inputs[64];
    for (uint64_t row = 0; row < rows; row++) {
        uint64_t bits = diagram.vars == VARS ? row : row * 0x9e3779b97f4a7c15;
        bool value;
        for (uint32_t var = 0; var < diagram.vars; var++) inputs[var] = values[var] = bits >> var & 1;
        OK(bddsmith_evaluate(&diagram, values, diagram.vars, &value));
        EXPECT(value == (Cudd_Eval(manager, function, inputs) == Cudd_ReadOne(manager)));
    }
}

/* CUDD makes the ADD and the ZDD from its own BDD, so these sizes are its own work. */
static void expect_size(DdManager *manager, DdNode *function, bddsmith_diagram diagram) {
    if (diagram.kind == BDDSMITH_BDD) {
        DdNode *add = Cudd_BddToAdd(manager, function);
        Cudd_Ref(add);
        EXPECT((size_t)Cudd_DagSize(add) == (diagram.size == 2 ? 1 : diagram.size));
        EXPECT(round_trips(manager, add, diagram));
        Cudd_RecursiveDeref(manager, add);
    } else if (diagram.kind == BDDSMITH_ZDD) {
        DdNode *ported = Cudd_zddPortFromBdd(manager, function), *loaded = NULL;
        bddsmith_diagrams *back = NULL;
        Cudd_Ref(ported);
        EXPECT((size_t)Cudd_zddDagSize(ported) == diagram.size - 2);
        EXPECT(!bddsmith_to_cudd_zdd(manager, &diagram, &loaded) && loaded == ported);
        EXPECT(!bddsmith_from_cudd_zdd(manager, ported, VARS, BDDSMITH_ZDD, &back) && came_back(diagram, back));
        Cudd_RecursiveDerefZdd(manager, ported);
        Cudd_RecursiveDerefZdd(manager, loaded);
    } else {
        EXPECT((size_t)Cudd_DagSize(function) == (diagram.kind == BDDSMITH_BCDD ? diagram.size : size_as(&diagram, BDDSMITH_BCDD)));
    }
}

static void samples_of_every_size(bddsmith_kind kind) {
    DdManager *manager = start(VARS);
    Cudd_zddVarsFromBddVars(manager, 1);
    bddsmith_context *context = new_context(VARS, kind, BDDSMITH_METHOD_EXACT);
    bddsmith_diagrams *drawn = draw(context, 0, SIZE_MAX, 2000);
    for (size_t i = 0; i < 2000; i++) {
        bddsmith_diagram diagram = diagram_at(drawn, i);
        DdNode *function = load(manager, diagram);
        expect_size(manager, function, diagram);
        expect_same_values(manager, function, diagram, 1 << VARS);
        EXPECT(round_trips(manager, function, diagram));
        Cudd_RecursiveDeref(manager, function);
    }
    bddsmith_diagrams_free(drawn);
    bddsmith_context_free(context);
    stop(manager);
}

static void different_ranks_are_different_nodes(void) {
    enum { SIZE = 132, RANKS = 2000 };
    DdManager *manager = start(9);
    bddsmith_context *context = new_context(9, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    bddsmith_node nodes[SIZE];
    bddsmith_diagram diagram = {BDDSMITH_BDD, 9, nodes, SIZE, 0};
    DdNode *functions[RANKS];
    for (int i = 0; i < RANKS; i++) {
        /* Neighbours, and ranks far apart. */
        char rank[160];
        snprintf(rank, sizeof rank, "%d%0*d", i / 20, 140, i % 20);
        OK(bddsmith_unrank(context, SIZE, rank, nodes, SIZE, &diagram.root));
        functions[i] = load(manager, diagram);
        for (int earlier = 0; earlier < i; earlier++) EXPECT(functions[earlier] != functions[i]);
    }
    for (int i = 0; i < RANKS; i++) Cudd_RecursiveDeref(manager, functions[i]);
    bddsmith_context_free(context);
    stop(manager);
}

static void large_diagrams_survive_collection(void) {
    DdManager *manager = start(0);
    bddsmith_diagrams *drawn = draw_large(64, BDDSMITH_BCDD, 1000000, 2);
    for (size_t i = 0; i < 2; i++) {
        int collections = Cudd_ReadGarbageCollections(manager);
        DdNode *function = load(manager, diagram_at(drawn, i));
        /* The first diagram's dead nodes are collected while the second loads. */
        EXPECT(i == 0 || Cudd_ReadGarbageCollections(manager) > collections);
        EXPECT(Cudd_DagSize(function) == 1000000 && round_trips(manager, function, diagram_at(drawn, i)));
        Cudd_RecursiveDeref(manager, function);
    }
    bddsmith_diagrams_free(drawn);
    stop(manager);
}

static void reordering_and_failure(void) {
    DdManager *manager = start(20);
    bddsmith_diagrams *drawn = draw_large(20, BDDSMITH_BCDD, 8000, 1), *back = NULL;
    bddsmith_diagram diagram = diagram_at(drawn, 0);
    DdNode *function = NULL;
    Cudd_SetMaxLive(manager, 2000);
    FAILS(bddsmith_to_cudd(manager, &diagram, &function), BDDSMITH_PACKAGE_FAILED, "CUDD");
    EXPECT(!function && Cudd_CheckZeroRef(manager) == 0);
    Cudd_SetMaxLive(manager, ~0u);

    Cudd_AutodynEnable(manager, CUDD_REORDER_SIFT);
    function = load(manager, diagram);
    EXPECT(Cudd_ReadReorderings(manager) > 0);
    Cudd_AutodynDisable(manager);
    int order[20];
    for (int i = 0; i < 20; i++) order[i] = i ^ 1;
    Cudd_ShuffleHeap(manager, order);
    expect_same_values(manager, function, diagram, 200);
    FAILS(bddsmith_from_cudd(manager, function, 20, BDDSMITH_BCDD, &back), BDDSMITH_INVALID_DIAGRAM, "reordered");
    for (int i = 0; i < 20; i++) order[i] = i;
    Cudd_ShuffleHeap(manager, order);
    EXPECT(round_trips(manager, function, diagram));

    FAILS(bddsmith_from_cudd(manager, function, 5, BDDSMITH_BDD, &back), BDDSMITH_INVALID_DIAGRAM, "5 variables");
    FAILS(bddsmith_from_cudd(manager, Cudd_addConst(manager, 2), 5, BDDSMITH_BDD, &back), BDDSMITH_INVALID_DIAGRAM, "leaf");
    FAILS(bddsmith_to_cudd(NULL, &diagram, &function), BDDSMITH_NULL_POINTER, "manager");
    Cudd_RecursiveDeref(manager, function);
    bddsmith_diagrams_free(drawn);
    stop(manager);
}

static void deep(void) {
    DdManager *manager = start(0);
    DdNode *function = load(manager, deep_diagram());
    EXPECT(round_trips(manager, function, deep_diagram()));
    Cudd_RecursiveDeref(manager, function);
    stop(manager);
}

int main(void) {
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) samples_of_every_size(kind);
    different_ranks_are_different_nodes();
    large_diagrams_survive_collection();
    reordering_and_failure();
    deep();
}
