/*
 * Times an adapter in a large manager, against a bare loop over the same nodes. Build it with -DCUDD, -DSYLVAN or -DBUDDY.
 * For each size it prints the microseconds of both.
 */
#define _POSIX_C_SOURCE 200809L
#include <time.h>

#include "../c-examples/example.h"

enum { VARS = 30, RUNS = 20 };

#if defined(CUDD)
#include <bddsmith/cudd.h>

static const bddsmith_kind kind = BDDSMITH_BCDD;
static DdManager *manager;

static void start(void) { manager = Cudd_Init(VARS, 0, 1 << 17, 1 << 22, 0); }

static bool by_adapter(const bddsmith_graph *graph) {
    DdNode *root;
    return bddsmith_graph_to_cudd(manager, graph, &root) == BDDSMITH_OK;
}

static void by_loop(const bddsmith_parts *parts) {
    DdNode **built = malloc(parts->size * sizeof *built);
    Cudd_Ref(built[0] = Cudd_ReadOne(manager));
    for (size_t i = 1; i < parts->size; i++) {
        const bddsmith_node node = parts->nodes[i];
        DdNode *test = Cudd_bddIthVar(manager, (int)node.var);
        Cudd_Ref(built[i] = Cudd_bddIte(manager, test, built[node.high], bddsmith_cudd_edge_(built, node.low)));
    }
    for (size_t i = 0; i + 1 < parts->size; i++) Cudd_RecursiveDeref(manager, built[i]);
    free(built);
}
#elif defined(SYLVAN)
#include <bddsmith/sylvan.h>

static const bddsmith_kind kind = BDDSMITH_BCDD;

static void start(void) {
    lace_start(1, 0);
    sylvan_set_sizes(1 << 26, 1 << 26, 1 << 20, 1 << 20);
    sylvan_init_package();
    sylvan_init_mtbdd();
}

static bool by_adapter(const bddsmith_graph *graph) {
    MTBDD root;
    return bddsmith_graph_to_sylvan(graph, &root) == BDDSMITH_OK;
}

static void on_worker(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf, void *context) {
    (void)worker, (void)task, (void)trace, (void)leaf;
    const bddsmith_parts *parts = context;
    MTBDD *built = malloc(parts->size * sizeof *built);
    built[0] = mtbdd_true;
    for (size_t i = 1; i < parts->size; i++) {
        const bddsmith_node node = parts->nodes[i];
        built[i] = mtbdd_makenode(node.var, bddsmith_sylvan_edge_(built, node.low), built[node.high]);
    }
    free(built);
}

static void by_loop(const bddsmith_parts *parts) { mtbdd_enum_par(mtbdd_true, on_worker, (void *)parts); }
#else
#include <bddsmith/buddy.h>

static const bddsmith_kind kind = BDDSMITH_BDD;

static void start(void) {
    bdd_init(1 << 24, 1 << 20);
    bdd_setvarnum(VARS);
}

static bool by_adapter(const bddsmith_graph *graph) {
    BDD root;
    return bddsmith_graph_to_buddy(graph, &root) == BDDSMITH_OK;
}

static void by_loop(const bddsmith_parts *parts) {
    BDD *built = malloc(parts->size * sizeof *built);
    built[0] = 0, built[1] = 1;
    for (size_t i = 2; i < parts->size; i++) {
        const bddsmith_node node = parts->nodes[i];
        built[i] = bdd_addref(bdd_ite(bdd_ithvar((int)node.var), built[node.high], built[node.low]));
    }
    for (size_t i = 2; i + 1 < parts->size; i++) bdd_delref(built[i]);
    free(built);
}
#endif

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

int main(void) {
    bddsmith_context *context = new_context(VARS, kind, BDDSMITH_METHOD_AUTO);
    start();
    for (size_t size = 4; size <= 400000; size *= size == 4 ? 25 : 30) {
        double least[2] = {1e18, 1e18};
        /* Each load gets a diagram that the manager has not seen. */
        for (uint64_t run = 0; run < 2 * RUNS; run++) {
            bddsmith_graph *graph = NULL;
            bddsmith_parts parts;
            if (bddsmith_graph_sample(context, size, size, false, 1, run, 1, &graph) || bddsmith_graph_parts(graph, &parts)) return 1;
            const double begun = microseconds();
            if (run % 2) by_loop(&parts);
            if (run % 2 == 0 && !by_adapter(graph)) return 1;
            const double time = microseconds() - begun;
            if (time < least[run % 2]) least[run % 2] = time;
            bddsmith_graph_free(graph);
        }
        printf("  size %zu: %.1f us, and %.1f us for a bare loop\n", size, least[0], least[1]);
    }
}
