/* BuDDy. It cannot drop variables, so it starts anew for each case. */
#include <bdd.h>
#include <bddsmith/driver.h>

typedef bddsmith_fn F;

/* BuDDy's manual asks for a table that holds the work, and has a cache of a tenth of it in its examples. */
enum { SLOTS_FOR_A_NODE = 4, NODES_FOR_A_CACHE_SLOT = 10, LEAST_TIMED_TABLE = 10000 };

static void on_error(int code) { (code == BDD_MEMORY ? bddsmith_skip : bddsmith_error)(bdd_errstring(code)); }
static F keep(BDD f) { return (F)bdd_addref(f); }
static void release(F f) { bdd_delref((BDD)f); }

/* A test gets a small table, so that BuDDy collects and grows often. */
static void begin(uint32_t vars) {
    const int table = SLOTS_FOR_A_NODE * (int)bddsmith_timed_size() + LEAST_TIMED_TABLE;
    if (bddsmith_timed_size()) bdd_init(table, table / NODES_FOR_A_CACHE_SLOT);
    else bdd_init(2 * (int)vars + 200, 500);
    bdd_error_hook(on_error);
    bdd_gbc_hook(NULL);
    bdd_reorder_hook(NULL);
    bdd_setvarnum((int)vars);
}

static F terminal(bool value) { return value; }
static F ite(F f, F g, F h) { return keep(bdd_ite((BDD)f, (BDD)g, (BDD)h)); }
static F node(uint32_t var, F low, F high) { return ite((F)bdd_ithvar((int)var), high, low); }

static uint32_t inspect(F f, F *low, F *high) {
    if (f < 2) return f ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    *low = (F)bdd_low((BDD)f);
    *high = (F)bdd_high((BDD)f);
    return (uint32_t)bdd_var((BDD)f);
}

static void read_order(int *order) {
    for (int level = 0; level < bdd_varnum(); level++) order[level] = bdd_level2var(level);
}

static F not(F f) { return keep(bdd_not((BDD)f)); }
static F and(F f, F g) { return keep(bdd_and((BDD)f, (BDD)g)); }
static F or(F f, F g) { return keep(bdd_or((BDD)f, (BDD)g)); }
static F xor(F f, F g) { return keep(bdd_xor((BDD)f, (BDD)g)); }
static F diff(F f, F g) { return keep(bdd_apply((BDD)f, (BDD)g, bddop_diff)); }
static F compose(F f, int var, F g) { return keep(bdd_compose((BDD)f, (BDD)g, var)); }
static F simplify(F f, F care) { return keep(bdd_simplify((BDD)f, (BDD)care)); }
static double count(F f) { return bdd_satcount((BDD)f); }

/* Keeps a result, and releases what was made for it. */
static F in_place_of(F made, BDD result) {
    keep(result);
    release(made);
    return (F)result;
}

static F with_literal(F cube, int var, bool value) {
    return in_place_of(cube, bdd_and((BDD)cube, value ? bdd_ithvar(var) : bdd_nithvar(var)));
}

/* Each variable is true in it, unless there are `values`. */
static F cube_of(int *vars, int *values, int count) {
    F cube = terminal(true);
    while (count--) cube = with_literal(cube, vars[count], !values || values[count]);
    return cube;
}

/* It releases the cube. */
static F with_cube(BDD (*operation)(BDD, BDD), F f, F cube) { return in_place_of(cube, operation((BDD)f, (BDD)cube)); }

static F exists(F f, int *vars, int count) { return with_cube(bdd_exist, f, cube_of(vars, NULL, count)); }
static F forall(F f, int *vars, int count) { return with_cube(bdd_forall, f, cube_of(vars, NULL, count)); }
static F cofactor(F f, int *vars, int *values, int count) { return with_cube(bdd_restrict, f, cube_of(vars, values, count)); }

static F and_exists(F f, F g, int *vars, int count) {
    const F cube = cube_of(vars, NULL, count);
    return in_place_of(cube, bdd_appex((BDD)f, (BDD)g, bddop_and, (BDD)cube));
}

static F replace(F f, int *vars, int *to, int count) {
    bddPair *pairs = bdd_newpair();
    bdd_setpairs(pairs, vars, to, count);
    const F result = keep(bdd_replace((BDD)f, pairs));
    bdd_freepair(pairs);
    return result;
}

static F vector_compose(F f, int *vars, F *images, int count) {
    bddPair *pairs = bdd_newpair();
    for (int i = 0; i < count; i++) bdd_setbddpair(pairs, vars[i], (BDD)images[i]);
    const F result = keep(bdd_veccompose((BDD)f, pairs));
    bdd_freepair(pairs);
    return result;
}

static F image(F states, F relation, bool is_forward) {
    const int pairs = bdd_varnum() / 2;
    int now[pairs], next[pairs];
    for (int i = 0; i < pairs; i++) now[i] = 2 * i, next[i] = 2 * i + 1;
    const F half = is_forward ? and_exists(states, relation, now, pairs) : replace(states, now, next, pairs);
    const F result = is_forward ? replace(half, next, now, pairs) : and_exists(half, relation, next, pairs);
    release(half);
    return result;
}

static F successors(F states, F relation) { return image(states, relation, true); }
static F predecessors(F states, F relation) { return image(states, relation, false); }

static void support(F f, char *is_needed) {
    for (BDD set = bdd_support((BDD)f); set > 1; set = bdd_high(set)) is_needed[bdd_var(set)] = 1;
}

static bool pick(F f, char *values) {
    BDD path = bdd_satone((BDD)f);
    while (path > 1) {
        const bool value = bdd_low(path) == 0;
        values[bdd_var(path)] = value;
        path = value ? bdd_high(path) : bdd_low(path);
    }
    return path;
}

static void take_cube(char *cube, int vars) {
    (void)vars;
    bddsmith_cube(cube);
}

static void cubes(F f) { bdd_allsat((BDD)f, take_cube); }

static F from_cubes(char **cubes, int count) {
    F any = terminal(false);
    for (int i = 0; i < count; i++) {
        F cube = terminal(true);
        for (int var = bdd_varnum(); var--;)
            if (cubes[i][var] < 2) cube = with_literal(cube, var, cubes[i][var]);
        any = in_place_of(any, bdd_or((BDD)any, (BDD)cube));
        release(cube);
    }
    return any;
}

static F reload(F f) {
    FILE *file = tmpfile();
    BDD loaded = 0;
    if (!file) return bddsmith_skip("there is no room for a file");
    if (bdd_save(file, (BDD)f) || fseek(file, 0, SEEK_SET) || bdd_load(file, &loaded)) bddsmith_error("it did not load");
    fclose(file);
    return keep(loaded);
}

/* BuDDy sifts only blocks of variables, and sets an order only without any. Its own way to make them needs the first order. */
static void sift(void) {
    if (bddsmith_timed_size()) bdd_varblockall();
    for (int level = 0; !bddsmith_timed_size() && level < bdd_varnum(); level++)
        bdd_intaddvarblock(bdd_level2var(level), bdd_level2var(level), BDD_REORDER_FIXED);
    bdd_reorder(BDD_REORDER_SIFT);
    bdd_clrvarblocks();
}

int main(void) {
    /* BuDDy takes seconds to set an order of a thousand variables. */
    static const bddsmith_op_limit limits[] = {{"reorder", 300, 0}, {NULL, 0, 0}};
    return bddsmith_drive(&(bddsmith_driver){
        .name = "BuDDy", .version = bdd_versionstr(), .limits = limits,
        .terminal = terminal, .node = node, .inspect = inspect, .read_order = read_order,
        .begin = begin, .end = bdd_done, .release = release,
        .op_not = not, .op_and = and, .op_or = or, .op_xor = xor, .op_diff = diff, .op_ite = ite,
        .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = cofactor, .op_compose = compose, .op_vector_compose = vector_compose, .op_rename = replace,
        .op_simplify = simplify, .op_relnext = successors, .op_relprev = predecessors,
        .op_count = count, .op_support = support, .op_pick = pick, .op_cubes = cubes, .op_from_cubes = from_cubes,
        .op_reload = reload, .op_reorder = bdd_setvarorder, .op_sift = sift, .op_collect = bdd_gbc});
}
