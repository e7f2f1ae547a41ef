/* CUDD's BDDs. Each case gets a new manager with small tables, so that it collects and grows often. */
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

static void release(F f) { Cudd_RecursiveDeref(m, N(f)); }
static void begin(uint32_t vars) { m = Cudd_Init(vars, 0, 4, 256, 0); }

static void end(void) {
    if (Cudd_CheckZeroRef(m) || Cudd_DebugCheck(m)) bddsmith_error("the manager is inconsistent, or leaks nodes");
    Cudd_Quit(m);
}

static F terminal(bool value) { return keep(value ? Cudd_ReadOne(m) : Cudd_ReadLogicZero(m)); }
static F ite(F f, F g, F h) { return keep(Cudd_bddIte(m, N(f), N(g), N(h))); }
static F node(uint32_t var, F low, F high) { return ite((uintptr_t)Cudd_bddIthVar(m, (int)var), high, low); }

static uint32_t inspect(F f, F *low, F *high) {
    if (Cudd_IsConstant(N(f))) return f & 1 ? BDDSMITH_IS_FALSE : BDDSMITH_IS_TRUE;
    *low = (uintptr_t)Cudd_E(N(f)) ^ (f & 1), *high = (uintptr_t)Cudd_T(N(f)) ^ (f & 1);
    return Cudd_NodeReadIndex(N(f));
}

static F not(F f) { return keep(Cudd_Not(N(f))); }
static F and(F f, F g) { return keep(Cudd_bddAnd(m, N(f), N(g))); }
static F or(F f, F g) { return keep(Cudd_bddOr(m, N(f), N(g))); }
static F xor(F f, F g) { return keep(Cudd_bddXor(m, N(f), N(g))); }
static F compose(F f, int var, F g) { return keep(Cudd_bddCompose(m, N(f), N(g), var)); }

/* Each variable is true in it, unless there are `values`. */
static F cube(int *vars, int *values, int count) {
    DdNode *literals[count + 1];
    for (int i = 0; i < count; i++) literals[i] = Cudd_bddIthVar(m, vars[i]);
    return keep(Cudd_bddComputeCube(m, literals, values, count));
}

#define WITH_CUBE(values, call) F c = cube(vars, values, count), result = keep(call); release(c); return result

static F exists(F f, int *vars, int count) { WITH_CUBE(NULL, Cudd_bddExistAbstract(m, N(f), N(c))); }
static F forall(F f, int *vars, int count) { WITH_CUBE(NULL, Cudd_bddUnivAbstract(m, N(f), N(c))); }
static F and_exists(F f, F g, int *vars, int count) { WITH_CUBE(NULL, Cudd_bddAndAbstract(m, N(f), N(g), N(c))); }
static F cofactor(F f, int *vars, int *values, int count) { WITH_CUBE(values, Cudd_Cofactor(m, N(f), N(c))); }

static F permute(F f, int *vars, int *to, int count) {
    int names[Cudd_ReadSize(m)];
    for (int var = 0; var < Cudd_ReadSize(m); var++) names[var] = var;
    for (int i = 0; i < count; i++) names[vars[i]] = to[i];
    return keep(Cudd_bddPermute(m, N(f), names));
}

static void reorder(int *order) { if (!Cudd_ShuffleHeap(m, order)) keep(NULL); }

static char *count(F f) {
    int digits;
    DdApaNumber number = Cudd_ApaCountMinterm(m, N(f), Cudd_ReadSize(m), &digits);
    char *decimal = Cudd_ApaStringDecimal(digits, number);
    free(number);
    return decimal;
}

static void support(F f, char *is_needed) {
    int *vars, count = Cudd_SupportIndices(m, N(f), &vars);
    for (int i = 0; i < count; i++) is_needed[vars[i]] = 1;
    free(vars);
}

/* A 2, for a variable that does not matter, counts as true. */
static bool pick(F f, char *values) { return Cudd_bddPickOneCube(m, N(f), values); }

int main(void) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = "CUDD", .kind = "bcdd", .negation = 1, .terminal = terminal, .node = node, .inspect = inspect,
        .begin = begin, .end = end, .release = release, .op_not = not, .op_and = and, .op_or = or, .op_xor = xor,
        .op_ite = ite, .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = cofactor, .op_compose = compose, .op_rename = permute, .op_reorder = reorder,
        .op_count_exactly = count, .op_support = support, .op_pick = pick});
}
