/*
 * Times one case against a package alone, as its manual would have it: no driver, no helper and no bddsmith. Build it with
 * -DCUDD, -DSYLVAN or -DBUDDY; Sylvan's argument is its workers. It prints the seconds of the load and of the step.
 *
 * It reads an op, the variables, the nodes that the case needs, two variables to quantify, and the number of operands. Each
 * operand is its size, its root and its nodes. It is a "bdd" for BuDDy, and else a "bcdd".
 */
#define _POSIX_C_SOURCE 200809L
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int vars, room, workers;

#if defined(CUDD)
#include <cudd.h>

enum { TERMINALS = 1 };
typedef DdNode *F;
static DdManager *manager;

static F keep(F f) { return Cudd_Ref(f), f; }
static void start(void) { manager = Cudd_Init((unsigned)vars, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0); }
static F terminal(int place) { return (void)place, Cudd_ReadOne(manager); }
static F edge_to(F *built, int edge) { return edge < 0 ? Cudd_Not(built[~edge]) : built[edge]; }
static F variable(int var) { return Cudd_bddIthVar(manager, var); }
static F ite(F f, F g, F h) { return keep(Cudd_bddIte(manager, f, g, h)); }
static F node(int var, F low, F high) { return ite(variable(var), high, low); }
static void drop(F f) { Cudd_RecursiveDeref(manager, f); }
static F and(F f, F g) { return keep(Cudd_bddAnd(manager, f, g)); }
static F exists(F f, F cube) { return keep(Cudd_bddExistAbstract(manager, f, cube)); }
static void sift(void) { Cudd_ReduceHeap(manager, CUDD_REORDER_SIFT, 0); }
#elif defined(SYLVAN)
#include <sylvan.h>

enum { TERMINALS = 1 };
typedef MTBDD F;

static void start(void) {
    size_t table = 1 << 14;
    while (table < 4 * (size_t)room) table *= 2;
    sylvan_set_sizes(table, 4 * table, table / 2, 2 * table);
    sylvan_init_package();
    sylvan_init_mtbdd();
    /* A program that has run for a while has used the pages of its hash table and its cache. */
    for (uint32_t upper = (uint32_t)vars; (upper - (size_t)vars) * (upper - (size_t)vars) < table / 16; upper++)
        for (uint32_t lower = (uint32_t)vars; lower < upper; lower++)
            sylvan_and(mtbdd_makenode(upper, mtbdd_false, mtbdd_true), mtbdd_makenode(lower, mtbdd_false, mtbdd_true));
}

static F keep(F f) { return mtbdd_ref(f); }
static F terminal(int place) { return (void)place, mtbdd_true; }
static F edge_to(F *built, int edge) { return edge < 0 ? sylvan_not(built[~edge]) : built[edge]; }
static F variable(int var) { return keep(mtbdd_makenode((uint32_t)var, mtbdd_false, mtbdd_true)); }
static F node(int var, F low, F high) { return mtbdd_refs_push(mtbdd_makenode((uint32_t)var, low, high)); }
static void drop(F f) { (void)f, mtbdd_refs_pop(1); }
static F ite(F f, F g, F h) { return keep(sylvan_ite(f, g, h)); }
static F and(F f, F g) { return keep(sylvan_and(f, g)); }
static F exists(F f, F cube) { return keep(sylvan_exists(f, cube)); }
static void sift(void) { exit(1); }
#else
#include <bdd.h>

enum { TERMINALS = 2 };
typedef BDD F;

static void start(void) {
    bdd_init(4 * room + 10000, (4 * room + 10000) / 10);
    bdd_gbc_hook(NULL), bdd_reorder_hook(NULL);
    bdd_setvarnum(vars);
}

static F keep(F f) { return bdd_addref(f); }
static F terminal(int place) { return place; }
static F edge_to(F *built, int edge) { return built[edge]; }
static F variable(int var) { return bdd_ithvar(var); }
static F ite(F f, F g, F h) { return keep(bdd_ite(f, g, h)); }
static F node(int var, F low, F high) { return ite(variable(var), high, low); }
static void drop(F f) { bdd_delref(f); }
static F and(F f, F g) { return keep(bdd_and(f, g)); }
static F exists(F f, F cube) { return keep(bdd_exist(f, cube)); }
static void sift(void) { bdd_varblockall(), bdd_reorder(BDD_REORDER_SIFT); }
#endif

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static int number(void) {
    int read;
    if (scanf("%d", &read) != 1) exit(1);
    return read;
}

static F load(double *seconds) {
    const int size = number(), root = number();
    int(*nodes)[3] = malloc((size_t)size * sizeof *nodes);
    for (int place = 0; place < 3 * size; place++) nodes[place / 3][place % 3] = number();
    *seconds -= now();
    F *built = malloc((size_t)size * sizeof *built);
    for (int place = 0; place < size; place++) {
        const int *next = nodes[place];
        built[place] = place < TERMINALS ? terminal(place) : node(next[0], edge_to(built, next[1]), edge_to(built, next[2]));
    }
    const F function = keep(edge_to(built, root));
    for (int place = TERMINALS; place < size; place++) drop(built[place]);
    *seconds += now();
    return function;
}

static void run(void) {
    char op[16];
    if (scanf("%15s", op) != 1) exit(1);
    vars = number(), room = number();
    const int upper = number(), lower = number(), count = number();
    start();
    F f[3] = {0};
    double loading = 0;
    for (int place = 0; place < count; place++) f[place] = load(&loading);
    const double before = now();
    if (!strcmp(op, "and")) and(f[0], f[1]);
    else if (!strcmp(op, "ite")) ite(f[0], f[1], f[2]);
    else if (!strcmp(op, "exists")) exists(f[0], and(variable(upper), variable(lower)));
    else sift();
    printf("%g %g\n", loading, now() - before);
    exit(0);
}

#ifdef SYLVAN
/* Only a worker may make nodes. */
static void on_worker(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf, void *context) {
    (void)worker, (void)task, (void)trace, (void)leaf, (void)context;
    run();
}
#endif

int main(int arguments, char **args) {
    workers = arguments > 1 ? atoi(args[1]) : 1;
#ifdef SYLVAN
    lace_start((unsigned)workers, 0);
    mtbdd_enum_par(mtbdd_true, on_worker, NULL);
#endif
    run();
}
