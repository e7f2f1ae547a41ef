/* CUDD's BDDs. */
#include "cudd_manager.h"

static DdNode *variable(int var) { return Cudd_bddIthVar(manager, var); }
static F terminal(bool value) { return keep(value ? Cudd_ReadOne(manager) : Cudd_ReadLogicZero(manager)); }
static F ite(F f, F g, F h) { return keep(Cudd_bddIte(manager, node_of(f), node_of(g), node_of(h))); }
static F node(uint32_t var, F low, F high) { return ite((uintptr_t)variable((int)var), high, low); }

static uint32_t inspect(F f, F *low, F *high) {
    const F negation = f & 1;
    if (Cudd_IsConstant(node_of(f))) return negation ? BDDSMITH_IS_FALSE : BDDSMITH_IS_TRUE;
    *low = (uintptr_t)Cudd_E(node_of(f)) ^ negation;
    *high = (uintptr_t)Cudd_T(node_of(f)) ^ negation;
    return Cudd_NodeReadIndex(node_of(f));
}

static F not(F f) { return keep(Cudd_Not(node_of(f))); }
static F and(F f, F g) { return keep(Cudd_bddAnd(manager, node_of(f), node_of(g))); }
static F or(F f, F g) { return keep(Cudd_bddOr(manager, node_of(f), node_of(g))); }
static F xor(F f, F g) { return keep(Cudd_bddXor(manager, node_of(f), node_of(g))); }
static F compose(F f, int var, F g) { return keep(Cudd_bddCompose(manager, node_of(f), node_of(g), var)); }
static F permute(F f, int *vars, int *to, int count) { return renamed(Cudd_bddPermute, f, vars, to, count); }
static F simplify(F f, F care) { return keep(Cudd_bddRestrict(manager, node_of(f), node_of(care))); }

/* Each variable is true in it, unless there are `values`. */
static F cube_of(int *vars, int *values, int count) {
    DdNode *literals[count + 1];
    for (int i = 0; i < count; i++) literals[i] = variable(vars[i]);
    return keep(Cudd_bddComputeCube(manager, literals, values, count));
}

/* It releases the cube. */
static F with_cube(DdNode *(*operation)(DdManager *, DdNode *, DdNode *), F f, F cube) {
    const F result = keep(operation(manager, node_of(f), node_of(cube)));
    release(cube);
    return result;
}

static F exists(F f, int *vars, int count) { return with_cube(Cudd_bddExistAbstract, f, cube_of(vars, NULL, count)); }
static F forall(F f, int *vars, int count) { return with_cube(Cudd_bddUnivAbstract, f, cube_of(vars, NULL, count)); }
static F cofactor(F f, int *vars, int *values, int count) { return with_cube(Cudd_Cofactor, f, cube_of(vars, values, count)); }

static F and_exists(F f, F g, int *vars, int count) {
    const F cube = cube_of(vars, NULL, count);
    const F result = keep(Cudd_bddAndAbstract(manager, node_of(f), node_of(g), node_of(cube)));
    release(cube);
    return result;
}

static F vector_compose(F f, int *vars, F *images, int count) {
    DdNode *vector[Cudd_ReadSize(manager)];
    for (int var = 0; var < Cudd_ReadSize(manager); var++) vector[var] = variable(var);
    for (int i = 0; i < count; i++) vector[vars[i]] = node_of(images[i]);
    return keep(Cudd_bddVectorCompose(manager, node_of(f), vector));
}

/* With each variable of the state now exchanged for that of the next. */
static F swapped(F f) {
    const int pairs = Cudd_ReadSize(manager) / 2;
    DdNode *now[pairs], *next[pairs];
    for (int i = 0; i < pairs; i++) now[i] = variable(2 * i), next[i] = variable(2 * i + 1);
    return keep(Cudd_bddSwapVariables(manager, node_of(f), now, next, pairs));
}

/* It quantifies every second variable, from `first` on. */
static F product(F states, F relation, int first) {
    const int pairs = Cudd_ReadSize(manager) / 2;
    int vars[pairs];
    for (int i = 0; i < pairs; i++) vars[i] = 2 * i + first;
    return and_exists(states, relation, vars, pairs);
}

static F successors(F states, F relation) {
    const F reached = product(states, relation, 0), result = swapped(reached);
    release(reached);
    return result;
}

static F predecessors(F states, F relation) {
    const F targets = swapped(states), result = product(targets, relation, 1);
    release(targets);
    return result;
}

static char *count(F f) {
    int digits;
    DdApaNumber number = Cudd_ApaCountMinterm(manager, node_of(f), Cudd_ReadSize(manager), &digits);
    char *decimal = Cudd_ApaStringDecimal(digits, number);
    free(number);
    return decimal;
}

/* A 2, for a variable that does not matter, counts as true. */
static bool pick(F f, char *values) { return Cudd_bddPickOneCube(manager, node_of(f), values); }

static void cubes(F f) {
    char signs[Cudd_ReadSize(manager)];
    int *cube;
    double value;
    DdGen *generator = Cudd_FirstCube(manager, node_of(f), &cube, &value);
    for (; !Cudd_IsGenEmpty(generator); Cudd_NextCube(generator, &cube, &value)) {
        for (int var = 0; var < Cudd_ReadSize(manager); var++) signs[var] = (char)cube[var];
        bddsmith_cube(signs);
    }
    Cudd_GenFree(generator);
}

static F from_cubes(char **cubes, int count) {
    int signs[Cudd_ReadSize(manager)];
    F all = terminal(false);
    for (int i = 0; i < count; i++) {
        for (int var = 0; var < Cudd_ReadSize(manager); var++) signs[var] = cubes[i][var];
        const F more = with_cube(Cudd_bddOr, all, keep(Cudd_CubeArrayToBdd(manager, signs)));
        release(all);
        all = more;
    }
    return all;
}

int main(void) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = "CUDD", .kind = "bcdd", .negation = 1,
        .terminal = terminal, .node = node, .inspect = inspect, .read_order = read_order,
        .begin = begin, .end = end, .release = release,
        .op_not = not, .op_and = and, .op_or = or, .op_xor = xor, .op_ite = ite,
        .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = cofactor, .op_compose = compose, .op_vector_compose = vector_compose, .op_rename = permute,
        .op_simplify = simplify, .op_relnext = successors, .op_relprev = predecessors,
        .op_count_exactly = count, .op_support = support, .op_pick = pick, .op_cubes = cubes, .op_from_cubes = from_cubes,
        .op_reorder = reorder, .op_sift = sift, .op_collect = collect});
}
