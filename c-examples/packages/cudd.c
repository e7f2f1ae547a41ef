#include <bddsmith/cudd.h>

#include "package.h"

static DdManager *manager;
static DdNode *quantified;

static DdNode *node(function f) { return (DdNode *)(uintptr_t)f; }

static function keep(DdNode *result) {
    if (!result) check(bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "CUDD is out of memory"));
    Cudd_Ref(result);
    return (uintptr_t)result;
}

static void release(function f) { Cudd_RecursiveDeref(manager, node(f)); }

static void start(uint32_t vars, size_t nodes) {
    (void)nodes; /* CUDD grows as it goes. */
    manager = Cudd_Init(vars, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0);
    DdNode *upper = Cudd_bddIthVar(manager, (int)vars / 4), *lower = Cudd_bddIthVar(manager, (int)vars / 2);
    quantified = node(keep(Cudd_bddAnd(manager, upper, lower)));
}

static function load(const bddsmith_diagram *diagram) {
    DdNode *loaded = NULL;
    check(bddsmith_to_cudd(manager, diagram, &loaded));
    return (uintptr_t)loaded;
}

static function apply(operation op, function f, function g) {
    if (op == EXISTS) return keep(Cudd_bddExistAbstract(manager, node(f), quantified));
    return keep((op == AND ? Cudd_bddAnd : Cudd_bddXor)(manager, node(f), node(g)));
}

static size_t size(function f) { return (size_t)Cudd_DagSize(node(f)); }

static void stop(void) {
    Cudd_RecursiveDeref(manager, quantified);
    if (Cudd_CheckZeroRef(manager)) check(bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "CUDD nodes leaked"));
    Cudd_Quit(manager);
}

const package cudd_package = {"cudd", start, load, apply, size, release, stop};
