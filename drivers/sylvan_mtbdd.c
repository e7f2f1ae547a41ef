/* Sylvan's MTBDDs with doubles, on one worker. */
#include "sylvan_manager.h"

static F constant(double value) { return keep(mtbdd_double(value)); }
static double value(F f) { return mtbdd_getdouble(f); }

static uint32_t inspect(F f, F *low, F *high) {
    if (mtbdd_isleaf(f)) return BDDSMITH_IS_CONSTANT;
    *low = mtbdd_getlow(f);
    *high = mtbdd_gethigh(f);
    return mtbdd_getvar(f);
}

static F plus(F f, F g) { return keep(mtbdd_plus(f, g)); }
static F times(F f, F g) { return keep(mtbdd_times(f, g)); }
static F minimum(F f, F g) { return keep(mtbdd_min(f, g)); }
static F maximum(F f, F g) { return keep(mtbdd_max(f, g)); }

static F sum(F f, int *vars, int count) {
    const F cube = cube_of(vars, NULL, count);
    return in_place_of(cube, mtbdd_abstract_plus(f, cube));
}

/* Sylvan wants a condition as a BDD, and not with the numbers 0 and 1. */
static F condition_of(F f) { return keep(mtbdd_threshold_double(f, 1)); }

static F ite(F f, F g, F h) {
    const F condition = condition_of(f);
    const F result = mtbdd_ite(condition, g, h);
    return in_place_of(condition, result);
}

static F composed(F f, F map) { return in_place_of(map, mtbdd_compose(f, map)); }
static F permute(F f, int *vars, int *to, int count) { return composed(f, map_to_variables(vars, to, count)); }

static F cofactor(F f, int *vars, int *values, int count) {
    F map = keep(mtbdd_false);
    for (int i = 0; i < count; i++) map = map_with(map, vars[i], keep(values[i] ? mtbdd_true : mtbdd_false));
    return composed(f, map);
}

static F vector_compose(F f, int *vars, F *images, int count) {
    F map = keep(mtbdd_false);
    for (int i = 0; i < count; i++) map = map_with(map, vars[i], condition_of(images[i]));
    return composed(f, map);
}

static F compose(F f, int var, F g) { return vector_compose(f, &var, &g, 1); }

int main(int arguments, char **args) {
    (void)arguments;
    return drive(&(bddsmith_driver){
        .name = "Sylvan MTBDD", .kind = "add",
        .constant = constant, .value = value, .node = node, .inspect = inspect, .begin = begin, .release = release,
        .op_plus = plus, .op_times = times, .op_min = minimum, .op_max = maximum, .op_sum = sum, .op_ite = ite,
        .op_restrict = cofactor, .op_compose = compose, .op_vector_compose = vector_compose, .op_rename = permute,
        .op_support = support, .op_reload = reload, .op_collect = collect}, args);
}
