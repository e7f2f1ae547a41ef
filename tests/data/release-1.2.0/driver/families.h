/* The package's families of sets and its cubes, with their faults. */
#ifndef FAMILIES_H
#define FAMILIES_H

#include <bddsmith/driver.h>

#include "operations.h"

enum { JOIN = SUBSTITUTE + 1, DIVIDE };

static edge fixed(edge f, uint32_t var, int value) {
    return quantify(EXISTS, conjoin(f, variable(var) ^ !value), variable(var));
}

static edge toggled(edge f, uint32_t var) {
    if (fault == change_stops_at_top && f > ZERO && level(f) + 1 < level_of[var]) return f;
    return choose(variable(var), fixed(f, var, 0), fixed(f, var, 1));
}

static edge unions(edge f, edge g) {
    edge result;
    if (f == ZERO || g == ZERO) return ZERO;
    if (f == g && (f == ONE || fault == join_of_equals)) return f;
    if (lookup(JOIN, f, g, 0, &result)) return result;
    const uint32_t var = top_var(f, g);
    const edge f0 = cofactor(f, var, 0), f1 = cofactor(f, var, 1), g0 = cofactor(g, var, 0), g1 = cofactor(g, var, 1);
    const edge high = disjoin(unions(f0, g1), disjoin(unions(f1, g0), unions(f1, g1)));
    return remember(JOIN, f, g, 0, make(var, unions(f0, g0), high));
}

static edge quotient(edge f, edge g, uint32_t from) {
    edge result;
    if (g == ZERO || f == ZERO || from == var_count) return g == ZERO ? ONE : f;
    if (lookup(DIVIDE, f, g, from * MOST_VARS + var_count, &result)) return result;
    const uint32_t var = var_at[from];
    if (fault == divide_skips_idle_member && var_of(f) != var && var_of(g) != var) return quotient(f, g, from + 1);
    const edge f0 = cofactor(f, var, 0), f1 = cofactor(f, var, 1), g0 = cofactor(g, var, 0), g1 = cofactor(g, var, 1);
    const edge low = conjoin(quotient(f0, g0, from + 1), quotient(f1, g1, from + 1));
    return remember(DIVIDE, f, g, from * MOST_VARS + var_count, make(var, low, g1 == ZERO ? quotient(f1, g0, from + 1) : ZERO));
}

static edge cut_down(edge f, const char *is_kept) {
    edge others = ONE, none = ONE;
    for (uint32_t at = var_count; at--;) {
        const uint32_t var = var_at[at];
        if (is_kept[var] || (fault == project_keeps_idle_member && f > ZERO && at < level(f))) continue;
        others = make(var, ZERO, others), none = make(var, none, ZERO);
    }
    return conjoin(quantify(EXISTS, f, others), none);
}

static void list_cubes(edge f, char *cube) {
    if (f == ONE) bddsmith_cube(cube);
    if (f <= ZERO) return;
    for (int side = 0; side < 2; side++) cube[var_of(f)] = (char)side, list_cubes(child(f, side), cube);
    if (fault != cubes_keep_stale_sign) cube[var_of(f)] = 2;
}

static edge of_cube(const char *cube) {
    edge all = ONE;
    for (uint32_t var = var_count; var--;)
        if (cube[var] < 2) all = conjoin(all, variable(var) ^ !cube[var]);
    return all == ONE && fault == cube_without_literal_is_false ? ZERO : all;
}

#endif
