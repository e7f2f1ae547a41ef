/* Each function, with ever less address space: it gives a status, and the process goes on. */
#define _DEFAULT_SOURCE
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "testing.h"

enum { TABLE_VARS = 20, TABLE_BYTES = 1 << TABLE_VARS >> 3, MANY = 60000, LEAST_SPARE = 256 << 10 };

static const char *const FORMATS[] = {"json", "hex", "dddmp", "buddy", "libbdd", "dot", "dot-spine"};

/* What the calls work on. It is made before the limit falls. */
static bddsmith_diagram diagram;
static bddsmith_options *options;
static bddsmith_kind kind;
static const char *format;
static char *file, *text;
static size_t file_length, size, number, text_room = 32 << 20, profile[MANY];
static uint8_t *table;
static bddsmith_node *nodes;

static bddsmith_context *context;
static bddsmith_diagrams *out;
static bddsmith_graph *graph;
static const char *names[MANY];
static uint32_t root;

static void inspect(void *package, uint64_t function, bddsmith_top *top) {
    bddsmith_node node = diagram.nodes[function];
    (void)package;
    *top = (bddsmith_top){function > 1 ? node.var : function ? BDDSMITH_TRUE : BDDSMITH_FALSE, node.low, node.high};
}

#define CALL(name, expression) \
    static bddsmith_status call_##name(void) { return expression; }
#define WITH_CONTEXT(name, expression)                                     \
    static bddsmith_status call_##name(void) {                             \
        bddsmith_status status = bddsmith_context_new(options, &context); \
        return status ? status : expression;                               \
    }

CALL(check, bddsmith_check(&diagram))
CALL(evaluate, bddsmith_evaluate(&diagram, table, diagram.vars, &(bool){false}))
CALL(truth_table, bddsmith_truth_table(&diagram, table, TABLE_BYTES, NULL))
CALL(spine, bddsmith_spine(&diagram, (uint8_t *)text, text_room))
CALL(spine_weight, bddsmith_spine_weight(&diagram, text, text_room, NULL))
CALL(convert, bddsmith_convert(&diagram, kind, &out))
CALL(compact, bddsmith_compact(TABLE_VARS, table, TABLE_BYTES, kind, &out))
CALL(import, bddsmith_import(diagram.vars, diagram.root, inspect, NULL, false, BDDSMITH_BDD, &out))
CALL(write, bddsmith_write(&diagram, format, text, text_room, NULL))
CALL(read, bddsmith_read(file, file_length, NULL, &out))
CALL(graph_new, bddsmith_graph_new(&diagram, (uint32_t[]){diagram.root, 0, 2}, 3, &graph))
CALL(graph_convert, bddsmith_graph_convert(graph, BDDSMITH_ADD, &graph))
CALL(graph_join, bddsmith_graph_join((const bddsmith_graph *[]){graph, graph}, 2, &graph))
CALL(graph_rewire, bddsmith_graph_rewire(graph, 1, 0, &graph))
CALL(graph_split, bddsmith_graph_split(graph, &out))
CALL(graph_names, bddsmith_graph_set_names(graph, names, MANY))
CALL(graph_like, bddsmith_options_set_like(options, graph))
CALL(graph_read, bddsmith_graph_read(file, file_length, NULL, NULL, true, &out))
CALL(set_profile, bddsmith_options_set_profile(options, profile, MANY))
CALL(copy, bddsmith_options_copy(options, &(bddsmith_options *){NULL}))
WITH_CONTEXT(counts, bddsmith_counts(context, 0, size, text, text_room, NULL))
WITH_CONTEXT(samples, bddsmith_sample_sizes(context, number > 1 ? 0 : size, size, size < SIZE_MAX, 1, 0, number, &out))
WITH_CONTEXT(unrank, bddsmith_unrank(context, size, "1", nodes, size, &root))
WITH_CONTEXT(rank, bddsmith_rank(context, &diagram, text, text_room, NULL))
WITH_CONTEXT(graph_sample, bddsmith_graph_sample(context, size, size, false, 1, 0, 1, &graph))
WITH_CONTEXT(diagnose, bddsmith_diagnose(context, size, text, text_room, NULL))

static bddsmith_status call_list(void) {
    bddsmith_listing *listing = NULL;
    bddsmith_status status = bddsmith_context_new(options, &context);
    if (!status) status = bddsmith_listing_new(context, size, "0", &listing);
    for (int i = 0; i < 8 && !status; i++) status = bddsmith_listing_next(listing, nodes, size, &root);
    return status;
}

static size_t address_space(void) {
    size_t pages = 0;
    FILE *statm = fopen("/proc/self/statm", "r");
    EXPECT(statm && fscanf(statm, "%zu", &pages) == 1 && !fclose(statm));
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}

static bddsmith_status with_spare(bddsmith_status (*call)(void), size_t spare, const char *name) {
    int status = -1;
    if (fork() == 0) {
        malloc_trim(0);
        setrlimit(RLIMIT_AS, &(struct rlimit){address_space() + spare, RLIM_INFINITY});
        _exit(call());
    }
    wait(&status);
    if (!WIFEXITED(status)) fprintf(stderr, "%s ended the process with %zu bytes to spare\n", name, spare);
    EXPECT(WIFEXITED(status));
    return (bddsmith_status)WEXITSTATUS(status);
}

/* The limit falls from enough to nearly nothing. */
static void squeeze(bddsmith_status (*call)(void), bddsmith_status with_enough, const char *name) {
    size_t spare = 1 << 20, refusals = 0;
    while (with_spare(call, spare, name) != with_enough) {
        if (spare >> 30) fprintf(stderr, "%s never gave status %d\n", name, with_enough);
        EXPECT(!(spare >> 30));
        spare += spare / 2;
    }
    for (; spare >= LEAST_SPARE; spare -= spare / 6) {
        bddsmith_status status = with_spare(call, spare, name);
        EXPECT(status == with_enough || status == BDDSMITH_OUT_OF_MEMORY);
        refusals += status != with_enough;
    }
    if (!refusals) fprintf(stderr, "%s was never refused\n", name);
    EXPECT(refusals > 0);
}

#define SQUEEZE(name) squeeze(call_##name, BDDSMITH_OK, #name)

static void squeeze_diagram(size_t formats) {
    SQUEEZE(check);
    SQUEEZE(evaluate);
    SQUEEZE(spine);
    SQUEEZE(import);
    for (kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) SQUEEZE(convert);
    for (size_t i = 0; i < formats; i++) {
        format = FORMATS[i];
        if (i == 1 && diagram.vars > TABLE_VARS) continue;
        SQUEEZE(write);
        OK(bddsmith_write(&diagram, format, file, text_room, &file_length));
        file_length--;
        if (i < 5) SQUEEZE(read);
    }
}

/* `before`, then `piece` many times, then `after`. */
static void squeeze_file(const char *before, const char *piece, const char *after, bddsmith_status with_enough) {
    char *end = stpcpy(file, before);
    while (end - file < 1 << 20) end = stpcpy(end, piece);
    file_length = (size_t)(stpcpy(end, after) - file);
    squeeze(call_read, with_enough, piece);
}

static void squeeze_files(void) {
    squeeze_file("", "8\n", "", BDDSMITH_OK);
    squeeze_file("[", "{\"kind\":\"bcdd\",\"vars\":0,\"root\":0,\"nodes\":[[0,0,0]]},", "7]", BDDSMITH_BAD_FILE);
    squeeze_file("", "|1,0,0|1,1,1|0,0,1|\n", "", BDDSMITH_OK);
    squeeze_file("{\"names\":[", "\"a\",", "7]}", BDDSMITH_BAD_FILE);
    squeeze_file(".ver DDDMP-2.0 .mode A .nnodes 1 .nvars 0 .nsuppvars 0 .nroots 1 .rootids 1\n.orderedvarnames", " a",
                 "\n.nodes\n1 T 1 0 0\n.end\n", BDDSMITH_OK);
    squeeze_file("{\"note\":", "[", "", BDDSMITH_BAD_FILE);
    squeeze_file("{\"vars\":\"", "\\u0001\x7f", "\"}", BDDSMITH_BAD_FILE);
    squeeze_file("{\"kind\":\"", "\xff", "\"}", BDDSMITH_BAD_FILE);
    squeeze_file("\xff\xfe", "ab", "", BDDSMITH_BAD_FILE);
    squeeze_file(".ver DDDMP-2.0\n.mode A\n.varinfo 0\n.nnodes 1\n.nvars 0\n.nsuppvars 0\n.nroots 1\n.rootids", " 1",
                 "\n.nodes\n", BDDSMITH_BAD_FILE);
}

static void set_class(uint32_t vars, size_t threads, bddsmith_method method) {
    bddsmith_options_free(options);
    options = bddsmith_options_new(vars);
    EXPECT(!bddsmith_options_set_threads(options, threads) && !bddsmith_options_set_method(options, method));
}

static void squeeze_class(void) {
    SQUEEZE(counts);
    SQUEEZE(unrank);
    SQUEEZE(list);
    SQUEEZE(samples);
    diagram = (bddsmith_diagram){BDDSMITH_BDD, nodes[0].var, nodes, size, (uint32_t)size - 1};
    SQUEEZE(rank);
}

/* For a diagram of MANY variables. */
static void squeeze_graphs(void) {
    for (size_t i = 0; i < MANY; i++) names[i] = "name";
    SQUEEZE(graph_new);
    OK(call_graph_new());
    SQUEEZE(graph_convert);
    SQUEEZE(graph_join);
    SQUEEZE(graph_split);
    SQUEEZE(graph_rewire);
    SQUEEZE(graph_names);
    SQUEEZE(graph_like);
    EXPECT(!call_graph_convert() && !bddsmith_graph_set_values(graph, (double[]){0.5, 7}, 2));
    OK(bddsmith_graph_write(graph, "dddmp", file, text_room, &file_length));
    file_length--;
    SQUEEZE(graph_read);
    for (bddsmith_method method = BDDSMITH_METHOD_EXACT; method <= BDDSMITH_METHOD_GUIDED; method++) {
        set_class(method ? 30 : 3, 1, method);
        EXPECT(!bddsmith_options_set_kind(options, BDDSMITH_ADD) && !bddsmith_options_set_terminals(options, 40));
        OK(bddsmith_options_set_roots(options, 500));
        size = method ? 100000 : 90;
        SQUEEZE(graph_sample);
    }
}

int main(void) {
    mallopt(M_MMAP_THRESHOLD, 1 << 16);
    file = malloc(text_room), text = malloc(text_room), table = malloc(TABLE_BYTES);
    /* Children leave their diagrams here. In this process, freed tables would be at hand for later calls. */
    nodes = mmap(NULL, MANY * sizeof *nodes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    for (size_t threads = 1; threads <= 2; threads++) {
        set_class(10, threads, BDDSMITH_METHOD_EXACT);
        size = 200, number = 1500;
        squeeze_class();
        set_class(TABLE_VARS, threads, BDDSMITH_METHOD_EXACT);
        size = SIZE_MAX, number = 2;
        SQUEEZE(samples);
        set_class(30, threads, BDDSMITH_METHOD_GUIDED);
        size = 200000, number = 1;
        SQUEEZE(samples);
    }
    set_class(MANY, 1, BDDSMITH_METHOD_EXACT);
    profile[7] = profile[MANY - 1] = 1, size = 4;
    SQUEEZE(set_profile);
    OK(call_set_profile());
    SQUEEZE(copy);
    squeeze_class();
    set_class(2000, 1, BDDSMITH_METHOD_GUIDED);
    size = 5;
    SQUEEZE(diagnose);

    srand(1);
    for (size_t i = 0; i < TABLE_BYTES; i++) table[i] = (uint8_t)(rand() >> 8);
    for (kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) SQUEEZE(compact);
    OK(bddsmith_compact(TABLE_VARS, table, TABLE_BYTES, BDDSMITH_BDD, &out));
    diagram = diagram_at(out, 0);
    SQUEEZE(truth_table);
    squeeze_diagram(7);
    diagram = deep_diagram();
    squeeze_diagram(7);
    SQUEEZE(spine_weight);
    squeeze_graphs();
    squeeze_files();
}
