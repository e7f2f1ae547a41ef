/* The nodes of a small package with complement edges: its unique table, cache, collector and order. */
#ifndef TABLE_H
#define TABLE_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "faults.h"

/* Twice a node's index, plus 1 if it is negated. Node 0 is true. */
typedef uint32_t edge;
enum { ONE = 0, ZERO = 1, MOST_VARS = 2048, FREE = MOST_VARS + 1, CACHE_SLOTS = 1 << 12 };

typedef struct {
    uint32_t var, next, references, mark;
    edge low, high;
} node;

static node *nodes;
static uint32_t *buckets, capacity, live, free_list, epoch, var_count, level_of[MOST_VARS + 1], var_at[MOST_VARS];
static struct entry {
    uint32_t op;
    edge f, g, h, result;
} cache[CACHE_SLOTS];

static uint32_t var_of(edge f) { return nodes[f / 2].var; }
static uint32_t level(edge f) { return level_of[var_of(f)]; }
static edge child(edge f, int side) { return (side ? nodes[f / 2].high : nodes[f / 2].low) ^ (f & 1); }
static edge cofactor(edge f, uint32_t var, int side) { return var_of(f) == var ? child(f, side) : f; }
static uint32_t hash(uint32_t a, uint32_t b, uint32_t c) { return ((a * 0x9e3779b1u ^ b) * 0x85ebca6bu ^ c) * 0xc2b2ae35u >> 8; }
static uint32_t *bucket(uint32_t var, edge low, edge high) { return &buckets[hash(var, low, high) & (capacity - 1)]; }

static void link_node(uint32_t index) {
    uint32_t *head = nodes[index].var == FREE ? &free_list : bucket(nodes[index].var, nodes[index].low, nodes[index].high);
    nodes[index].next = *head;
    *head = index;
}

static void relink(uint32_t first) {
    memset(buckets, 0, capacity * sizeof *buckets);
    free_list = 0;
    for (uint32_t index = capacity - 1; index >= first; index--) link_node(index);
}

static void grow(void) {
    const uint32_t old = capacity;
    capacity = old ? 2 * old : 256;
    nodes = realloc(nodes, capacity * sizeof *nodes);
    buckets = realloc(buckets, capacity * sizeof *buckets);
    for (uint32_t index = old; index < capacity; index++) nodes[index] = (node){.var = index ? FREE : MOST_VARS};
    relink(fault == growth_loses_nodes && old ? old / 2 : 1);
}

static edge make_as_it_is(uint32_t var, edge low, edge high) {
    for (uint32_t at = *bucket(var, low, high); at; at = nodes[at].next)
        if (nodes[at].var == var && nodes[at].low == low && nodes[at].high == high) return 2 * at;
    if (!free_list) grow();
    const uint32_t index = free_list;
    free_list = nodes[index].next;
    nodes[index] = (node){.var = var, .low = low, .high = high};
    link_node(index);
    live++;
    return 2 * index;
}

static edge make(uint32_t var, edge low, edge high) {
    return low == high ? low : make_as_it_is(var, low ^ (high & 1), high & ~1u) ^ (high & 1);
}

static edge add_references(edge f, int more) {
    nodes[f / 2].references = (nodes[f / 2].references + (uint32_t)more) & (fault == references_wrap ? 3 : ~0u);
    return f;
}

static void mark(edge f) {
    if (f < 2 || nodes[f / 2].mark == epoch) return;
    nodes[f / 2].mark = epoch;
    mark(child(f, 0));
    mark(child(f, 1));
}

static void collect(void) {
    epoch++, live = 0;
    for (uint32_t index = 1; index < capacity; index++)
        if (nodes[index].var != FREE && nodes[index].references) mark(2 * index);
    for (uint32_t index = 1; index < capacity; index++) {
        if (nodes[index].mark == epoch) live++;
        else nodes[index] = (node){.var = FREE};
    }
    relink(1);
    if (fault != cache_outlives_collection) memset(cache, 0, sizeof cache);
}

/* The collector runs only between operations. */
static void collect_if_full(void) {
    static uint32_t after_last;
    if (live < 2 * after_last + capacity / 8) return;
    collect();
    after_last = live;
}

static struct entry *slot(uint32_t op, edge f, edge g, edge h) { return &cache[hash(f + op * 7919, g, h) % CACHE_SLOTS]; }

static int lookup(uint32_t op, edge f, edge g, edge h, edge *result) {
    const struct entry *entry = slot(op, f, g, h);
    *result = entry->result;
    return entry->op == op && entry->f == f && entry->g == g && (entry->h == h || fault == key_lacks_third);
}

static edge remember(uint32_t op, edge f, edge g, edge h, edge result) {
    *slot(op, f, g, h) = (struct entry){op, f, g, h, result};
    return result;
}

/* Swaps two neighbouring levels in place, so that every edge keeps its function. */
static void swap(uint32_t upper) {
    const uint32_t x = var_at[upper], y = var_at[upper + 1];
    for (uint32_t index = 1, end = capacity; index < end; index++) {
        const node old = nodes[index];
        if (old.var != x || (var_of(old.low) != y && var_of(old.high) != y)) continue;
        const edge low = make(x, cofactor(old.low, y, 0), cofactor(old.high, y, 0));
        const edge high = make(x, cofactor(old.low, y, 1), cofactor(old.high, y, 1));
        uint32_t *link = bucket(x, old.low, old.high);
        while (*link && *link != index) link = &nodes[*link].next;
        if (*link) *link = nodes[index].next;
        nodes[index].var = y, nodes[index].low = low, nodes[index].high = high;
        if (fault != swap_skips_unique_table) link_node(index);
    }
    level_of[var_at[upper] = y] = upper;
    level_of[var_at[upper + 1] = x] = upper + 1;
}

#endif
