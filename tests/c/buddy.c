/* The adapter and the file format, against the real BuDDy. */
#define _POSIX_C_SOURCE 200809L
#include <bddsmith/buddy.h>

#include "graph_testing.h"

enum { VARS = 8 };

static int collections;

static void count_collection(int is_before, bddGbcStat *statistics) {
    (void)statistics;
    collections += is_before;
}

static void ignore_error(int code) { (void)code; }

static void start(int nodes) {
    bdd_init(nodes, 1000);
    bdd_gbc_hook(count_collection);
}

static void stop(void) {
    bdd_gbc();
    EXPECT(bdd_getnodenum() == 2 + 2 * bdd_varnum());
    bdd_done();
}

static BDD load(bddsmith_diagram diagram) {
    BDD function = 0;
    OK(bddsmith_to_buddy(&diagram, &function));
    return function;
}

static bool round_trips(BDD function, bddsmith_diagram diagram) {
    bddsmith_diagrams *back = NULL;
    return !bddsmith_from_buddy(function, diagram.vars, diagram.kind, &back) && came_back(diagram, back);
}

static bddsmith_diagrams *read_what_buddy_saves(BDD function) {
    char *bytes = NULL;
    size_t length = 0;
    bddsmith_diagrams *read = NULL;
    FILE *file = open_memstream(&bytes, &length);
    EXPECT(!bdd_save(file, function) && !fclose(file) && !bddsmith_read(bytes, length, NULL, &read));
    free(bytes);
    return read;
}

static void expect_same_files(BDD function, bddsmith_diagram diagram) {
    char bytes[4096];
    size_t needed;
    BDD loaded;
    OK(bddsmith_write(&diagram, "buddy", bytes, sizeof bytes, &needed));
    FILE *file = fmemopen(bytes, needed - 1, "r");
    EXPECT(!bdd_load(file, &loaded) && loaded == function && !fclose(file));

    bddsmith_diagrams *read = read_what_buddy_saves(function);
    loaded = load(diagram_at(read, 0));
    EXPECT(loaded == function);
    bdd_delref(loaded);
    bddsmith_diagrams_free(read);
}

static void samples_of_every_size(bddsmith_kind kind) {
    /* So small a table is collected in the middle of loads. */
    start(100);
    collections = 0;
    bddsmith_context *context = new_context(VARS, kind, BDDSMITH_METHOD_EXACT);
    bddsmith_diagrams *drawn = draw(context, 0, SIZE_MAX, 500);
    for (size_t i = 0; i < 500; i++) {
        bddsmith_diagram diagram = diagram_at(drawn, i);
        BDD function = load(diagram);
        EXPECT((size_t)bdd_nodecount(function) == size_as(&diagram, BDDSMITH_BDD) - 2);
        EXPECT(round_trips(function, diagram));
        expect_same_files(function, diagram);
        bdd_delref(function);
    }
    EXPECT(collections > 20);
    bddsmith_diagrams_free(drawn);
    bddsmith_context_free(context);
    stop();
}

static void reordering_and_failure(void) {
    bddsmith_diagrams *drawn = draw_large(16, BDDSMITH_BDD, 3000, 1), *back = NULL;
    bddsmith_diagram diagram = diagram_at(drawn, 0);
    BDD function = -1;
    FAILS(bddsmith_to_buddy(&diagram, &function), BDDSMITH_PACKAGE_FAILED, "not running");
    start(500);
    bdd_error_hook(ignore_error);
    bdd_setmaxnodenum(1000);
    FAILS(bddsmith_to_buddy(&diagram, &function), BDDSMITH_PACKAGE_FAILED, "could not make a node");
    EXPECT(function == -1);
    stop();

    start(100000);
    bdd_setvarnum(16);
    int order[16];
    for (int i = 0; i < 16; i++) order[i] = (i + 3) % 16;
    bdd_setvarorder(order);
    function = load(diagram);
    FAILS(bddsmith_from_buddy(function, 16, BDDSMITH_BDD, &back), BDDSMITH_INVALID_DIAGRAM, "reordered");
    /* A reordered file keeps its nodes, with the variables numbered by level. */
    back = read_what_buddy_saves(function);
    EXPECT(diagram_at(back, 0).size == (size_t)bdd_nodecount(function) + 2);
    bddsmith_diagrams_free(back);
    for (int i = 0; i < 16; i++) order[i] = i;
    bdd_setvarorder(order);
    EXPECT(round_trips(function, diagram));
    bdd_delref(function);
    bddsmith_diagrams_free(drawn);
    stop();
}

static void through_buddy(const bddsmith_graph *graph) {
    const bddsmith_parts parts = parts_of(graph);
    BDD roots[MOST_ROOTS];
    bddsmith_graph *back = NULL;
    OK(bddsmith_graph_to_buddy(graph, roots));
    EXPECT(parts.kind != BDDSMITH_BDD || (size_t)bdd_anodecount(roots, (int)parts.root_count) + 2 == parts.size);
    EXPECT(!bddsmith_graph_from_buddy(roots, parts.root_count, parts.vars, parts.kind, &back));
    EXPECT(graph_came_back(graph, back));
    for (size_t i = 0; i < parts.root_count; i++) bdd_delref(roots[i]);
    bdd_gbc();
    EXPECT(bdd_getnodenum() == 2 + 2 * bdd_varnum());
}

static void several_roots(void) {
    bdd_init(1000, 1000);
    bdd_gbc_hook(NULL);
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) for_each_graph(kind, through_buddy);
    bdd_done();
}

int main(void) {
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) samples_of_every_size(kind);
    reordering_and_failure();
    /* BuDDy's own collector recurses, so this table never needs it. */
    start(1000000);
    EXPECT(round_trips(load(deep_diagram()), deep_diagram()));
    bdd_done();
    several_roots();
}
