#include <bddsmith/sylvan.h>

#include "package.h"

static MTBDD quantified;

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

    const bddsmith_node both[] = {{vars, 0, 0}, {vars, 1, 1}, {vars / 2, 0, 1}, {vars / 4, 0, 2}};
    quantified = load(&(bddsmith_diagram){BDDSMITH_BDD, vars, both, 4, 3});
}

static function apply(operation op, function f, function g) {
    return mtbdd_ref(op == AND ? sylvan_and(f, g) : op == XOR ? sylvan_xor(f, g) : sylvan_exists(f, quantified));
}

static size_t size(function f) { return sylvan_nodecount(f); }

static void release(function f) { mtbdd_deref(f); }

static void stop(void) {
    mtbdd_deref(quantified);
    if (mtbdd_count_refs()) check(bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "Sylvan nodes leaked"));
    sylvan_quit();
    lace_stop();
}

const package sylvan_package = {"sylvan", start, load, apply, size, release, stop};
