/*
 * Puts the same operands through CUDD, Sylvan and BuDDy, and compares the results: first sampled
 * pairs, then every function of 4 variables with a sampled partner.
 *
 *     differential [SEED [PAIRS]]
 */
#include <string.h>

#include "packages/package.h"

enum { VARS = 10, GREATEST_SIZE = 150, FEW_VARS = 4, PACKAGES = 3 };

static const package *const packages[PACKAGES] = {&cudd_package, &sylvan_package, &buddy_package};

/* Equal functions have equal arrays. */
static bool same(bddsmith_diagram a, bddsmith_diagram b) {
    return a.size == b.size && a.root == b.root && !memcmp(a.nodes, b.nodes, a.size * sizeof *a.nodes);
}

/* `operands` says how to make them again. */
static void compare(bddsmith_diagram left, bddsmith_diagram right, const char *operands) {
    bddsmith_diagrams *results[PACKAGES][OPERATIONS];
    for (int p = 0; p < PACKAGES; p++) {
        function f = packages[p]->load(&left), g = packages[p]->load(&right);
        for (operation op = AND; op < OPERATIONS; op++) {
            function result = packages[p]->apply(op, f, g);
            results[p][op] = packages[p]->store(result, left.vars);
            packages[p]->release(result);
        }
        packages[p]->release(f);
        packages[p]->release(g);
    }
    for (int p = PACKAGES - 1; p >= 0; p--) {
        for (operation op = AND; op < OPERATIONS; op++) {
            if (!same(diagram_at(results[0][op], 0), diagram_at(results[p][op], 0))) {
                printf("%s and %s disagree on %s of %s\n", packages[0]->name, packages[p]->name,
                       operation_name(op), operands);
                exit(1);
            }
            bddsmith_diagrams_free(results[p][op]);
        }
    }
}

static void sampled_pairs(unsigned long long seed, unsigned long long pairs) {
    bddsmith_context *context = new_context(VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    char operands[200];
    for (unsigned long long index = 0; index < 2 * pairs; index += 2) {
        bddsmith_diagrams *pair = NULL;
        check(bddsmith_sample_sizes(context, 0, GREATEST_SIZE, true, seed, index, 2, &pair));
        snprintf(operands, sizeof operands,
                 "seed %llu, index %llu and the next: the last two lines of\n"
                 "bddsmith sample --vars %d --size 0..%d --sizes-evenly --seed %llu --number %llu",
                 seed, index, VARS, GREATEST_SIZE, seed, index + 2);
        compare(diagram_at(pair, 0), diagram_at(pair, 1), operands);
        bddsmith_diagrams_free(pair);
    }
    bddsmith_context_free(context);
}

static unsigned long long every_small_function(unsigned long long seed) {
    bddsmith_context *context = new_context(FEW_VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    bddsmith_node nodes[2 << FEW_VARS];
    bddsmith_diagram listed = {BDDSMITH_BDD, FEW_VARS, nodes, 0, 0};
    size_t greatest;
    unsigned long long index = 0;
    char operands[200];
    for (check(bddsmith_sizes(context, &listed.size, &greatest)); listed.size <= greatest; listed.size++) {
        bddsmith_listing *listing = NULL;
        check(bddsmith_listing_new(context, listed.size, "0", &listing));
        for (; bddsmith_listing_next(listing, nodes, listed.size, &listed.root) == BDDSMITH_OK; index++) {
            bddsmith_diagrams *partner = NULL;
            check(bddsmith_sample_sizes(context, 0, SIZE_MAX, false, seed, index, 1, &partner));
            snprintf(operands, sizeof operands,
                     "seed %llu, index %llu: the last line of each of\n"
                     "bddsmith list --vars %d --number %llu\nbddsmith sample --vars %d --seed %llu --number %llu",
                     seed, index, FEW_VARS, index + 1, FEW_VARS, seed, index + 1);
            compare(listed, diagram_at(partner, 0), operands);
            bddsmith_diagrams_free(partner);
        }
        bddsmith_listing_free(listing);
    }
    bddsmith_context_free(context);
    return index;
}

int main(int argc, char **argv) {
    unsigned long long seed = argument(argc, argv, 1, 1), pairs = argument(argc, argv, 2, 1000);
    for (int p = 0; p < PACKAGES; p++) packages[p]->start(VARS, 10000);
    sampled_pairs(seed, pairs);
    unsigned long long listed = every_small_function(seed);
    for (int p = 0; p < PACKAGES; p++) packages[p]->stop();
    printf("all agree on %llu sampled pairs and on all %llu functions of %d variables\n", pairs, listed, FEW_VARS);
}
