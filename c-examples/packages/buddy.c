#include <bddsmith/buddy.h>

#include "package.h"

static BDD quantified;

static void start(uint32_t vars, size_t nodes) {
    bdd_init((int)nodes + 1000, (int)nodes / 4 + 1000);
    bdd_gbc_hook(NULL); /* It would print. */
    bdd_setvarnum((int)vars);
    quantified = bdd_addref(bdd_and(bdd_ithvar((int)vars / 4), bdd_ithvar((int)vars / 2)));
}

static function load(const bddsmith_diagram *diagram) {
    BDD loaded = 0;
    check(bddsmith_to_buddy(diagram, &loaded));
    return (function)loaded;
}

static function apply(operation op, function f, function g) {
    if (op == EXISTS) return (function)bdd_addref(bdd_exist((BDD)f, quantified));
    return (function)bdd_addref(bdd_apply((BDD)f, (BDD)g, op == AND ? bddop_and : bddop_xor));
}

static size_t size(function f) { return (size_t)bdd_nodecount((BDD)f); }

static bddsmith_diagrams *store(function f, uint32_t vars) {
    bddsmith_diagrams *stored = NULL;
    check(bddsmith_from_buddy((BDD)f, vars, BDDSMITH_BDD, &stored));
    return stored;
}

static void release(function f) { bdd_delref((BDD)f); }

static void stop(void) {
    bdd_delref(quantified);
    bdd_gbc();
    /* The terminals, and two nodes for each variable, stay for good. */
    if (bdd_getnodenum() != 2 + 2 * bdd_varnum()) check(bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "BuDDy nodes leaked"));
    bdd_done();
}

const package buddy_package = {"buddy", start, load, apply, size, store, release, stop};
