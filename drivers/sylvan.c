/* Sylvan. One manager serves all cases, and its table is small enough to be collected often. */
#include <bddsmith/driver.h>
#include <sylvan.h>

typedef bddsmith_fn F;

static int status, var_count;

static F keep(F f) { return mtbdd_ref(f); }
static void release(F f) { mtbdd_deref(f); }
static void begin(uint32_t vars) { var_count = (int)vars; }
static F terminal(bool value) { return value ? mtbdd_true : mtbdd_false; }
static F node(uint32_t var, F low, F high) { return keep(mtbdd_makenode(var, low, high)); }

static uint32_t inspect(F f, F *low, F *high) {
    if (mtbdd_isleaf(f)) return f == mtbdd_true ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    *low = mtbdd_getlow(f), *high = mtbdd_gethigh(f);
    return mtbdd_getvar(f);
}

static F not(F f) { return keep(sylvan_not(f)); }
static F and(F f, F g) { return keep(sylvan_and(f, g)); }
static F or(F f, F g) { return keep(sylvan_or(f, g)); }
static F xor(F f, F g) { return keep(sylvan_xor(f, g)); }
static F ite(F f, F g, F h) { return keep(sylvan_ite(f, g, h)); }

/* Of the first variables if `vars` is NULL. Each is true in it, unless there are `values`. */
static F cube(int *vars, int *values, int count) {
    F all = mtbdd_true;
    while (count--) {
        F literal = node((uint32_t)(vars ? vars[count] : count), mtbdd_false, mtbdd_true);
        F more = and(all, values && !values[count] ? sylvan_not(literal) : literal);
        release(literal), release(all);
        all = more;
    }
    return all;
}

#define WITH_CUBE(values, call) F c = cube(vars, values, count), result = keep(call); release(c); return result

static F exists(F f, int *vars, int count) { WITH_CUBE(NULL, sylvan_exists(f, c)); }
static F forall(F f, int *vars, int count) { WITH_CUBE(NULL, sylvan_forall(f, c)); }
static F and_exists(F f, F g, int *vars, int count) { WITH_CUBE(NULL, sylvan_and_exists(f, g, c)); }
static F cofactor(F f, int *vars, int *values, int count) { WITH_CUBE(values, sylvan_constrain(f, c)); }

/* With the functions `images`, or else with the variables `to`. */
static F substitute(F f, int *vars, F *images, int *to, int count) {
    F map = mtbdd_false;
    for (int i = 0; i < count; i++) {
        F image = images ? keep(images[i]) : node((uint32_t)to[i], mtbdd_false, mtbdd_true);
        F larger = keep(mtbdd_map_add(map, (uint32_t)vars[i], image));
        release(image), release(map);
        map = larger;
    }
    F result = keep(sylvan_compose(f, map));
    release(map);
    return result;
}

static F compose(F f, int var, F g) { return substitute(f, &var, &g, NULL, 1); }
static F permute(F f, int *vars, int *to, int count) { return substitute(f, vars, NULL, to, count); }

static double count(F f) {
    F all = cube(NULL, NULL, var_count);
    double count = sylvan_satcount(f, all);
    release(all);
    return count;
}

static void support(F f, char *is_needed) {
    for (F set = mtbdd_support(f); !mtbdd_isleaf(set); set = mtbdd_gethigh(set)) is_needed[mtbdd_getvar(set)] = 1;
}

static bool pick(F f, char *values) {
    F all = cube(NULL, NULL, var_count);
    bool is_found = sylvan_sat_one(f, all, (uint8_t *)values);
    release(all);
    return is_found;
}

static void drive(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf, void *context) {
    (void)worker, (void)task, (void)trace, (void)leaf, (void)context;
    status = bddsmith_drive(&(bddsmith_driver){
        .name = "Sylvan", .kind = "bcdd", .negation = mtbdd_complement, .terminal = terminal, .node = node,
        .inspect = inspect, .begin = begin, .release = release, .op_not = not, .op_and = and, .op_or = or,
        .op_xor = xor, .op_ite = ite, .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = cofactor, .op_compose = compose, .op_rename = permute, .op_count = count,
        .op_support = support, .op_pick = pick});
}

int main(void) {
    lace_start(1, 0);
    sylvan_set_sizes(1 << 16, 1 << 24, 1 << 14, 1 << 16);
    sylvan_init_package();
    sylvan_init_mtbdd();
    /* Only a worker may make nodes. Enumerating the one path of true runs `drive` on one. */
    mtbdd_enum_par(mtbdd_true, drive, NULL);
    return status;
}
