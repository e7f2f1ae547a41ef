/* Every C function, with good input and with bad. */
#include "testing.h"

static const bddsmith_node AND_NODES[] = {{2, 0, 0}, {2, 1, 1}, {1, 0, 1}, {0, 0, 2}};
static const bddsmith_diagram AND = {BDDSMITH_BDD, 2, AND_NODES, 4, 3};

/* Released numbers and layouts. */
_Static_assert(BDDSMITH_OK == 0 && BDDSMITH_NULL_POINTER == 1 && BDDSMITH_INVALID_ARGUMENT == 2, "");
_Static_assert(BDDSMITH_BUFFER_TOO_SMALL == 3 && BDDSMITH_MALFORMED_RANK == 4 && BDDSMITH_RANK_TOO_LARGE == 5, "");
_Static_assert(BDDSMITH_EMPTY_CLASS == 6 && BDDSMITH_INVALID_DIAGRAM == 7 && BDDSMITH_NOT_IN_CLASS == 8, "");
_Static_assert(BDDSMITH_LIMIT == 9 && BDDSMITH_OUT_OF_MEMORY == 10 && BDDSMITH_THREAD_FAILED == 11, "");
_Static_assert(BDDSMITH_CANCELLED == 12 && BDDSMITH_BAD_FILE == 13 && BDDSMITH_NOT_UNIFORM == 14, "");
_Static_assert(BDDSMITH_END == 15 && BDDSMITH_PACKAGE_FAILED == 16 && BDDSMITH_INTERNAL == 17, "");
_Static_assert(sizeof(bddsmith_node) == 12 && offsetof(bddsmith_node, high) == 8, "");

static void counts(const bddsmith_context *three) {
    char text[64] = "untouched";
    size_t needed = 0, least, greatest;
    FAILS(bddsmith_count(three, 5, NULL, 0, &needed), BDDSMITH_BUFFER_TOO_SMALL, "3 bytes");
    EXPECT(needed == 3);
    FAILS(bddsmith_count(three, 5, text, 2, NULL), BDDSMITH_BUFFER_TOO_SMALL, "room for 2, but 3");
    FAILS(bddsmith_count(NULL, 5, text, 64, NULL), BDDSMITH_NULL_POINTER, "context");
    EXPECT(!strcmp(text, "untouched"));
    EXPECT(!bddsmith_count(three, 5, text, 3, NULL) && !strcmp(text, "62"));
    EXPECT(!bddsmith_count(three, SIZE_MAX, text, 3, NULL) && !strcmp(text, "0"));
    EXPECT(!bddsmith_counts(three, 0, 4, text, 64, NULL) && !strcmp(text, "2\t2\n3\t6\n4\t24\n"));
    EXPECT(!bddsmith_sizes(three, &least, &greatest) && least == 2 && greatest == 7);
}

static void ranks(const bddsmith_context *three) {
    bddsmith_node nodes[8] = {{9, 9, 9}}, listed[5];
    bddsmith_diagram diagram = {BDDSMITH_BDD, 3, nodes, 5, 99};
    uint32_t *root = &diagram.root, listed_root;
    FAILS(bddsmith_unrank(three, 8, "0", nodes, 8, root), BDDSMITH_EMPTY_CLASS,
          "no diagram of size 8 on 3 variables; sizes run from 2 to 7");
    FAILS(bddsmith_unrank(three, 5, "62", nodes, 8, root), BDDSMITH_RANK_TOO_LARGE, "62 diagrams");
    const char *malformed[] = {"", "-1", "+1", "1_0", "0x1", "1.0", "1 2", "\xff"};
    for (size_t i = 0; i < sizeof malformed / sizeof *malformed; i++)
        FAILS(bddsmith_unrank(three, 5, malformed[i], nodes, 8, root), BDDSMITH_MALFORMED_RANK, "decimal");
    FAILS(bddsmith_unrank(three, 5, NULL, nodes, 8, root), BDDSMITH_NULL_POINTER, "rank");
    FAILS(bddsmith_unrank(three, 5, "0", NULL, 8, root), BDDSMITH_NULL_POINTER, "nodes");
    FAILS(bddsmith_unrank(three, 5, "0", nodes, 8, NULL), BDDSMITH_NULL_POINTER, "root");
    FAILS(bddsmith_unrank(three, 5, "0", nodes, 4, root), BDDSMITH_BUFFER_TOO_SMALL, "room for 4, but 5");
    EXPECT(nodes[0].var == 9 && *root == 99);

    char rank[8];
    OK(bddsmith_unrank(three, 5, "61", nodes, 8, root));
    EXPECT(!bddsmith_rank(three, &diagram, rank, 8, NULL) && !strcmp(rank, "61"));
    FAILS(bddsmith_rank(three, &AND, rank, 8, NULL), BDDSMITH_NOT_IN_CLASS, "2 variables");

    bddsmith_listing *listing = NULL;
    OK(bddsmith_listing_new(three, 5, "61", &listing));
    FAILS(bddsmith_listing_next(listing, listed, 4, &listed_root), BDDSMITH_BUFFER_TOO_SMALL, "5");
    EXPECT(!bddsmith_listing_next(listing, listed, 5, &listed_root) && !memcmp(listed, nodes, sizeof listed));
    for (int again = 0; again < 2; again++)
        FAILS(bddsmith_listing_next(listing, listed, 5, &listed_root), BDDSMITH_END, "no more");
    bddsmith_listing_free(listing);
}

static void batches(const bddsmith_context *three) {
    bddsmith_node batch[20][6], one[6];
    uint32_t roots[20], root;
    FAILS(bddsmith_sample_batch(three, 6, 1, 10, 20, batch[0], 119, roots), BDDSMITH_BUFFER_TOO_SMALL, "120");
    FAILS(bddsmith_sample_batch(three, 6, 1, UINT64_MAX, 2, batch[0], 120, roots), BDDSMITH_INVALID_ARGUMENT, "2^64");
    OK(bddsmith_sample_batch(three, 6, 1, 10, 20, batch[0], 120, roots));
    for (uint64_t i = 0; i < 20; i++)
        EXPECT(!bddsmith_sample(three, 6, 1, 10 + i, one, 6, &root) && root == roots[i] && !memcmp(one, batch[i], sizeof one));
    bddsmith_diagrams *too_many = NULL;
    FAILS(bddsmith_sample_sizes(three, 0, 9, false, 1, 0, SIZE_MAX, &too_many), BDDSMITH_LIMIT, "memory limit");
}

static void diagrams(void) {
    bool value = false;
    uint8_t bytes[4];
    char text[128];
    size_t needed;
    bddsmith_diagrams *made = NULL;
    bddsmith_diagram view;
    EXPECT(!bddsmith_evaluate(&AND, (uint8_t[]){1, 7}, 2, &value) && value);
    EXPECT(!bddsmith_evaluate(&AND, (uint8_t[]){1, 0}, 2, &value) && !value);
    FAILS(bddsmith_evaluate(&AND, bytes, 0, &value), BDDSMITH_INVALID_ARGUMENT, "0 values given for 2");
    EXPECT(!bddsmith_truth_table(&AND, bytes, 4, &needed) && needed == 1 && bytes[0] == 8);
    EXPECT(!bddsmith_compact(2, bytes, 1, BDDSMITH_BDD, &made) && came_back(AND, made));
    EXPECT(!bddsmith_spine(&AND, bytes, 4) && !memcmp(bytes, "\0\0\0\2", 4));
    EXPECT(!bddsmith_spine_weight(&AND, text, 128, NULL) && !strcmp(text, "4"));
    EXPECT(size_as(&AND, BDDSMITH_BCDD) == 3 && size_as(&AND, BDDSMITH_QDD) == 5);

    const char *formats[] = {"json", "buddy", "libbdd", "hex"};
    for (size_t i = 0; i < 4; i++) {
        OK(bddsmith_write(&AND, formats[i], text, 128, &needed));
        EXPECT(!bddsmith_read(text, needed - 1, NULL, &made) && came_back(AND, made));
    }
    FAILS(bddsmith_write(&AND, "png", text, 128, NULL), BDDSMITH_INVALID_ARGUMENT, "unknown format");
    FAILS(bddsmith_read("2 2\n0 1\n", 8, "buddy", &made), BDDSMITH_BAD_FILE, "line 2");
    OK(bddsmith_read("8\n6\n", 4, "hex", &made));
    EXPECT(bddsmith_diagrams_count(made) == 2);
    FAILS(bddsmith_diagrams_get(made, 2, &view), BDDSMITH_INVALID_ARGUMENT, "no diagram 2");
    bddsmith_diagrams_free(made);

    const bddsmith_node redundant[] = {{2, 0, 0}, {2, 1, 1}, {1, 1, 1}};
    FAILS(bddsmith_check(&(bddsmith_diagram){BDDSMITH_BDD, 2, redundant, 3, 2}), BDDSMITH_INVALID_DIAGRAM, "node 2 is redundant");
    FAILS(bddsmith_check(&(bddsmith_diagram){7, 2, AND_NODES, 4, 3}), BDDSMITH_INVALID_ARGUMENT, "7 is no kind");
    FAILS(bddsmith_check(&(bddsmith_diagram){BDDSMITH_BDD, 2, NULL, 4, 3}), BDDSMITH_NULL_POINTER, "nodes");
    FAILS(bddsmith_check(&(bddsmith_diagram){BDDSMITH_BDD, 2, AND_NODES, SIZE_MAX, 3}), BDDSMITH_LIMIT, "past the limit");
    FAILS(bddsmith_check(NULL), BDDSMITH_NULL_POINTER, "diagram");
}

static bool answer(double fraction, void *go_on) {
    EXPECT(fraction >= 0 && fraction <= 1);
    return *(bool *)go_on;
}

/* The status of a count of size 7, with its text in `count`. */
static bddsmith_status count_with(const bddsmith_options *options, char count[32]) {
    bddsmith_context *context = NULL;
    bddsmith_status status = bddsmith_context_new(options, &context);
    if (status == BDDSMITH_OK) status = bddsmith_count(context, 7, count, 32, NULL);
    bddsmith_context_free(context);
    return status;
}

static void settings(void) {
    char count[32];
    bddsmith_options *options = bddsmith_options_new(3);
    EXPECT(!bddsmith_options_set_support(options, BDDSMITH_SUPPORT_ALL) && !bddsmith_options_set_threads(options, 2));
    EXPECT(!bddsmith_options_set_profile(options, (size_t[]){1, 2, 2}, 3) && !count_with(options, count) && !strcmp(count, "74"));
    OK(bddsmith_options_set_work_limit(options, 1));
    FAILS(count_with(options, count), BDDSMITH_LIMIT, "work limit");
    OK(bddsmith_options_set_memory_limit(options, 1));
    FAILS(count_with(options, count), BDDSMITH_LIMIT, "memory limit");
    OK(bddsmith_options_set_level_nodes(options, 2, 0, 1));
    FAILS(count_with(options, count), BDDSMITH_EMPTY_CLASS, "level 2");
    OK(bddsmith_options_set_max_width(options, 1));
    FAILS(count_with(options, count), BDDSMITH_EMPTY_CLASS, "level 1");
    FAILS(bddsmith_options_set_method(options, 3), BDDSMITH_INVALID_ARGUMENT, "no method");
    FAILS(bddsmith_options_set_kind(NULL, BDDSMITH_ZDD), BDDSMITH_NULL_POINTER, "options");
    bddsmith_options_free(options);

    options = bddsmith_options_new(UINT32_MAX);
    FAILS(count_with(options, count), BDDSMITH_LIMIT, "4294967295 variables");
    bddsmith_options_free(options);
}

static void cancellation_and_the_guide(void) {
    bool go_on = false;
    char text[4096];
    bddsmith_node nodes[200];
    uint32_t root;
    bddsmith_context *context = NULL;
    bddsmith_options *options = bddsmith_options_new(16);
    EXPECT(!bddsmith_options_set_progress(options, answer, &go_on) && !bddsmith_options_set_max_proposals(options, 1));
    EXPECT(!bddsmith_options_set_method(options, BDDSMITH_METHOD_GUIDED) && !bddsmith_context_new(options, &context));
    FAILS(bddsmith_count(context, 3, text, 32, NULL), BDDSMITH_CANCELLED, "cancelled");
    go_on = true;
    EXPECT(!bddsmith_count(context, 3, text, 32, NULL) && !strcmp(text, "32"));
    FAILS(bddsmith_sample(context, 200, 1, 0, nodes, 200, &root), BDDSMITH_NOT_UNIFORM, "more proposals");
    EXPECT(!bddsmith_diagnose(context, 200, text, sizeof text, NULL) && strstr(text, "no sample of this class"));
    double logarithm = 0, error = -1;
    EXPECT(!bddsmith_log_count(context, 3, &logarithm, &error) && logarithm > 3.4657 && logarithm < 3.4658 && error >= 0);
    bddsmith_context_free(context);
    bddsmith_options_free(options);
}

/* JNA's true is an int of all ones, and other languages have others. */
static unsigned char answer_with_byte(double fraction, void *byte) { return (void)fraction, *(unsigned char *)byte; }

static void always_true(void *package, uint64_t function, bddsmith_top *top) {
    (void)package, (void)function;
    top->var = BDDSMITH_TRUE;
}

static void any_byte_but_0_is_true(void) {
    typedef void any(void);
    typedef bddsmith_status sampler(const bddsmith_context *, size_t, size_t, int, uint64_t, uint64_t, size_t,
                                    bddsmith_diagrams **);
    typedef bddsmith_status importer(uint32_t, uint64_t, bddsmith_inspect, void *, int, bddsmith_kind,
                                     bddsmith_diagrams **);
    sampler *volatile sample = (sampler *)(any *)bddsmith_sample_sizes;
    importer *volatile import = (importer *)(any *)bddsmith_import;
    const int truths[] = {1, 2, 128, 255, -1, -2};
    for (size_t i = 0; i < sizeof truths / sizeof *truths; i++) {
        unsigned char byte = (unsigned char)truths[i];
        bddsmith_options *options = bddsmith_options_new(6);
        bddsmith_context *context = NULL;
        bddsmith_diagrams *made = NULL;
        OK(bddsmith_options_set_progress(options, (bddsmith_progress)(any *)answer_with_byte, &byte));
        EXPECT(!bddsmith_context_new(options, &context) && !sample(context, 3, 30, truths[i], 5, 0, 1, &made));
        EXPECT(came_back(diagram_at(made, 0), draw(context, 3, 30, 1)));
        bddsmith_diagrams_free(made);
        /* The family that holds only the empty set has a node for each variable as a plain diagram. */
        EXPECT(!import(3, 0, always_true, NULL, truths[i], BDDSMITH_BDD, &made) && diagram_at(made, 0).size == 5);
        bddsmith_diagrams_free(made);
        bddsmith_context_free(context);
        bddsmith_options_free(options);
    }
}

int main(void) {
    EXPECT(!*bddsmith_last_error() && strchr(bddsmith_version(), '.'));
    bddsmith_context *three = new_context(3, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    counts(three);
    ranks(three);
    batches(three);
    bddsmith_context_free(three);
    diagrams();
    settings();
    any_byte_but_0_is_true();
    cancellation_and_the_guide();
    bddsmith_options_free(NULL);
    bddsmith_context_free(NULL);
    bddsmith_listing_free(NULL);
    bddsmith_diagrams_free(NULL);
}
