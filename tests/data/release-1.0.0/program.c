/* A program written against release 1.0.0. It calls every function of that header, and must go on
 * printing program.txt. Never change it. */
#include <stdio.h>
#include <stdlib.h>

#include <bddsmith.h>

#define MUST(call) ((call) == BDDSMITH_OK ? (void)0 : (void)(puts(#call), puts(bddsmith_last_error()), exit(1)))

static char text[8192];

static void print(const bddsmith_diagram *diagram) {
    MUST(bddsmith_write(diagram, "json", text, sizeof text, NULL));
    fputs(text, stdout);
}

static void print_and_free(bddsmith_diagrams *diagrams) {
    for (size_t i = 0; i < bddsmith_diagrams_count(diagrams); i++) {
        bddsmith_diagram view;
        MUST(bddsmith_diagrams_get(diagrams, i, &view));
        print(&view);
    }
    bddsmith_diagrams_free(diagrams);
}

static bool go_on(double fraction, void *user) { return fraction >= 0 && user == text; }

static void inspect(void *package, uint64_t function, bddsmith_top *top) {
    const bddsmith_node *node = (const bddsmith_node *)package + function;
    top->var = function > 1 ? node->var : function ? BDDSMITH_TRUE : BDDSMITH_FALSE;
    top->low = node->low;
    top->high = node->high;
}

static void use_class(bddsmith_kind kind) {
    enum { VARS = 6, SIZE = 14 };
    bddsmith_options *options = bddsmith_options_new(VARS);
    bddsmith_context *context = NULL;
    MUST(bddsmith_options_set_kind(options, kind));
    MUST(bddsmith_options_set_support(options, BDDSMITH_SUPPORT_TOP));
    MUST(bddsmith_options_set_max_width(options, 4));
    MUST(bddsmith_options_set_level_nodes(options, 2, 1, 3));
    MUST(bddsmith_options_set_threads(options, 2));
    MUST(bddsmith_options_set_memory_limit(options, 1 << 30));
    MUST(bddsmith_options_set_work_limit(options, 1e12));
    MUST(bddsmith_options_set_progress(options, go_on, text));
    MUST(bddsmith_context_new(options, &context));
    bddsmith_options_free(options);

    size_t least, greatest;
    MUST(bddsmith_sizes(context, &least, &greatest));
    MUST(bddsmith_count(context, SIZE, text, sizeof text, NULL));
    printf("%zu to %zu: %s\n", least, greatest, text);
    MUST(bddsmith_counts(context, 9, 10, text, sizeof text, NULL));
    fputs(text, stdout);

    bddsmith_node nodes[2 * SIZE];
    uint32_t roots[2];
    bddsmith_diagram diagram = {kind, VARS, nodes, SIZE, 0};
    MUST(bddsmith_sample(context, SIZE, 7, 1, nodes, SIZE, &diagram.root));
    MUST(bddsmith_check(&diagram));
    MUST(bddsmith_rank(context, &diagram, text, sizeof text, NULL));
    puts(text);
    MUST(bddsmith_unrank(context, SIZE, "4242", nodes, SIZE, &diagram.root));
    print(&diagram);
    MUST(bddsmith_sample_batch(context, SIZE, 7, 0, 2, nodes, 2 * SIZE, roots));
    print(&(bddsmith_diagram){kind, VARS, nodes + SIZE, SIZE, roots[1]});

    bddsmith_listing *listing = NULL;
    MUST(bddsmith_listing_new(context, SIZE, "17", &listing));
    MUST(bddsmith_listing_next(listing, nodes, SIZE, &diagram.root));
    print(&diagram);
    bddsmith_listing_free(listing);

    bddsmith_diagrams *drawn = NULL;
    MUST(bddsmith_sample_sizes(context, 9, 12, true, 7, 3, 2, &drawn));
    print_and_free(drawn);
    printf("%d %d\n", bddsmith_unrank(context, 99, "0", nodes, SIZE, roots),
           bddsmith_unrank(context, SIZE, "x", nodes, SIZE, roots));
    bddsmith_context_free(context);
}

static void use_diagram(void) {
    static const bddsmith_node nodes[] = {{2, 0, 0}, {2, 1, 1}, {1, 0, 1}, {0, 0, 2}};
    const bddsmith_diagram and = {BDDSMITH_BDD, 2, nodes, 4, 3};
    uint8_t table, spine[4];
    bool value;
    bddsmith_diagrams *made = NULL;
    MUST(bddsmith_evaluate(&and, (const uint8_t[]){1, 1}, 2, &value));
    MUST(bddsmith_truth_table(&and, &table, 1, NULL));
    MUST(bddsmith_spine(&and, spine, 4));
    MUST(bddsmith_spine_weight(&and, text, sizeof text, NULL));
    printf("%d %d %d %s\n", value, table, spine[3], text);
    MUST(bddsmith_convert(&and, BDDSMITH_BCDD, &made));
    print_and_free(made);
    MUST(bddsmith_compact(2, &table, 1, BDDSMITH_QDD, &made));
    print_and_free(made);
    MUST(bddsmith_import(2, 3, inspect, (void *)nodes, false, BDDSMITH_ZDD, &made));
    print_and_free(made);
    MUST(bddsmith_read("e8\n96\n", 6, NULL, &made));
    print_and_free(made);
}

/* Which diagram comes may change with the release, so only its profile is printed. */
static void use_mcmc(void) {
    const size_t profile[] = {1, 2, 3, 2};
    bddsmith_options *options = bddsmith_options_new(4);
    bddsmith_context *context = NULL;
    bddsmith_node nodes[10];
    uint32_t root;
    int on_level_2 = 0;
    MUST(bddsmith_options_set_profile(options, profile, 4));
    MUST(bddsmith_options_set_method(options, BDDSMITH_METHOD_MCMC));
    MUST(bddsmith_options_set_sweeps(options, 200));
    MUST(bddsmith_context_new(options, &context));
    MUST(bddsmith_diagnose(context, 10, text, sizeof text, NULL));
    MUST(bddsmith_sample(context, 10, 7, 0, nodes, 10, &root));
    for (int i = 0; i < 10; i++) on_level_2 += nodes[i].var == 2;
    printf("%d\n", on_level_2);
    bddsmith_context_free(context);
    bddsmith_options_free(options);
}

int main(void) {
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) use_class(kind);
    use_diagram();
    use_mcmc();
    printf("%d ", bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "mine"));
    printf("%s %c\n", bddsmith_last_error(), bddsmith_version()[0]);
    printf("%zu %zu %zu\n", sizeof(bddsmith_node), sizeof(bddsmith_top), sizeof(bddsmith_status));
}
