/* Calls each function that release 1.2.0 added, and prints what it gives. */
#include <stdio.h>
#include <stdlib.h>

#include <bddsmith.h>

_Static_assert(BDDSMITH_METHOD_GUIDED == 1 && BDDSMITH_NOT_UNIFORM == 14, "");

static char text[1 << 16];

static void check(bddsmith_status status) {
    if (status) {
        fprintf(stderr, "%s\n", bddsmith_last_error());
        exit(1);
    }
}

static void show(const bddsmith_graph *graph, const char *format) {
    check(bddsmith_graph_write(graph, format, text, sizeof text, NULL));
    fputs(text, stdout);
}

int main(void) {
    bddsmith_options *options = bddsmith_options_new(4);
    bddsmith_context *context;
    bddsmith_listing *listing;
    bddsmith_graph *graph, *twin;

    check(bddsmith_options_set_max_proposals(options, 50));
    check(bddsmith_context_new(options, &context));
    check(bddsmith_listing_new(context, 8, "1000", &listing));
    check(bddsmith_listing_next_graph(listing, &graph));
    show(graph, "json");
    show(graph, "dd-json");
    show(graph, "graphillion");

    check(bddsmith_options_set_work_limit(options, 1));
    check(bddsmith_set_thread_options(options));
    printf("%d\n", bddsmith_graph_rewire(graph, 1, 0, &twin));
    check(bddsmith_set_thread_options(NULL));
    check(bddsmith_graph_rewire(graph, 1, 0, &twin));

    bddsmith_graph_free(twin);
    bddsmith_graph_free(graph);
    bddsmith_listing_free(listing);
    bddsmith_context_free(context);
    bddsmith_options_free(options);
}
