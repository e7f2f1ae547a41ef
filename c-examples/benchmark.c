/*
 * Times AND, XOR and quantification in CUDD and in Sylvan on sampled operands, and prints CSV.
 *
 *     benchmark [GREATEST_SIZE [PAIRS [VARS [SEED]]]]
 *
 * Sizes go 10, 30, 100, ... An operation on uniform operands can give a result of nearly the product
 * of their sizes, so the variables are few: 25 hold a million nodes, and no result of over 2.2 million.
 */
#define _POSIX_C_SOURCE 200809L
#include <time.h>

#include "packages/package.h"

enum { GREATEST_EXACT_SIZE = 100 };

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* In a package that has just started, so that nothing is cached. */
static void measure(const package *package, const bddsmith_diagram *left, const bddsmith_diagram *right,
                    size_t pair) {
    package->start(left->vars, 4 * left->size + (1 << 21));
    function f = package->load(left), g = package->load(right);
    for (operation op = AND; op < OPERATIONS; op++) {
        double start = seconds();
        function result = package->apply(op, f, g);
        double time = seconds() - start;
        printf("%s,%s,%zu,%zu,%zu,%.9f\n", package->name, operation_name(op), package->size(f), pair,
               package->size(result), time);
        package->release(result);
    }
    package->release(f);
    package->release(g);
    package->stop();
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
            measure(&cudd_package, &left, &right, pair);
            measure(&sylvan_package, &left, &right, pair);
            bddsmith_diagrams_free(operands);
        }
    }
    bddsmith_context_free(exact);
    bddsmith_context_free(large);
}
