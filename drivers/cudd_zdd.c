/* CUDD's ZDDs. A family of sets is the function that is true on just those sets of variables. */
#include "cudd_manager.h"

static void begin_zdd(uint32_t vars) {
    start(0, vars);
    if (reorders_by_itself(vars)) Cudd_AutodynEnableZdd(manager, CUDD_REORDER_SIFT);
}

static void release_zdd(F f) { Cudd_RecursiveDerefZdd(manager, node_of(f)); }

static F not(F f) { return keep(Cudd_zddDiff(manager, Cudd_ReadZddOne(manager, 0), node_of(f))); }
static F and(F f, F g) { return keep(Cudd_zddIntersect(manager, node_of(f), node_of(g))); }
static F or(F f, F g) { return keep(Cudd_zddUnion(manager, node_of(f), node_of(g))); }
static F diff(F f, F g) { return keep(Cudd_zddDiff(manager, node_of(f), node_of(g))); }
static F ite(F f, F g, F h) { return keep(Cudd_zddIte(manager, node_of(f), node_of(g), node_of(h))); }
static F onset(F f, int var) { return keep(Cudd_zddSubset1(manager, node_of(f), var)); }
static F offset(F f, int var) { return keep(Cudd_zddSubset0(manager, node_of(f), var)); }
static F change(F f, int var) { return keep(Cudd_zddChange(manager, node_of(f), var)); }
static F join(F f, F g) { return keep(Cudd_zddUnateProduct(manager, node_of(f), node_of(g))); }
static F divide(F f, F g) { return keep(Cudd_zddDivide(manager, node_of(f), node_of(g))); }
static double count(F f) { return Cudd_zddCountDouble(manager, node_of(f)); }

static F terminal(bool value) { return keep(value ? Cudd_ReadOne(manager) : Cudd_ReadZero(manager)); }

static F node(uint32_t var, F low, F high) {
    const F with_var = change(high, (int)var), result = or(low, with_var);
    release_zdd(with_var);
    return result;
}

static uint32_t inspect(F f, F *low, F *high) {
    if (Cudd_IsConstant(node_of(f))) return node_of(f) == Cudd_ReadOne(manager) ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    *low = (uintptr_t)Cudd_E(node_of(f));
    *high = (uintptr_t)Cudd_T(node_of(f));
    return Cudd_NodeReadIndex(node_of(f));
}

static F xor(F f, F g) {
    const F not_g = not(g), result = ite(f, not_g, g);
    release_zdd(not_g);
    return result;
}

static F cofactor(F f, int *vars, int *values, int count) {
    keep(node_of(f));
    for (int i = 0; i < count; i++) {
        const F half = values[i] ? onset(f, vars[i]) : offset(f, vars[i]);
        release_zdd(f);
        f = node((uint32_t)vars[i], half, half);
        release_zdd(half);
    }
    return f;
}

/* On a path, a 2 stands for a variable that it skips, and which the set therefore lacks. */
static void cubes(F f) {
    char signs[Cudd_ReadZddSize(manager)];
    int *path;
    DdGen *generator = Cudd_zddFirstPath(manager, node_of(f), &path);
    for (; !Cudd_IsGenEmpty(generator); Cudd_zddNextPath(generator, &path)) {
        for (int var = 0; var < Cudd_ReadZddSize(manager); var++) signs[var] = path[var] == 1;
        bddsmith_cube(signs);
    }
    Cudd_GenFree(generator);
}

static void reorder_zdd(int *order) { check(Cudd_zddShuffleHeap(manager, order)); }
static void sift_zdd(void) { check(Cudd_zddReduceHeap(manager, CUDD_REORDER_SIFT, 0)); }

static void read_zdd_order(int *order) {
    for (int level = 0; level < Cudd_ReadZddSize(manager); level++) order[level] = Cudd_ReadInvPermZdd(manager, level);
}

int main(void) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = "CUDD ZDD", .kind = "zdd",
        .terminal = terminal, .node = node, .inspect = inspect, .read_order = read_zdd_order,
        .begin = begin_zdd, .end = end, .release = release_zdd,
        .op_not = not, .op_and = and, .op_or = or, .op_xor = xor, .op_diff = diff, .op_ite = ite, .op_restrict = cofactor,
        .op_onset = onset, .op_offset = offset, .op_change = change, .op_join = join, .op_divide = divide,
        .op_count = count, .op_cubes = cubes, .op_reorder = reorder_zdd, .op_sift = sift_zdd, .op_collect = collect});
}
