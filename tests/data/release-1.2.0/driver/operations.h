/* The operations of the package, with their faults. */
#ifndef OPERATIONS_H
#define OPERATIONS_H

#include <math.h>
#include <stdio.h>

#include "table.h"

enum { AND = 1, XOR, ITE, EXISTS, FORALL, SUBSTITUTE };

static uint32_t top_var(edge f, edge g) { return var_of(level(f) < level(g) ? f : g); }
static edge variable(uint32_t var) { return make(var, ZERO, ONE); }

static edge conjoin(edge f, edge g) {
    edge result;
    if (f == (g ^ 1)) return fault == and_of_complements && f > ZERO ? ONE : ZERO;
    if (f == ZERO || g == ZERO) return ZERO;
    if (f == ONE || f == g) return g;
    if (g == ONE) return f;
    if (lookup(AND, f, g, 0, &result)) return result;
    const uint32_t var = top_var(f, g);
    const edge low = conjoin(cofactor(f, var, 0), cofactor(g, var, 0));
    return remember(AND, f, g, 0, make(var, low, conjoin(cofactor(f, var, 1), cofactor(g, var, 1))));
}

static edge disjoin(edge f, edge g) { return conjoin(f ^ 1, g ^ 1) ^ 1; }

static edge differ(edge f, edge g) {
    edge result, sign = (f ^ g) & 1;
    f &= ~1u, g &= ~1u;
    if (f == g) return (fault == xor_of_equals && !sign && f ? f : ZERO) ^ sign;
    if (!f || !g) return (f | g) ^ 1 ^ sign;
    if (lookup(XOR, f, g, 0, &result)) return fault == cache_drops_sign ? result : result ^ sign;
    const uint32_t var = top_var(f, g);
    const edge low = differ(cofactor(f, var, 0), cofactor(g, var, 0));
    return remember(XOR, f, g, 0, make(var, low, differ(cofactor(f, var, 1), cofactor(g, var, 1)))) ^ sign;
}

static edge choose(edge f, edge g, edge h) {
    edge result;
    if (f < 2 || g == h) return f == ZERO ? h : g;
    if (h == f) h = fault == ite_else_is_condition ? ONE : ZERO;
    if (lookup(ITE, f, g, h, &result)) return result;
    const uint32_t var = top_var(f, level(g) < level(h) ? g : h);
    const edge low = choose(cofactor(f, var, 0), cofactor(g, var, 0), cofactor(h, var, 0));
    return remember(ITE, f, g, h, make(var, low, choose(cofactor(f, var, 1), cofactor(g, var, 1), cofactor(h, var, 1))));
}

/* Calls `visit` with each node under an edge, children first. */
static void walk_from(edge f, void (*visit)(edge)) {
    if (f < 2 || nodes[f / 2].mark == epoch) return;
    nodes[f / 2].mark = epoch;
    walk_from(child(f, 0), visit);
    walk_from(child(f, 1), visit);
    visit(f & ~1u);
}

static void walk(edge f, void (*visit)(edge)) { epoch++, walk_from(f, visit); }

static uint32_t deepest;
static void deepen(edge f) { deepest = level(f) > deepest ? level(f) : deepest; }
static int lies_above(edge f, edge g) { return f > ZERO && g > ZERO && (deepest = 0, walk(f, deepen), deepest < level(g)); }

/* The shortcut for operands that share no range of levels has its branches mixed up. */
static edge if_then_else(edge f, edge g, edge h) {
    const int is_mixed_up = fault == ite_on_disjoint_levels && lies_above(f, g) && lies_above(g, h) && child(f, 0) + child(f, 1) > 1;
    return is_mixed_up ? choose(f, h, g) : choose(f, g, h);
}

static edge quantify(uint32_t op, edge f, edge cube) {
    edge result;
    for (int skips = 0; f > ZERO && level(cube) < level(f) && !(fault == exists_skips_once && skips == 1); skips++)
        cube = child(cube, 1);
    if (f < 2 || cube == ONE) return f;
    const uint32_t tag = fault == key_lacks_op ? EXISTS : op, var = var_of(f);
    const edge key = fault == key_lacks_cube ? var_of(cube) : cube;
    if (lookup(tag, f, key, 0, &result)) return result;
    const edge rest = var == var_of(cube) ? child(cube, 1) : cube;
    const edge low = quantify(op, child(f, 0), rest), high = quantify(op, child(f, 1), rest);
    return remember(tag, f, key, 0, rest == cube ? make(var, low, high) : (op == EXISTS ? disjoin : conjoin)(low, high));
}

/* What takes the place of each variable, and the number by which the cache knows these. */
static edge images[MOST_VARS];
static uint32_t images_number;

static edge substitute(edge f) {
    edge result;
    if (f < 2) return f;
    if (lookup(SUBSTITUTE, f, images_number, 0, &result)) return result;
    const edge low = substitute(child(f, 0)), high = substitute(child(f, 1)), image = images[var_of(f)];
    const int is_direct = image > ZERO && image == variable(var_of(image)) && level(image) < level(low) && level(image) < level(high);
    result = is_direct && fault == high_edge_negated && low != high ? make_as_it_is(var_of(image), low, high) : choose(image, high, low);
    return remember(SUBSTITUTE, f, images_number, 0, result);
}

/* For each edge, the true rows from its level down. A long double holds 2^2048. */
static long double *rows;

static long double rows_from(uint32_t from, edge f) {
    const uint32_t to = f < 2 ? var_count : fault == count_by_variable ? var_of(f) : level(f);
    const long double below = rows[fault == count_drops_sign && f > ZERO ? f & ~1u : f];
    const long double all = ldexpl(below, (int)(fault == shift_of_32_bits ? (to - from) % 32 : to - from));
    return fault == count_of_64_bits ? fmodl(all, 0x1p64L) : all;
}

static void count_node(edge f) {
    for (edge sign = 0; sign < 2; sign++)
        rows[f ^ sign] = rows_from(level(f) + 1, child(f ^ sign, 0)) + rows_from(level(f) + 1, child(f ^ sign, 1));
    if (fault == count_by_subtraction) rows[f] = ldexpl(1, (int)(var_count - level(f))) - rows[f ^ 1];
}

static double count_rows(edge f) {
    rows = realloc(rows, 2 * capacity * sizeof *rows);
    rows[ONE] = 1, rows[ZERO] = 0;
    walk(f, count_node);
    const long double all = rows_from(0, f);
    return (double)(fault == density_underflows ? ldexpl((double)ldexpl(all, -(int)var_count), (int)var_count) : all);
}

static FILE *file;

static void save_node(edge f) {
    fprintf(file, "%u %u %u %u\n", f, fault == writer_has_byte_variables ? var_of(f) % 256 : var_of(f), child(f, 0), child(f, 1));
}

/* The faulty reader takes the end of its buffer for the end of a number. */
static uint32_t read_number(void) {
    uint32_t number = 0;
    int digit = getc(file);
    while (digit == ' ' || digit == '\n') digit = getc(file);
    for (; digit >= '0'; digit = getc(file)) {
        number = 10 * number + (uint32_t)(digit - '0');
        if (fault == reader_splits_number && ftell(file) % 4096 == 0) break;
    }
    return number;
}

/* A line for each node, then a 0 and the root. */
static edge save_and_load(edge f) {
    const uint32_t edges = 2 * capacity;
    edge *loaded = calloc(edges, sizeof *loaded);
    file = tmpfile();
    walk(f, save_node);
    fprintf(file, "0 %u\n", fault == writer_drops_sign_of_false && f == ZERO ? ONE : f);
    rewind(file);
    loaded[ZERO] = ZERO;
    for (edge id; (id = read_number() % edges);) {
        const edge test = variable(read_number() % var_count), low = loaded[read_number() % edges];
        loaded[id] = choose(test, loaded[read_number() % edges], low);
        loaded[id ^ 1] = loaded[id] ^ 1;
    }
    f = loaded[read_number() % edges];
    fclose(file);
    free(loaded);
    return f;
}

#endif
