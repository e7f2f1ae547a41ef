/* BuDDy. It cannot drop variables, so it starts anew for each case, with a small table. */
#include <bdd.h>
#include <bddsmith/driver.h>

typedef bddsmith_fn F;

static void on_error(int code) { (code == BDD_MEMORY ? bddsmith_skip : bddsmith_error)(bdd_errstring(code)); }
static F keep(BDD f) { return (F)bdd_addref(f); }
static void release(F f) { bdd_delref((BDD)f); }

static void begin(uint32_t vars) {
    bdd_init(2 * (int)vars + 200, 500);
    bdd_error_hook(on_error);
    bdd_gbc_hook(NULL);
    bdd_setvarnum((int)vars);
}

static F terminal(bool value) { return value; }
static F ite(F f, F g, F h) { return keep(bdd_ite((BDD)f, (BDD)g, (BDD)h)); }
static F node(uint32_t var, F low, F high) { return ite((F)bdd_ithvar((int)var), high, low); }

static uint32_t inspect(F f, F *low, F *high) {
    if (f < 2) return f ? BDDSMITH_IS_TRUE : BDDSMITH_IS_FALSE;
    *low = (F)bdd_low((BDD)f), *high = (F)bdd_high((BDD)f);
    return (uint32_t)bdd_var((BDD)f);
}

static F not(F f) { return keep(bdd_not((BDD)f)); }
static F and(F f, F g) { return keep(bdd_and((BDD)f, (BDD)g)); }
static F or(F f, F g) { return keep(bdd_or((BDD)f, (BDD)g)); }
static F xor(F f, F g) { return keep(bdd_xor((BDD)f, (BDD)g)); }
static F compose(F f, int var, F g) { return keep(bdd_compose((BDD)f, (BDD)g, var)); }

/* Each variable is true in it, unless there are `values`. */
static BDD cube(int *vars, int *values, int count) {
    F all = 1;
    while (count--) {
        F more = and(all, (F)(values && !values[count] ? bdd_nithvar : bdd_ithvar)(vars[count]));
        release(all);
        all = more;
    }
    return (BDD)all;
}

#define WITH_CUBE(values, call) BDD c = cube(vars, values, count); F result = keep(call); bdd_delref(c); return result

static F exists(F f, int *vars, int count) { WITH_CUBE(NULL, bdd_exist((BDD)f, c)); }
static F forall(F f, int *vars, int count) { WITH_CUBE(NULL, bdd_forall((BDD)f, c)); }
static F and_exists(F f, F g, int *vars, int count) { WITH_CUBE(NULL, bdd_appex((BDD)f, (BDD)g, bddop_and, c)); }
static F cofactor(F f, int *vars, int *values, int count) { WITH_CUBE(values, bdd_restrict((BDD)f, c)); }

static F replace(F f, int *vars, int *to, int count) {
    bddPair *pairs = bdd_newpair();
    bdd_setpairs(pairs, vars, to, count);
    F result = keep(bdd_replace((BDD)f, pairs));
    bdd_freepair(pairs);
    return result;
}

static F reload(F f) {
    FILE *file = tmpfile();
    BDD loaded = 0;
    if (!file) return bddsmith_skip("there is no room for a file");
    if (bdd_save(file, (BDD)f) || fseek(file, 0, SEEK_SET) || bdd_load(file, &loaded)) bddsmith_error("it did not load");
    fclose(file);
    return keep(loaded);
}

static double count(F f) { return bdd_satcount((BDD)f); }

static void support(F f, char *is_needed) {
    for (BDD set = bdd_support((BDD)f); set > 1; set = bdd_high(set)) is_needed[bdd_var(set)] = 1;
}

static bool pick(F f, char *values) {
    BDD path = bdd_satone((BDD)f);
    while (path > 1) path = (values[bdd_var(path)] = !bdd_low(path)) ? bdd_high(path) : bdd_low(path);
    return path;
}

int main(void) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = "BuDDy", .terminal = terminal, .node = node, .inspect = inspect, .begin = begin, .end = bdd_done,
        .release = release, .op_not = not, .op_and = and, .op_or = or, .op_xor = xor, .op_ite = ite,
        .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists, .op_restrict = cofactor,
        .op_compose = compose, .op_rename = replace, .op_reload = reload, .op_reorder = bdd_setvarorder,
        .op_count = count, .op_support = support, .op_pick = pick});
}
