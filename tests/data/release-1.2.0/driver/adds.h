/* A small package of ADDs, with its faults. It drops all its nodes as a case begins. */
#ifndef ADDS_H
#define ADDS_H

#include <bddsmith/driver.h>

#include "faults.h"

enum { ADD_SLOTS = 1 << 20, CONSTANT = 1 << 30, PLUS = CONSTANT + 1, TIMES, MINIMUM, MAXIMUM };

/* One table has nodes, constants by their bits, and results. A slot is free unless it is of this case. */
static struct add_entry {
    uint32_t case_number, var_or_op;
    uint64_t first, second, result;
} add_table[ADD_SLOTS];
static uint32_t add_case_number;

static void add_begin(uint32_t vars) { (void)vars, add_case_number++; }

static bddsmith_fn add_find(uint32_t var_or_op, uint64_t first, uint64_t second) {
    const uint64_t hash = ((first ^ first >> 32) * 0x9e3779b97f4a7c15u + second + var_or_op * 7919u) * 0xbf58476d1ce4e5b9u;
    for (uint64_t place = hash >> 44;; place = (place + 1) % ADD_SLOTS) {
        struct add_entry *entry = &add_table[place];
        if (entry->case_number != add_case_number) *entry = (struct add_entry){add_case_number, var_or_op, first, second, ADD_SLOTS};
        if (entry->var_or_op == var_or_op && entry->first == first && entry->second == second) return place;
    }
}

static bddsmith_fn add_constant(double value) {
    uint64_t bits;
    if (value == 0 && fault != add_times_keeps_negative_zero) value = 0;
    memcpy(&bits, &value, sizeof bits);
    return add_find(CONSTANT, bits, 0);
}

static double add_value(bddsmith_fn f) {
    double value;
    memcpy(&value, &add_table[f].first, sizeof value);
    return value;
}

static bddsmith_fn add_node(uint32_t var, bddsmith_fn low, bddsmith_fn high) { return low == high ? low : add_find(var, low, high); }
static uint32_t add_top(bddsmith_fn f) { return add_table[f].var_or_op; }

static bddsmith_fn add_side(bddsmith_fn f, uint32_t var, int side) {
    return add_top(f) != var ? f : side ? add_table[f].second : add_table[f].first;
}

static uint32_t add_inspect(bddsmith_fn f, bddsmith_fn *low, bddsmith_fn *high) {
    *low = add_table[f].first, *high = add_table[f].second;
    return add_top(f) == CONSTANT ? BDDSMITH_IS_CONSTANT : add_top(f);
}

static bddsmith_fn add_apply(uint32_t op, bddsmith_fn f, bddsmith_fn g) {
    const uint32_t var = add_top(f) < add_top(g) ? add_top(f) : add_top(g);
    if (var == CONSTANT) {
        const double a = add_value(f), b = add_value(g);
        return add_constant(op == PLUS ? a + b : op == TIMES ? a * b : (op == MINIMUM) == (a < b) ? a : b);
    }
    struct add_entry *known = &add_table[add_find(fault == add_key_lacks_op && op == MAXIMUM ? MINIMUM : op, f, g)];
    if (known->result == ADD_SLOTS) {
        const bddsmith_fn low = add_apply(op, add_side(f, var, 0), add_side(g, var, 0));
        known->result = add_node(var, low, add_apply(op, add_side(f, var, 1), add_side(g, var, 1)));
    }
    return known->result;
}

static bddsmith_fn add_plus(bddsmith_fn f, bddsmith_fn g) { return add_apply(PLUS, f, g); }
static bddsmith_fn add_times(bddsmith_fn f, bddsmith_fn g) { return add_apply(TIMES, f, g); }
static bddsmith_fn add_min(bddsmith_fn f, bddsmith_fn g) { return add_apply(MINIMUM, f, g); }
static bddsmith_fn add_max(bddsmith_fn f, bddsmith_fn g) { return add_apply(MAXIMUM, f, g); }

static bddsmith_fn add_sum_over(bddsmith_fn f, uint32_t var) {
    const uint32_t top = add_top(f);
    if (top > var && fault == add_sum_forgets_skipped_variable) return f;
    if (top >= var) return add_plus(add_side(f, var, 0), add_side(f, var, 1));
    struct add_entry *known = &add_table[add_find(MAXIMUM + 1, f, var)];
    if (known->result == ADD_SLOTS)
        known->result = add_node(top, add_sum_over(add_side(f, top, 0), var), add_sum_over(add_side(f, top, 1), var));
    return known->result;
}

static bddsmith_fn add_sum(bddsmith_fn f, int *vars, int count) {
    for (int i = 0; i < count; i++) f = add_sum_over(f, (uint32_t)vars[i]);
    return f;
}

static int drive_adds(const char *name) {
    return bddsmith_drive(&(bddsmith_driver){
        .name = name, .kind = "add", .constant = add_constant, .value = add_value, .node = add_node, .inspect = add_inspect,
        .begin = add_begin, .op_plus = add_plus, .op_times = add_times, .op_min = add_min, .op_max = add_max, .op_sum = add_sum});
}

#endif
