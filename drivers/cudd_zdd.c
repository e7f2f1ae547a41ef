/* CUDD's ZDDs. A family of sets is the function that is true on just those sets of variables. */
#include <bddsmith/driver.h>
#include <cudd.h>

typedef bddsmith_fn F;
#define N(f) ((DdNode *)(uintptr_t)(f))

static DdManager *m;

static F keep(DdNode *node) {
    if (!node) return (Cudd_ReadErrorCode(m) == CUDD_MEMORY_OUT ? bddsmith_skip : bddsmith_error)("CUDD gave NULL");
    Cudd_Ref(node);
    return (uintptr_t)node;
}

static void release(F f) { Cudd_RecursiveDerefZdd(m, N(f)); }
static void begin(uint32_t vars) { m = Cudd_Init(0, vars, 4, 256, 0); }

static void end(void) {
    if (Cudd_CheckZeroRef(m)) bddsmith_error("nodes are still referenced");
    Cudd_Quit(m);
}

static F not(F f) { return keep(Cudd_zddDiff(m, Cudd_ReadZddOne(m, 0), N(f))); }
static F and(F f, F g) { return keep(Cudd_zddIntersect(m, N(f), N(g))); }
static F or(F f, F g) { return keep(Cudd_zddUnion(m, N(f), N(g))); }
static F ite(F f, F g, F h) { return keep(Cudd_zddIte(m, N(f), N(g), N(h))); }
static F terminal(bool value) { return keep(value ? Cudd_ReadOne(m) : Cudd_ReadZero(m)); }

static F node(uint32_t var, F low, F high) {
    F with_var = keep(Cudd_zddChange(m, N(high), (int)var)), result = or(low, with_var);
    release(with_var);
    return result;
}

static uint32_t inspect(F f, F *low, F *high) {
    if (Cudd_IsConstant(N(f))) return N(f) == Cudd_ReadOne(m) ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    *low = (uintptr_t)Cudd_E(N(f)), *high = (uintptr_t)Cudd_T(N(f));
    return Cudd_NodeReadIndex(N(f));
}

static F xor(F f, F g) {
    F not_g = not(g), result = ite(f, not_g, g);
    release(not_g);
    return result;
}

static F cofactor(F f, int *vars, int *values, int count) {
    keep(N(f));
    for (int i = 0; i < count; i++) {
        F half = keep((values[i] ? Cudd_zddSubset1 : Cudd_zddSubset0)(m, N(f), vars[i]));
        release(f);
        f = node((uint32_t)vars[i], half, half);
        release(half);
    }
    return f;
}

static void reorder(int *order) { if (!Cudd_zddShuffleHeap(m, order)) keep(NULL); }
static double count(F f) { return Cudd_zddCountDouble(m, N(f)); }

int main(void) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = "CUDD ZDD", .kind = "zdd", .terminal = terminal, .node = node, .inspect = inspect, .begin = begin,
        .end = end, .release = release, .op_not = not, .op_and = and, .op_or = or, .op_xor = xor, .op_ite = ite,
        .op_restrict = cofactor, .op_reorder = reorder, .op_count = count});
}
