#include <bddsmith/sylvan.h>

#include "package.h"

static MTBDD even_vars;

static function load(const bddsmith_diagram *diagram) {
    MTBDD loaded = mtbdd_false;
    check(bddsmith_to_sylvan(diagram, &loaded));
    return loaded;
}

static void start(uint32_t vars, size_t nodes) {
    size_t table = 1 << 16;
    while (table < 2 * nodes) table *= 2;
    lace_start(1, 0);
    sylvan_set_sizes(table, 2 * table, table / 4, table / 4);
    sylvan_init_package();
    sylvan_init_mtbdd();

    /* Their conjunction, from the bottom up. */
    size_t size = (vars + 1) / 2 + 1;
    bddsmith_node *chain = calloc(size, sizeof *chain);
    if (!chain) abort();
    chain[0].var = vars;
    for (uint32_t i = 1; i < size; i++) chain[i] = (bddsmith_node){2 * (uint32_t)(size - 1 - i), BDDSMITH_NEGATED, i - 1};
    even_vars = load(&(bddsmith_diagram){BDDSMITH_BCDD, vars, chain, size, (uint32_t)size - 1});
    free(chain);
}

static function apply(operation op, function f, function g) {
    return mtbdd_ref(op == AND ? sylvan_and(f, g) : op == XOR ? sylvan_xor(f, g) : sylvan_exists(f, even_vars));
}

static size_t size(function f) { return sylvan_nodecount(f); }

static bddsmith_diagrams *store(function f, uint32_t vars) {
    bddsmith_diagrams *stored = NULL;
    check(bddsmith_from_sylvan(f, vars, BDDSMITH_BDD, &stored));
    return stored;
}

static void release(function f) { mtbdd_deref(f); }

static void stop(void) {
    mtbdd_deref(even_vars);
    if (mtbdd_count_refs()) check(bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "Sylvan nodes leaked"));
    sylvan_quit();
    lace_stop();
}

const package sylvan_package = {"sylvan", start, load, apply, size, store, release, stop};
