/*
 * Times AND, XOR and quantification in CUDD on sampled operands, and prints CSV. It shows how a benchmark of your own
 * gets its inputs. To time and compare whole packages, use `bddsmith bench`.
 *
 *     benchmark [GREATEST_SIZE [PAIRS [VARS [SEED]]]]
 *
 * Sizes go 10, 30, 100, ... An operation on uniform operands can give a result of nearly the product
 * of their sizes, so the variables are few: 25 hold a million nodes, and no result of over 2.2 million.
 */
#define _POSIX_C_SOURCE 200809L
#include <time.h>

#include <bddsmith/cudd.h>

#include "example.h"

enum { GREATEST_EXACT_SIZE = 100 };

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void report(const char *op, DdNode *(*operation)(DdManager *, DdNode *, DdNode *), DdManager *manager, DdNode *f,
                   DdNode *g, size_t pair) {
    const double start = seconds();
    DdNode *result = operation(manager, f, g);
    const double time = seconds() - start;
    if (!result) check(bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "CUDD is out of memory"));
    printf("cudd,%s,%d,%zu,%d,%.9f\n", op, Cudd_DagSize(f), pair, Cudd_DagSize(result), time);
    Cudd_Ref(result);
    Cudd_RecursiveDeref(manager, result);
}

/* In a new manager, so that nothing is cached. */
static void measure(const bddsmith_diagram *left, const bddsmith_diagram *right, size_t pair) {
    DdManager *manager = Cudd_Init(left->vars, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0);
    DdNode *f = NULL, *g = NULL;
    check(bddsmith_to_cudd(manager, left, &f));
    check(bddsmith_to_cudd(manager, right, &g));
    /* Quantifying many more than two variables would leave little but true. */
    const int vars = (int)left->vars;
    DdNode *cube = Cudd_bddAnd(manager, Cudd_bddIthVar(manager, vars / 4), Cudd_bddIthVar(manager, vars / 2));
    Cudd_Ref(cube);
    report("and", Cudd_bddAnd, manager, f, g, pair);
    report("xor", Cudd_bddXor, manager, f, g, pair);
    report("exists", Cudd_bddExistAbstract, manager, f, cube, pair);
    Cudd_Quit(manager);
}

int main(int argc, char **argv) {
    size_t greatest = argument(argc, argv, 1, 1000000), pairs = argument(argc, argv, 2, 3);
    uint32_t vars = (uint32_t)argument(argc, argv, 3, 25);
    uint64_t seed = argument(argc, argv, 4, 1);
    bddsmith_context *exact = new_context(vars, BDDSMITH_BCDD, BDDSMITH_METHOD_EXACT);
    bddsmith_context *large = new_context(vars, BDDSMITH_BCDD, BDDSMITH_METHOD_GUIDED);

    puts("package,operation,size,pair,result_size,seconds");
    for (size_t size = 10; size <= greatest; size = size % 3 ? size * 3 : size / 3 * 10) {
        for (size_t pair = 0; pair < pairs; pair++) {
            bddsmith_context *context = size <= GREATEST_EXACT_SIZE ? exact : large;
            bddsmith_diagrams *operands = NULL;
            check(bddsmith_sample_sizes(context, size, size, false, seed, 2 * pair, 2, &operands));
            bddsmith_diagram left = diagram_at(operands, 0), right = diagram_at(operands, 1);
            measure(&left, &right, pair);
            bddsmith_diagrams_free(operands);
        }
    }
    bddsmith_context_free(exact);
    bddsmith_context_free(large);
}
