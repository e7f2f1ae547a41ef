/*
 * Between bddsmith and BuDDy, which must be running. Nothing here recurses.
 *
 * The variable on level i is BuDDy's variable of number i, however BuDDy is ordered. A load ignores a graph's ids
 * and names, and a graph that is read back has none, so it loads again as the same function. For a file that
 * was reordered, bddsmith_parts.ids says which of its variables each level stands for.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef BDDSMITH_BUDDY_H
#define BDDSMITH_BUDDY_H

#include <bdd.h>

#include "adapter.h"

/* In C++, bdd.h points this name at its class. */
#pragma push_macro("bdd_ithvar")
#undef bdd_ithvar

/* Only BuDDy's error hook learns of a failure, so ours takes its place during a call. BuDDy itself
 * has one state for the whole process. */
typedef struct {
    bddinthandler host_hook;
    int error;
} bddsmith_buddy_watch_;

static inline bddsmith_buddy_watch_ *bddsmith_buddy_state_(void) {
    static bddsmith_buddy_watch_ watch;
    return &watch;
}

static inline void bddsmith_buddy_note_(int error) {
    bddsmith_buddy_watch_ *watch = bddsmith_buddy_state_();
    /* After a failed realloc BuDDy cannot go on, so that stays the host's decision. */
    if (error == BDD_MEMORY && watch->host_hook) watch->host_hook(error);
    if (!watch->error) watch->error = error;
}

static inline bddsmith_buddy_watch_ *bddsmith_buddy_begin_(void) {
    bddsmith_buddy_watch_ *watch = bddsmith_buddy_state_();
    watch->error = 0;
    watch->host_hook = bdd_error_hook(bddsmith_buddy_note_);
    return watch;
}

/* Puts the host's hook back and tells it of an error, unless it is the one that ends the process. */
static inline bddsmith_status bddsmith_buddy_end_(const char *attempt, bddsmith_status status) {
    const bddsmith_buddy_watch_ watch = *bddsmith_buddy_state_();
    bdd_error_hook(watch.host_hook);
    if (!watch.error) return status;
    /* BuDDy's caches may hold wrong results now, and it would make no more nodes. */
    bdd_clear_error();
    if (watch.error != BDD_MEMORY && watch.host_hook && watch.host_hook != bdd_default_errhandler)
        watch.host_hook(watch.error);
    return bddsmith_package_failed_(attempt, bdd_errstring(watch.error));
}

/* An error from before the load makes BuDDy fail without a word. Clearing it empties the caches, so
 * that waits for the first result that is not plainly right. */
static inline BDD bddsmith_buddy_node_(int var, BDD low, BDD high, bool *is_cleared) {
    BDD node = bdd_ite(bdd_ithvar(var), high, low);
    if (*is_cleared || (node > 1 && bdd_var(node) == var && bdd_low(node) == low && bdd_high(node) == high))
        return node;
    bdd_clear_error();
    *is_cleared = true;
    return bdd_ite(bdd_ithvar(var), high, low);
}

/*
 * In a reordered BuDDy a load recurses. A collection within that reads places of BuDDy's stack that no operation has
 * set yet, and can crash. So this first sets them all, by an operation that goes down every level and makes no node.
 */
static inline void bddsmith_buddy_fill_stack_(int vars) {
    bool is_reordered = false;
    for (int var = 1; var < vars; var++) is_reordered |= bdd_var2level(var) < bdd_var2level(var - 1);
    if (!is_reordered) return;
    BDD all = 1;
    for (int level = bdd_varnum(); level-- > 0;) {
        const BDD more = bdd_addref(bdd_ite(bdd_ithvar(bdd_level2var(level)), all, 0));
        bdd_delref(all);
        all = more;
    }
    bdd_ite(all, bdd_ithvar(bdd_level2var(bdd_varnum() - 1)), 0);
    bdd_delref(all);
}

/*
 * The BDD of each root. It adds the variables that BuDDy lacks. `out` has room for them, and each is
 * referenced: release it with bdd_delref. After reordering they are the same functions, with the size
 * that the new order gives. BuDDy does not reorder by itself during the load. If it runs out of nodes,
 * the load fails with BuDDy's message and BuDDy stays usable.
 */
static inline bddsmith_status bddsmith_graph_to_buddy(const bddsmith_graph *graph, BDD *out) {
    if (!out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "out is NULL");
    if (!bdd_isrunning()) return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "BuDDy is not running: call bdd_init");
    bddsmith_load load;
    bddsmith_status status = bddsmith_load_begin(&load, graph, BDDSMITH_BDD, sizeof(BDD));
    if (status != BDDSMITH_OK) return status;

    const bddsmith_buddy_watch_ *watch = bddsmith_buddy_begin_();
    /* Reordering in the middle of a load spoils BuDDy's reference counts. */
    const int reorderings = bdd_getreorder_times(), method = bdd_autoreorder(BDD_REORDER_NONE);
    bool is_cleared = bdd_varnum() < (int)load.diagram.vars;
    if (is_cleared) {
        bdd_clear_error();
        bdd_setvarnum((int)load.diagram.vars);
    }
    if (!watch->error) bddsmith_buddy_fill_stack_((int)load.diagram.vars);
    BDD *built = (BDD *)load.handles;
    size_t done = 2;
    built[1] = 1;
    for (; !watch->error && done < load.diagram.size; done++) {
        bddsmith_node node = load.diagram.nodes[done];
        built[done] = bdd_addref(bddsmith_buddy_node_((int)node.var, built[node.low], built[node.high], &is_cleared));
    }
    for (size_t i = 0; !watch->error && i < load.diagram.root_count; i++)
        out[i] = bdd_addref(built[load.diagram.roots[i]]);
    while (--done > 1) bdd_delref(built[done]);
    bdd_autoreorder_times(method, reorderings);
    bddsmith_load_end(&load);
    return bddsmith_buddy_end_("BuDDy could not make a node", BDDSMITH_OK);
}

/* The same for one Boolean function. */
static inline bddsmith_status bddsmith_to_buddy(const bddsmith_diagram *diagram, BDD *out) {
    bddsmith_graph *graph = NULL;
    bddsmith_status status = bddsmith_graph_of_(diagram, &graph);
    if (status == BDDSMITH_OK) status = bddsmith_graph_to_buddy(graph, out);
    bddsmith_graph_free(graph);
    return status;
}

static inline void bddsmith_buddy_top_(void *package, uint64_t function, bddsmith_top *top) {
    (void)package;
    if (function < 2) {
        top->var = function ? BDDSMITH_TRUE : BDDSMITH_FALSE;
    } else {
        top->var = (uint32_t)bdd_var((BDD)function);
        top->low = (uint64_t)bdd_low((BDD)function);
        top->high = (uint64_t)bdd_high((BDD)function);
    }
}

/*
 * A BDD as one diagram of a kind on `vars` variables. If reordering has moved the function's
 * variables out of the order of their numbers, it fails with BDDSMITH_INVALID_DIAGRAM: restore the
 * order with bdd_setvarorder.
 */
static inline bddsmith_status bddsmith_from_buddy(BDD function, uint32_t vars, bddsmith_kind kind,
                                                  bddsmith_diagrams **out) {
    if (function < 0) return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "the BDD is one of BuDDy's error codes");
    if (!bdd_isrunning()) return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "BuDDy is not running: call bdd_init");
    bddsmith_buddy_begin_();
    bddsmith_status status = bddsmith_import(vars, (uint64_t)function, bddsmith_buddy_top_, NULL, false, kind, out);
    return bddsmith_buddy_end_("BuDDy could not read a node", status);
}

static inline uint64_t bddsmith_buddy_handle_(const void *functions, size_t place) {
    return (uint64_t)((const BDD *)functions)[place];
}

/* The same for `count` BDDs, as the roots of one graph. */
static inline bddsmith_status bddsmith_graph_from_buddy(const BDD *functions, size_t count, uint32_t vars,
                                                        bddsmith_kind kind, bddsmith_graph **out) {
    if (!bdd_isrunning()) return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "BuDDy is not running: call bdd_init");
    bddsmith_buddy_begin_();
    bddsmith_status status =
        bddsmith_import_all_(vars, functions, count, bddsmith_buddy_handle_, bddsmith_buddy_top_, NULL, false, kind, out);
    return bddsmith_buddy_end_("BuDDy could not read a node", status);
}

#pragma pop_macro("bdd_ithvar")

#endif
