/* CUDD's ADDs. */
#include "cudd_manager.h"

static F constant(double value) { return keep(Cudd_addConst(manager, value)); }
static double value(F f) { return Cudd_V(node_of(f)); }
static F variable(int var) { return keep(Cudd_addIthVar(manager, var)); }
static F ite(F f, F g, F h) { return keep(Cudd_addIte(manager, node_of(f), node_of(g), node_of(h))); }

static F node(uint32_t var, F low, F high) {
    const F test = variable((int)var), result = ite(test, high, low);
    release(test);
    return result;
}

static uint32_t inspect(F f, F *low, F *high) {
    if (Cudd_IsConstant(node_of(f))) return BDDSMITH_IS_CONSTANT;
    *low = (uintptr_t)Cudd_E(node_of(f));
    *high = (uintptr_t)Cudd_T(node_of(f));
    return Cudd_NodeReadIndex(node_of(f));
}

static F plus(F f, F g) { return keep(Cudd_addApply(manager, Cudd_addPlus, node_of(f), node_of(g))); }
static F times(F f, F g) { return keep(Cudd_addApply(manager, Cudd_addTimes, node_of(f), node_of(g))); }
static F minimum(F f, F g) { return keep(Cudd_addApply(manager, Cudd_addMinimum, node_of(f), node_of(g))); }
static F maximum(F f, F g) { return keep(Cudd_addApply(manager, Cudd_addMaximum, node_of(f), node_of(g))); }
static F compose(F f, int var, F g) { return keep(Cudd_addCompose(manager, node_of(f), node_of(g), var)); }
static F permute(F f, int *vars, int *to, int count) { return renamed(Cudd_addPermute, f, vars, to, count); }
static F simplify(F f, F care) { return keep(Cudd_addRestrict(manager, node_of(f), node_of(care))); }

/* Each variable is true in the cube, unless there are `values`. */
static F with_cube(DdNode *(*operation)(DdManager *, DdNode *, DdNode *), F f, int *vars, int *values, int count) {
    DdNode *literals[count + 1];
    for (int i = 0; i < count; i++) literals[i] = node_of(variable(vars[i]));
    const F cube = keep(Cudd_addComputeCube(manager, literals, values, count));
    const F result = keep(operation(manager, node_of(f), node_of(cube)));
    for (int i = 0; i < count; i++) release((uintptr_t)literals[i]);
    release(cube);
    return result;
}

static F sum(F f, int *vars, int count) { return with_cube(Cudd_addExistAbstract, f, vars, NULL, count); }
static F cofactor(F f, int *vars, int *values, int count) { return with_cube(Cudd_Cofactor, f, vars, values, count); }

static F vector_compose(F f, int *vars, F *images, int count) {
    const int all = Cudd_ReadSize(manager);
    DdNode *variables[all], *vector[all];
    for (int var = 0; var < all; var++) vector[var] = variables[var] = node_of(variable(var));
    for (int i = 0; i < count; i++) vector[vars[i]] = node_of(images[i]);
    const F result = keep(Cudd_addVectorCompose(manager, node_of(f), vector));
    for (int var = 0; var < all; var++) release((uintptr_t)variables[var]);
    return result;
}

int main(void) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = "CUDD ADD", .kind = "add",
        .constant = constant, .value = value, .node = node, .inspect = inspect, .read_order = read_order,
        .begin = begin, .end = end, .release = release,
        .op_plus = plus, .op_times = times, .op_min = minimum, .op_max = maximum, .op_sum = sum, .op_ite = ite,
        .op_restrict = cofactor, .op_compose = compose, .op_vector_compose = vector_compose, .op_rename = permute,
        .op_simplify = simplify, .op_support = support, .op_reorder = reorder, .op_sift = sift, .op_collect = collect});
}
