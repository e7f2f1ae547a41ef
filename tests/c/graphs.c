/* The functions for graphs, and what the others say to several roots and to an add. */
#include "graph_testing.h"

static const char ADD[] = "{\"kind\":\"add\",\"vars\":1,\"terminals\":3,\"roots\":[3,1],\"nodes\":[[1,0,0],[1,1,1],[1,2,2],"
                          "[0,0,2]],\"values\":[-1,0.25,\"inf\"],\"names\":[\"é\"],\"root_names\":[\"f\",\"g\"]}\n";

static void reading_and_writing(void) {
    const bddsmith_node nodes[] = {{1, 0, 0}, {1, 1, 1}, {1, 2, 2}, {0, 0, 2}};
    const bddsmith_diagram array = {BDDSMITH_ADD, 1, nodes, 4, 3};
    bddsmith_graph *graph = NULL, *read = NULL, *other = NULL;
    bddsmith_diagrams *file = NULL;
    bddsmith_diagram view;
    char text[200];
    double value = 0;
    FAILS(bddsmith_check(&array), BDDSMITH_INVALID_ARGUMENT, "use the bddsmith_graph functions");
    FAILS(bddsmith_read(ADD, strlen(ADD), NULL, &file), BDDSMITH_INVALID_ARGUMENT, "add with 2 roots and 3 terminals");
    FAILS(bddsmith_graph_new(&array, NULL, 0, &graph), BDDSMITH_INVALID_DIAGRAM, "node 1 is not reachable");

    OK(bddsmith_graph_new(&array, (uint32_t[]){3, 1}, 2, &graph));
    OK(bddsmith_graph_set_values(graph, (double[]){-1, 0.25, strtod("inf", NULL)}, 3));
    OK(bddsmith_graph_set_names(graph, (const char *[]){"é"}, 1));
    OK(bddsmith_graph_set_root_names(graph, (const char *[]){"f", "g"}, 2));
    FAILS(bddsmith_graph_set_names(graph, (const char *[]){"\xe9"}, 1), BDDSMITH_INVALID_ARGUMENT, "not UTF-8");
    FAILS(bddsmith_graph_set_root_names(graph, (const char *[]){"f"}, 1), BDDSMITH_INVALID_ARGUMENT, "2 roots");
    FAILS(bddsmith_graph_set_ids(graph, (uint32_t[]){1}, 1), BDDSMITH_INVALID_ARGUMENT, "id 1");
    EXPECT(!bddsmith_graph_write(graph, "json", text, sizeof text, NULL) && !strcmp(text, ADD));

    EXPECT(!bddsmith_graph_read(ADD, strlen(ADD), NULL, NULL, false, &file) && !bddsmith_diagrams_graph(file, 0, &read));
    FAILS(bddsmith_diagrams_get(file, 0, &view), BDDSMITH_INVALID_ARGUMENT, "bddsmith_graph");
    EXPECT(!bddsmith_graph_name(read, 0, text, sizeof text, NULL) && !strcmp(text, "é"));
    EXPECT(!bddsmith_graph_root_name(read, 1, text, sizeof text, NULL) && !strcmp(text, "g"));
    EXPECT(!bddsmith_graph_evaluate(read, 1, (uint8_t[]){255}, 1, &value) && value == 0.25);
    FAILS(bddsmith_graph_evaluate(read, 2, (uint8_t[]){0}, 1, &value), BDDSMITH_INVALID_ARGUMENT, "no root 2");
    FAILS(bddsmith_graph_name(read, 1, text, sizeof text, NULL), BDDSMITH_INVALID_ARGUMENT, "no variable 1");
    FAILS(bddsmith_graph_convert(read, BDDSMITH_BDD, &other), BDDSMITH_INVALID_DIAGRAM, "worth -1");
    FAILS(bddsmith_graph_join((const bddsmith_graph *[]){read, NULL}, 2, &other), BDDSMITH_NULL_POINTER, "graph");
    EXPECT(graph_came_back(graph, read));
    bddsmith_diagrams_free(file);
    bddsmith_graph_free(graph);
}

static void arrays_are_refused_and_nothing_is_skipped(void) {
    bddsmith_context *context = shared_context(2, BDDSMITH_BCDD, 2, 0);
    bddsmith_listing *listing = NULL;
    bddsmith_graph *first = NULL, *unranked = NULL;
    bddsmith_diagrams *drawn = NULL;
    bddsmith_node nodes[3];
    uint32_t root;
    FAILS(bddsmith_sample(context, 3, 1, 0, nodes, 3, &root), BDDSMITH_INVALID_ARGUMENT, "bcdd with 2 roots");
    FAILS(bddsmith_unrank(context, 3, "0", nodes, 3, &root), BDDSMITH_INVALID_ARGUMENT, "bcdd with 2 roots");
    FAILS(bddsmith_sample_sizes(context, 0, 9, false, 1, 0, 1, &drawn), BDDSMITH_INVALID_ARGUMENT, "bcdd with 2 roots");
    OK(bddsmith_listing_new(context, 3, "0", &listing));
    FAILS(bddsmith_listing_next(listing, nodes, 3, &root), BDDSMITH_INVALID_ARGUMENT, "bcdd with 2 roots");
    EXPECT(!bddsmith_listing_next_graph(listing, &first) && !bddsmith_graph_unrank(context, 3, "0", &unranked));
    EXPECT(graph_came_back(first, unranked));
    bddsmith_graph_free(first);
    bddsmith_listing_free(listing);
    bddsmith_context_free(context);
}

static void notes_and_origins(void) {
    bddsmith_diagrams *file = NULL;
    bddsmith_graph *graph = NULL;
    char origin[1000], text[200];
    OK(bddsmith_graph_read("0110", 4, NULL, NULL, false, &file));
    EXPECT(strstr(bddsmith_diagrams_note(file, 0), "read as hex"));
    EXPECT(!bddsmith_diagrams_note(file, 1) && !bddsmith_diagrams_note(NULL, 0));
    OK(bddsmith_diagrams_graph(file, 0, &graph));
    OK(bddsmith_graph_origin(graph, origin, sizeof origin, NULL));
    OK(bddsmith_graph_set_origin(graph, ""));
    FAILS(bddsmith_graph_write(graph, "same", text, sizeof text, NULL), BDDSMITH_INVALID_ARGUMENT, "read from a file");
    FAILS(bddsmith_graph_set_origin(graph, "hex"), BDDSMITH_INVALID_ARGUMENT, "no graph's origin");
    OK(bddsmith_graph_set_origin(graph, origin));
    EXPECT(!bddsmith_graph_write(graph, "same", text, sizeof text, NULL) && !strcmp(text, "0110\n"));
    bddsmith_graph_free(graph);
    bddsmith_diagrams_free(file);
}

/* It asks the library about each graph, which must be in the class. */
static bool has_five_nodes(const bddsmith_graph *graph, void *context) {
    char rank[100];
    bddsmith_parts parts;
    EXPECT(!bddsmith_graph_rank(context, graph, rank, sizeof rank, NULL) && !bddsmith_graph_parts(graph, &parts));
    return parts.size >= 5;
}

static void shrinking(void) {
    bddsmith_options *options = bddsmith_options_new(6);
    bddsmith_context *context = NULL;
    bddsmith_graph *large = NULL, *small = NULL, *next = NULL;
    bddsmith_parts parts;
    OK(bddsmith_context_new(options, &context));
    OK(bddsmith_graph_sample(context, 25, 25, false, 1, 0, 1, &large));
    OK(bddsmith_graph_shrink(context, large, has_five_nodes, context, &small));
    EXPECT(!bddsmith_graph_parts(small, &parts) && parts.size == 5);
    FAILS(bddsmith_graph_shrink(context, large, NULL, NULL, &next), BDDSMITH_NULL_POINTER, "fails");
    size_t position = 0, simpler = 0;
    for (; bddsmith_graph_next_simpler(context, small, &position, &next) == BDDSMITH_OK; simpler++) {
        bddsmith_graph *none = NULL;
        FAILS(bddsmith_graph_shrink(context, next, has_five_nodes, context, &none), BDDSMITH_INVALID_ARGUMENT, "does not fail");
        bddsmith_graph_free(next);
    }
    EXPECT(simpler > 2 && bddsmith_graph_next_simpler(context, small, &position, &next) == BDDSMITH_END);
    bddsmith_graph_free(large), bddsmith_graph_free(small);
    bddsmith_context_free(context), bddsmith_options_free(options);
}

static void each_status_has_its_own_text(void) {
    for (int status = 0; status <= BDDSMITH_INTERNAL; status++)
        for (int other = -1; other < status; other++) EXPECT(strcmp(bddsmith_status_text(status), bddsmith_status_text(other)));
    EXPECT(!strcmp(bddsmith_status_text(1000), "an unknown status"));
}

int main(void) {
    shrinking();
    each_status_has_its_own_text();
    notes_and_origins();
    reading_and_writing();
    arrays_are_refused_and_nothing_is_skipped();
}
