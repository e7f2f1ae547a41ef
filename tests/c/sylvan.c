/* The adapter, against the real Sylvan. */
#include <bddsmith/sylvan.h>

#include "testing.h"

static int collections;

static void count_collection(WorkerP *worker, Task *task) {
    (void)worker, (void)task;
    collections++;
}

static void expect_round_trip(bddsmith_diagram diagram, bool check_size) {
    MTBDD function = mtbdd_false;
    bddsmith_diagrams *back = NULL;
    OK(bddsmith_to_sylvan(&diagram, &function));
    EXPECT(!check_size || sylvan_nodecount(function) == size_as(&diagram, BDDSMITH_BCDD));
    EXPECT(!bddsmith_from_sylvan(function, diagram.vars, diagram.kind, &back) && came_back(diagram, back));
    mtbdd_deref(function);
    EXPECT(mtbdd_count_refs() == 0);
}

static void start(size_t table) {
    sylvan_set_sizes(table, 1 << 22, 1 << 12, 1 << 16);
    sylvan_init_package();
    sylvan_init_mtbdd();
    sylvan_gc_hook_pregc(count_collection);
}

/* Sylvan has no order to change and no variables to declare, but its table can be full. */
static void full_table(bool may_collect) {
    sylvan_set_sizes(1 << 12, 1 << 14, 1 << 12, 1 << 12);
    sylvan_init_package();
    sylvan_init_mtbdd();
    if (!may_collect) sylvan_gc_disable();
    bddsmith_diagrams *large = draw_large(30, BDDSMITH_BCDD, 17000, 1), *small = draw_large(30, BDDSMITH_BCDD, 15000, 1);
    bddsmith_diagram diagram = diagram_at(large, 0);
    MTBDD function = mtbdd_false;
    FAILS(bddsmith_to_sylvan(&diagram, &function), BDDSMITH_PACKAGE_FAILED, "table is full");
    EXPECT(function == mtbdd_false && mtbdd_count_refs() == 0);
    if (may_collect) expect_round_trip(diagram_at(small, 0), true);
    bddsmith_diagrams_free(large);
    bddsmith_diagrams_free(small);
    sylvan_quit();
}

/* A table this large is only looked into, until it is nearly full. */
static void large_table_filled_by_small_loads(void) {
    enum { BUCKETS = 1 << 17, SIZE = 500 };
    sylvan_set_sizes(BUCKETS, BUCKETS, 1 << 12, 1 << 12);
    sylvan_init_package();
    sylvan_init_mtbdd();
    bddsmith_diagrams *drawn = draw_large(30, BDDSMITH_BCDD, SIZE, 400);
    size_t loaded = 0, filled = 0;
    MTBDD function = mtbdd_false;
    for (bddsmith_diagram next = diagram_at(drawn, 0); !bddsmith_to_sylvan(&next, &function);) {
        next = diagram_at(drawn, ++loaded);
        /* While there is much room, it must not count. */
        size_t total = 0, counted = 0;
        if (loaded < BUCKETS / SIZE * 3 / 4) EXPECT(bddsmith_sylvan_room_(&counted, &total) && !counted);
    }
    EXPECT(strstr(bddsmith_last_error(), "table is full"));
    sylvan_table_usage(&filled, NULL);
    EXPECT(filled > BUCKETS / 16 * 15);
    bddsmith_diagrams_free(drawn);
    sylvan_quit();
}

int main(void) {
    lace_start(2, 0);
    /* Sylvan's own collector and its count of nodes recurse, so the deep diagram meets neither. */
    start(1 << 20);
    expect_round_trip(deep_diagram(), false);
    sylvan_quit();

    /* This table must be collected, and grow, in the middle of the large load. */
    start(1 << 16);
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) {
        bddsmith_context *context = new_context(8, kind, BDDSMITH_METHOD_EXACT);
        bddsmith_diagrams *drawn = draw(context, 0, SIZE_MAX, 500);
        for (size_t i = 0; i < 500; i++) expect_round_trip(diagram_at(drawn, i), true);
        bddsmith_diagrams_free(drawn);
        bddsmith_context_free(context);
    }
    int before = collections;
    bddsmith_diagrams *large = draw_large(64, BDDSMITH_BCDD, 1000000, 1);
    EXPECT(diagram_at(large, 0).size == 1000000);
    expect_round_trip(diagram_at(large, 0), true);
    EXPECT(collections > before);
    bddsmith_diagrams_free(large);
    sylvan_quit();

    bddsmith_diagrams *none = NULL;
    bddsmith_graph *no_graph = NULL;
    FAILS(bddsmith_from_sylvan(mtbdd_invalid, 3, BDDSMITH_BDD, &none), BDDSMITH_PACKAGE_FAILED, "mtbdd_invalid");
    FAILS(bddsmith_graph_from_sylvan((MTBDD[]){mtbdd_true, mtbdd_invalid}, 2, 3, BDDSMITH_BDD, &no_graph),
          BDDSMITH_PACKAGE_FAILED, "mtbdd_invalid");

    large_table_filled_by_small_loads();
    full_table(true);
    full_table(false);
    lace_stop();
}
