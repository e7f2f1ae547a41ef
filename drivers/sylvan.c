/* Sylvan's BDDs: `sylvan_driver [WORKERS]`. */
#include "sylvan_manager.h"

static F edge_to(const F *built, int edge) { return edge < 0 ? sylvan_not(built[~edge]) : built[edge]; }

/* The stack of references is Sylvan's way to protect what a function is building. */
static F load(const bddsmith_operand *operand) {
    F *built = malloc((size_t)operand->size * sizeof *built);
    if (!built) return bddsmith_skip("there is no memory for the operand");
    built[0] = mtbdd_true;
    for (int place = 1; place < operand->size; place++) {
        const bddsmith_operand_node next = operand->nodes[place];
        built[place] = mtbdd_refs_push(mtbdd_makenode((uint32_t)next.var, edge_to(built, next.low), edge_to(built, next.high)));
    }
    const F root = keep(edge_to(built, operand->root));
    mtbdd_refs_pop(operand->size - 1);
    free(built);
    return root;
}

static uint32_t inspect(F f, F *low, F *high) {
    if (mtbdd_isleaf(f)) return f == mtbdd_true ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    *low = mtbdd_getlow(f);
    *high = mtbdd_gethigh(f);
    return mtbdd_getvar(f);
}

static F not(F f) { return keep(sylvan_not(f)); }
static F and(F f, F g) { return keep(sylvan_and(f, g)); }
static F or(F f, F g) { return keep(sylvan_or(f, g)); }
static F xor(F f, F g) { return keep(sylvan_xor(f, g)); }
static F diff(F f, F g) { return keep(sylvan_diff(f, g)); }
static F ite(F f, F g, F h) { return keep(sylvan_ite(f, g, h)); }
static F simplify(F f, F care) { return keep(sylvan_restrict(f, care)); }

static F exists(F f, int *vars, int count) {
    const F cube = cube_of(vars, NULL, count);
    return in_place_of(cube, sylvan_exists(f, cube));
}

static F forall(F f, int *vars, int count) {
    const F cube = cube_of(vars, NULL, count);
    return in_place_of(cube, sylvan_forall(f, cube));
}

static F and_exists(F f, F g, int *vars, int count) {
    const F cube = cube_of(vars, NULL, count);
    return in_place_of(cube, sylvan_and_exists(f, g, cube));
}

static F cofactor(F f, int *vars, int *values, int count) {
    const F cube = cube_of(vars, values, count);
    return in_place_of(cube, sylvan_constrain(f, cube));
}

static F successors(F states, F relation) {
    const F all = cube_of(NULL, NULL, var_count);
    return in_place_of(all, sylvan_relnext(states, relation, all));
}

static F predecessors(F states, F relation) {
    const F all = cube_of(NULL, NULL, var_count);
    return in_place_of(all, sylvan_relprev(relation, states, all));
}

static F vector_compose(F f, int *vars, F *images, int count) {
    F map = keep(mtbdd_false);
    for (int i = 0; i < count; i++) map = map_with(map, vars[i], keep(images[i]));
    return in_place_of(map, sylvan_compose(f, map));
}

static F compose(F f, int var, F g) { return vector_compose(f, &var, &g, 1); }

static F permute(F f, int *vars, int *to, int count) {
    const F map = map_to_variables(vars, to, count);
    return in_place_of(map, sylvan_compose(f, map));
}

/* Sylvan has two counts. The quicker one is timed, and the tests take turns. */
static double count(F f) {
    if (bddsmith_timed_size() || var_count % 2) return mtbdd_satcount(f, (size_t)var_count);
    const F all = cube_of(NULL, NULL, var_count);
    const double count = sylvan_satcount(f, all);
    release(all);
    return count;
}

static bool pick(F f, char *values) {
    const F all = cube_of(NULL, NULL, var_count);
    const bool is_found = sylvan_sat_one(f, all, (uint8_t *)values);
    release(all);
    return is_found;
}

static void cubes(F f) {
    const F all = cube_of(NULL, NULL, var_count);
    uint8_t cube[var_count];
    for (F leaf = mtbdd_enum_first(f, all, cube, NULL); leaf != mtbdd_false; leaf = mtbdd_enum_next(f, all, cube, NULL))
        bddsmith_cube((char *)cube);
    release(all);
}

static F from_cubes(char **cubes, int count) {
    const F all = cube_of(NULL, NULL, var_count);
    F any = keep(mtbdd_false);
    for (int i = 0; i < count; i++) any = in_place_of(any, sylvan_union_cube(any, all, (uint8_t *)cubes[i]));
    release(all);
    return any;
}

int main(int arguments, char **args) {
    (void)arguments;
    return drive(&(bddsmith_driver){
        .name = "Sylvan", .kind = "bcdd", .negation = mtbdd_complement,
        .load = load, .inspect = inspect, .begin = begin, .release = release,
        .op_not = not, .op_and = and, .op_or = or, .op_xor = xor, .op_diff = diff, .op_ite = ite,
        .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = cofactor, .op_compose = compose, .op_vector_compose = vector_compose, .op_rename = permute,
        .op_simplify = simplify, .op_relnext = successors, .op_relprev = predecessors,
        .op_count = count, .op_support = support, .op_pick = pick, .op_cubes = cubes, .op_from_cubes = from_cubes,
        .op_reload = reload, .op_collect = collect}, args);
}
