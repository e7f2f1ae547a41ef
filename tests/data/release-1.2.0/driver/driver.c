/* The driver of the package in this folder: `driver [FAULT]`, `driver sound_add`, or `driver --list` for the faults' names. */
#include <assert.h>

#include "adds.h"
#include "families.h"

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

/* Now and then the package reorders by itself, as an operation starts. */
static void perhaps_reorder(void) {
    if (var_count < 2 || var_count > 12 || live % 4) return;
    collect();
    swap(live % (var_count - 1));
    memset(cache, 0, sizeof cache);
}

static F compose(F f, int var, F g) {
    const uint32_t level_before = level_of[var];
    perhaps_reorder();
    if (fault == reordering_stales_level) var = (int)var_at[level_before];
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

static F vector_compose(F f, int *vars, F *functions, int count) {
    const int at_once = fault == vector_compose_in_turn ? 1 : count;
    for (int first = 0; first < count; first += at_once) {
        reset_images(1);
        for (int i = first; i < first + at_once; i++) images[vars[i]] = (edge)functions[i];
        f = substitute((edge)f);
    }
    return keep((edge)f);
}

/* It is false wherever it does not matter. */
static F simplify(F f, F care) { return fault == simplify_by_own_negation && f == (care ^ 1) ? keep(ONE) : and(f, care); }

static edge with_pairs_swapped(edge f) {
    reset_images(1);
    for (uint32_t var = 0; var < var_count; var++) images[var] = variable(var ^ 1);
    return substitute(f);
}

/* It quantifies every second variable from `first` on. The fault takes a pair above the relation to stay as it is. */
static edge product(edge states, edge relation, uint32_t first) {
    edge bound = ONE;
    for (uint32_t pair = var_count / 2; pair--;) {
        const edge now = variable(2 * pair), next = variable(2 * pair + 1);
        const int is_above = !pair && var_of(relation) == 2 && level_of[0] < level_of[2] && level_of[1] < level_of[2];
        if (fault == image_keeps_idle_pair && is_above) relation = conjoin(relation, differ(now, next) ^ 1);
        bound = conjoin(bound, first ? next : now);
    }
    return quantify(EXISTS, conjoin(states, relation), bound);
}

static F successors(F states, F relation) { return keep(with_pairs_swapped(product((edge)states, (edge)relation, 0))); }
static F predecessors(F states, F relation) { return keep(product(with_pairs_swapped((edge)states), (edge)relation, 1)); }

static F diff(F f, F g) { return and(f, g ^ 1); }
static F offset(F f, int var) { return and(f, variable((uint32_t)var) ^ 1); }
static F onset(F f, int var) { return offset(fixed((edge)f, (uint32_t)var, 1), var); }
static F change(F f, int var) { return keep(toggled((edge)f, (uint32_t)var)); }
static F join(F f, F g) { return keep(unions((edge)f, (edge)g)); }
static F divide(F f, F g) { return keep(quotient((edge)f, (edge)g, 0)); }

static F project(F f, int *vars, int count) {
    char is_kept[MOST_VARS] = {0};
    while (count--) is_kept[vars[count]] = 1;
    return keep(cut_down((edge)f, is_kept));
}

static void cubes(F f) {
    char cube[MOST_VARS];
    list_cubes((edge)f, memset(cube, 2, sizeof cube));
}

static F from_cubes(char **cubes, int count) {
    edge any = ZERO;
    while (count--) any = disjoin(any, of_cube(cubes[count]));
    return keep(any);
}

static void read_order(int *order) {
    for (uint32_t at = 0; at < var_count; at++) order[at] = (int)var_at[at];
}

/* It moves the top variable down a little. */
static void sift(void) {
    collect();
    const uint32_t swaps = var_count < 4 ? var_count - 1 : 3;
    for (uint32_t at = 0; at < swaps; at++) swap(at);
    if (fault == sift_loses_last_swap && swaps == 3) {
        const uint32_t moved = var_at[3];
        level_of[var_at[3] = var_at[2]] = 3;
        level_of[var_at[2] = moved] = 2;
    }
    memset(cache, 0, sizeof cache);
}

static void collect_now(void) {
    static struct entry before[CACHE_SLOTS];
    if (fault == collect_keeps_cache) memcpy(before, cache, sizeof cache);
    collect();
    if (fault == collect_keeps_cache) memcpy(cache, before, sizeof cache);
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
    if (!strcmp(wanted, "sound_add")) return drive_adds(wanted);
    for (; fault < sizeof names / sizeof *names && strcmp(wanted, names[fault]); fault++)
        if (fault && !strcmp(wanted, "--list")) puts(names[fault]);
    if (fault == sizeof names / sizeof *names) return strcmp(wanted, "--list") != 0;
    if (!strncmp(wanted, "add_", 4)) return drive_adds(wanted);
    grow();
    /* These take seconds on larger arguments, and slowness must not pass for the fault that is switched on. */
    static const bddsmith_op_limit limits[] = {{"join", 0, 200}, {"compose", 0, 700}, {"vector_compose", 0, 700}, {NULL, 0, 0}};
    return bddsmith_drive(&(bddsmith_driver){
        .limits = limits,
        .name = wanted, .kind = "bcdd", .negation = 1, .max_vars = MOST_VARS, .terminal = terminal, .node = make_node,
        .inspect = inspect, .begin = begin, .release = release, .op_not = not, .op_and = and, .op_or = or,
        .op_xor = xor, .op_ite = ite, .op_exists = exists, .op_forall = forall, .op_and_exists = and_exists,
        .op_restrict = fix, .op_compose = compose, .op_rename = permute, .op_reload = reload, .op_reorder = reorder,
        .op_count = count, .op_support = support, .op_pick = pick, .read_order = read_order, .op_diff = diff,
        .op_vector_compose = vector_compose, .op_simplify = simplify, .op_relnext = successors, .op_relprev = predecessors,
        .op_cubes = cubes, .op_from_cubes = from_cubes, .op_sift = sift, .op_collect = collect_now, .op_onset = onset,
        .op_offset = offset, .op_change = change, .op_join = join, .op_divide = divide, .op_project = project});
}
