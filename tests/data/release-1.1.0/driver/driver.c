/* The driver of the package in this folder: `driver [FAULT]`, or `driver --list` for the faults' names. */
#include <assert.h>

#include <bddsmith/driver.h>

#include "operations.h"

typedef bddsmith_fn F;

static F keep(edge f) {
    add_references(f, 1);
    collect_if_full();
    return f;
}

static void release(F f) { add_references((edge)f, -1); }

static void begin(uint32_t vars) {
    int was_reordered = 0;
    for (uint32_t var = 0; var < var_count; var++) was_reordered |= var_at[var] != var;
    if (was_reordered) collect();
    /* A large table would make every later collection slow. */
    if (capacity > 4096) {
        memset(cache, 0, sizeof cache);
        capacity = live = 0;
        grow();
    }
    for (uint32_t var = 0; var < MOST_VARS; var++) level_of[var] = var_at[var] = var;
    level_of[MOST_VARS] = MOST_VARS;
    var_count = vars;
}

static F terminal(bool value) { return value ? ONE : ZERO; }
static F make_node(uint32_t var, F low, F high) { return keep(make(var, (edge)low, (edge)high)); }

static uint32_t inspect(F f, F *low, F *high) {
    *low = child((edge)f, 0), *high = child((edge)f, 1);
    return f == ONE ? BDDSMITH_IS_TRUE : f == ZERO ? BDDSMITH_IS_FALSE : var_of((edge)f);
}

static F not(F f) { return keep((edge)f ^ 1); }
static F and(F f, F g) { return keep(conjoin((edge)f, (edge)g)); }
static F or(F f, F g) { return keep(disjoin((edge)f, (edge)g)); }
static F xor(F f, F g) { return keep(differ((edge)f, (edge)g)); }
static F ite(F f, F g, F h) { return keep(if_then_else((edge)f, (edge)g, (edge)h)); }

static edge cube(int *vars, int count) {
    edge all = ONE;
    while (count--) all = conjoin(all, variable((uint32_t)vars[count]));
    return all;
}

static F exists(F f, int *vars, int count) { return keep(quantify(EXISTS, (edge)f, cube(vars, count))); }
static F forall(F f, int *vars, int count) { return keep(quantify(FORALL, (edge)f, cube(vars, count))); }

static F and_exists(F f, F g, int *vars, int count) {
    const edge both = add_references(conjoin((edge)f, (edge)g), fault != product_unprotected);
    collect_if_full();
    const F result = exists(both, vars, count);
    add_references(both, -(fault != product_unprotected));
    return result;
}

static void reset_images(int is_new) {
    for (uint32_t var = 0; var < var_count; var++) images[var] = variable(var);
    images_number += (uint32_t)is_new;
}

static F fix(F f, int *vars, int *values, int count) {
    reset_images(1);
    while (count--) images[vars[count]] = values[count] ? ONE : ZERO;
    return keep(substitute((edge)f));
}

static F compose(F f, int var, F g) {
    reset_images(1);
    images[var] = fault == compose_own_variable ? quantify(EXISTS, (edge)g, variable((uint32_t)var)) : (edge)g;
    return keep(substitute((edge)f));
}

static F permute(F f, int *vars, int *to, int count) {
    static uint32_t number_of_last;
    reset_images(fault != cache_outlives_renaming || number_of_last != images_number);
    number_of_last = images_number;
    while (count--) images[vars[count]] = variable((uint32_t)to[count]);
    return keep(substitute((edge)f));
}

static void reorder(int *order) {
    uint32_t wanted[MOST_VARS];
    for (uint32_t place = 0; place < var_count; place++) {
        if (fault == order_is_inverted) wanted[order[place]] = place;
        else wanted[place] = (uint32_t)order[place];
    }
    collect();
    for (uint32_t place = 0; place < var_count; place++) {
        for (; level_of[wanted[place]] > place; collect_if_full()) swap(level_of[wanted[place]] - 1);
    }
    memset(cache, 0, sizeof cache);
}

static char *marks;

static void note_variable(edge f) {
    assert(fault != support_array_of_1024 || var_of(f) < 1024);
    marks[var_of(f)] = 1;
}

static void support(F f, char *is_needed) { marks = is_needed, walk((edge)f, note_variable); }

static bool pick(F f, char *values) {
    volatile edge at = (edge)f;
    while (fault == pick_of_false_hangs ? at != ONE : at > ZERO) {
        const int side = (fault == pick_drops_sign ? nodes[at / 2].low : child(at, 0)) == ZERO;
        if (at > ZERO) values[var_of(at)] = (char)side;
        at = child(at, side);
    }
    return f != ZERO;
}

static F reload(F f) { return keep(save_and_load((edge)f)); }
static double count(F f) { return count_rows((edge)f); }

int main(int argc, char **argv) {
#define AS_NAME(name) #name,
    static const char *const names[] = {"sound", FAULTS(AS_NAME)};
    const char *wanted = argc > 1 ? argv[1] : "sound";
    for (; fault < sizeof names / sizeof *names && strcmp(wanted, names[fault]); fault++)
        if (fault && !strcmp(wanted, "--list")) puts(names[fault]);
    if (fault == sizeof names / sizeof *names) return strcmp(wanted, "--list") != 0;
    grow();
    return bddsmith_drive(&(bddsmith_driver){
        .name = wanted, .kind = "bcdd", .negation = 1, .max_vars = MOST_VARS, .terminal = terminal, .node = make_node,
        .inspect = inspect, .begin = begin, .release = release, .op_not = not, .op_and = and, .op_or = or,
        .op_xor = xor, .op_ite = ite, .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = fix, .op_compose = compose, .op_rename = permute, .op_reload = reload, .op_reorder = reorder,
        .op_count = count, .op_support = support, .op_pick = pick});
}
