/* Calls each function that release 1.1.0 added, and prints what it gives. */
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <bddsmith.h>

_Static_assert(BDDSMITH_ADD == 4 && BDDSMITH_METHOD_MCMC == 1 && BDDSMITH_METHOD_AUTO == 2, "");
_Static_assert(BDDSMITH_CHAINS_DISAGREE == 14 && BDDSMITH_NUMBER == 4294967292, "");
_Static_assert(offsetof(bddsmith_parts, ids) == 8 + 6 * sizeof(void *), "");
_Static_assert(sizeof(bddsmith_parts) == 8 + 7 * sizeof(void *), "");

static char text[1 << 16];

static void check(bddsmith_status status) {
    if (status) {
        fprintf(stderr, "%s\n", bddsmith_last_error());
        exit(1);
    }
}

static void show(bddsmith_graph *graph) {
    check(bddsmith_graph_write(graph, "json", text, sizeof text, NULL));
    fputs(text, stdout);
    bddsmith_graph_free(graph);
}

/* Function i is x(4 - i) AND function i - 1, down to true. */
static void inspect(void *package, uint64_t function, bddsmith_top *top) {
    (void)package;
    top->var = function == 0 ? BDDSMITH_FALSE : function == 1 ? BDDSMITH_TRUE : (uint32_t)(4 - function);
    top->low = 0;
    top->high = function - 1;
}

int main(void) {
    bddsmith_options *first = bddsmith_options_new(5), *options;
    bddsmith_context *context, *twins;
    bddsmith_graph *graphs[2], *made;
    bddsmith_diagrams *many;
    bddsmith_listing *listing;
    bddsmith_parts parts;
    double log, error, value;

    check(bddsmith_options_set_kind(first, BDDSMITH_ADD));
    check(bddsmith_options_set_roots(first, 2));
    check(bddsmith_options_set_terminals(first, 3));
    check(bddsmith_options_set_method(first, BDDSMITH_METHOD_AUTO));
    check(bddsmith_options_set_sweeps(first, 100));
    check(bddsmith_options_copy(first, &options));
    check(bddsmith_context_new(options, &context));
    check(bddsmith_log_count(context, 14, &log, &error));
    printf("%.2f %d\n", log, error < 0.003);

    check(bddsmith_graph_sample(context, 14, 14, false, 7, 0, 2, graphs));
    check(bddsmith_graph_rank(context, graphs[0], text, sizeof text, NULL));
    puts(text);
    check(bddsmith_graph_unrank(context, 14, text, &made));
    show(made);
    check(bddsmith_listing_new(context, 14, "5", &listing));
    check(bddsmith_listing_next_graph(listing, &made));
    show(made);

    check(bddsmith_graph_set_names(graphs[0], (const char *[]){"a", "b", NULL, "d", "e"}, 5));
    check(bddsmith_graph_set_root_names(graphs[0], (const char *[]){"f", "g"}, 2));
    check(bddsmith_graph_set_ids(graphs[0], (uint32_t[]){4, 3, 2, 1, 0}, 5));
    check(bddsmith_graph_set_values(graphs[0], (double[]){-1, 0.5, 8}, 3));
    check(bddsmith_graph_name(graphs[0], 3, text, sizeof text, NULL));
    puts(text);
    check(bddsmith_graph_root_name(graphs[0], 1, text, sizeof text, NULL));
    puts(text);
    check(bddsmith_graph_evaluate(graphs[0], 1, (uint8_t[]){1, 0, 1, 1, 0}, 5, &value));
    check(bddsmith_graph_parts(graphs[0], &parts));
    printf("%g %u %u %zu %zu %zu %u %g %u\n", value, parts.kind, parts.vars, parts.size, parts.terminals,
           parts.root_count, parts.roots[1], parts.values[2], parts.ids[0]);

    check(bddsmith_options_set_like(options, graphs[0]));
    check(bddsmith_context_new(options, &twins));
    check(bddsmith_graph_sample(twins, 14, 14, false, 1, 0, 1, &made));
    show(made);
    check(bddsmith_graph_rewire(graphs[0], 1, 0, &made));
    check(bddsmith_graph_parts(made, &parts));
    printf("%zu\n", parts.size);
    bddsmith_graph_free(made);

    check(bddsmith_graph_split(graphs[1], &many));
    check(bddsmith_diagrams_graph(many, 1, &made));
    show(made);
    bddsmith_diagrams_free(many);
    bddsmith_graph_free(graphs[0]);
    bddsmith_graph_free(graphs[1]);

    check(bddsmith_graph_read("10000110\n11101000\n", 18, NULL, "two.truth", true, &many));
    check(bddsmith_diagrams_graph(many, 0, &graphs[0]));
    check(bddsmith_graph_import(3, (uint64_t[]){4, 3}, 2, inspect, NULL, false, BDDSMITH_BDD, &graphs[1]));
    check(bddsmith_graph_join((const bddsmith_graph *const *)graphs, 2, &made));
    bddsmith_graph_free(graphs[1]);
    check(bddsmith_graph_convert(made, BDDSMITH_BCDD, &graphs[1]));
    show(graphs[1]);
    check(bddsmith_graph_parts(made, &parts));
    bddsmith_diagram view = {parts.kind, parts.vars, parts.nodes, parts.size, 0};
    check(bddsmith_graph_new(&view, parts.roots, parts.root_count, &graphs[1]));
    show(graphs[1]);

    bddsmith_graph_free(made);
    bddsmith_graph_free(graphs[0]);
    bddsmith_diagrams_free(many);
    bddsmith_listing_free(listing);
    bddsmith_context_free(twins);
    bddsmith_context_free(context);
    bddsmith_options_free(options);
    bddsmith_options_free(first);
}
