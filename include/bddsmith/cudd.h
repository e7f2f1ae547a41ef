/*
 * Between bddsmith and CUDD. Nothing here recurses.
 *
 * The variable on level i is CUDD's variable of index i, however the manager is ordered. A load ignores a graph's
 * ids and names, and a graph that is read back has none, so it loads again as the same function. For a file that
 * was reordered, bddsmith_parts.ids says which of its variables each level stands for.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef BDDSMITH_CUDD_H
#define BDDSMITH_CUDD_H

#ifndef Cudd_Not
#include <stdio.h>

#include <cudd.h>
#endif

#include "adapter.h"

/* CUDD has codes and no messages. The code stays set, for the host to read and clear. */
static inline bddsmith_status bddsmith_cudd_gave_up_(DdManager *manager) {
    static const char *const codes[] = {"CUDD_NO_ERROR",         "CUDD_MEMORY_OUT",      "CUDD_TOO_MANY_NODES",
                                        "CUDD_MAX_MEM_EXCEEDED", "CUDD_TIMEOUT_EXPIRED", "CUDD_TERMINATION",
                                        "CUDD_INVALID_ARG",      "CUDD_INTERNAL_ERROR"};
    const size_t code = (size_t)Cudd_ReadErrorCode(manager);
    return bddsmith_package_failed_("CUDD could not make a node", code && code < 8 ? codes[code] : NULL);
}

static inline DdNode *bddsmith_cudd_edge_(DdNode **built, uint32_t edge) {
    DdNode *node = built[edge & ~BDDSMITH_NEGATED];
    return edge & BDDSMITH_NEGATED ? Cudd_Not(node) : node;
}

/* Each of these gives a node that is referenced, or NULL. */
typedef DdNode *bddsmith_cudd_maker_(DdManager *manager, int var, DdNode *low, DdNode *high);

static inline DdNode *bddsmith_cudd_kept_(DdNode *node) {
    if (node) Cudd_Ref(node);
    return node;
}

static inline DdNode *bddsmith_cudd_bdd_node_(DdManager *manager, int var, DdNode *low, DdNode *high) {
    DdNode *test = Cudd_bddIthVar(manager, var);
    return test ? bddsmith_cudd_kept_(Cudd_bddIte(manager, test, high, low)) : NULL;
}

static inline DdNode *bddsmith_cudd_add_node_(DdManager *manager, int var, DdNode *low, DdNode *high) {
    DdNode *test = bddsmith_cudd_kept_(Cudd_addIthVar(manager, var));
    if (!test) return NULL;
    DdNode *node = bddsmith_cudd_kept_(Cudd_addIte(manager, test, high, low));
    Cudd_RecursiveDeref(manager, test);
    return node;
}

static inline DdNode *bddsmith_cudd_zdd_node_(DdManager *manager, int var, DdNode *low, DdNode *high) {
    DdNode *with_var = bddsmith_cudd_kept_(Cudd_zddChange(manager, high, var));
    if (!with_var) return NULL;
    DdNode *node = bddsmith_cudd_kept_(Cudd_zddUnion(manager, low, with_var));
    Cudd_RecursiveDerefZdd(manager, with_var);
    return node;
}

/* CUDD takes a constant within its epsilon for this one, which would change the function. */
static inline DdNode *bddsmith_cudd_constant_(DdManager *manager, double value) {
    const double epsilon = Cudd_ReadEpsilon(manager);
    Cudd_SetEpsilon(manager, 0);
    DdNode *constant = bddsmith_cudd_kept_(Cudd_addConst(manager, value));
    Cudd_SetEpsilon(manager, epsilon);
    return constant;
}

static inline bool bddsmith_cudd_zdd_vars_(DdManager *manager, int vars) {
    if (Cudd_ReadZddSize(manager) >= vars) return true;
    /* This node is not referenced, yet holds references below it. */
    DdNode *last = Cudd_zddIthVar(manager, vars - 1);
    if (!last) return false;
    Cudd_Ref(last);
    Cudd_RecursiveDerefZdd(manager, last);
    return true;
}

/* `kind` is BDDSMITH_BCDD, BDDSMITH_ZDD or BDDSMITH_ADD. */
static inline bddsmith_status bddsmith_cudd_load_(DdManager *manager, const bddsmith_graph *graph,
                                                  bddsmith_kind kind, DdNode **out) {
    if (!manager || !out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager or out is NULL");
    bddsmith_load load;
    bddsmith_status status = bddsmith_load_begin(&load, graph, kind, sizeof(DdNode *));
    if (status != BDDSMITH_OK) return status;

    const bddsmith_parts *diagram = &load.diagram;
    const bool is_zdd = kind == BDDSMITH_ZDD, has_vars = !is_zdd || bddsmith_cudd_zdd_vars_(manager, (int)diagram->vars);
    bddsmith_cudd_maker_ *make = is_zdd                 ? bddsmith_cudd_zdd_node_
                                 : kind == BDDSMITH_ADD ? bddsmith_cudd_add_node_
                                                        : bddsmith_cudd_bdd_node_;
    DdNode **built = (DdNode **)load.handles;
    size_t done = 0;
    for (; has_vars && done < diagram->size; done++) {
        bddsmith_node node = diagram->nodes[done];
        if (done >= diagram->terminals)
            built[done] = make(manager, (int)node.var, bddsmith_cudd_edge_(built, node.low), built[node.high]);
        else if (kind == BDDSMITH_ADD)
            built[done] = bddsmith_cudd_constant_(manager, bddsmith_value_(diagram, done));
        else
            built[done] = bddsmith_cudd_kept_(is_zdd && !done ? Cudd_ReadZero(manager) : Cudd_ReadOne(manager));
        if (!built[done]) break;
    }
    if (done < diagram->size) status = bddsmith_cudd_gave_up_(manager);
    for (size_t i = 0; status == BDDSMITH_OK && i < diagram->root_count; i++)
        out[i] = bddsmith_cudd_kept_(bddsmith_cudd_edge_(built, diagram->roots[i]));
    while (done-- > 0) (is_zdd ? Cudd_RecursiveDerefZdd : Cudd_RecursiveDeref)(manager, built[done]);
    bddsmith_load_end(&load);
    return status;
}

/*
 * An ADD for each root of an add, and a BDD for each root of any other kind. `out` has room for them, and
 * each is referenced: release it with Cudd_RecursiveDeref. In a reordered manager they are the same
 * functions, with the size that the manager's order gives. The values arrive exactly, though CUDD's later
 * operations take those within its epsilon for one.
 */
static inline bddsmith_status bddsmith_graph_to_cudd(DdManager *manager, const bddsmith_graph *graph, DdNode **out) {
    return bddsmith_cudd_load_(manager, graph, bddsmith_is_add_(graph) ? BDDSMITH_ADD : BDDSMITH_BCDD, out);
}

/* The same as ZDDs: families of sets, none of which has a variable past those of the graph. It adds the
 * ZDD variables that CUDD lacks. Release each with Cudd_RecursiveDerefZdd. */
static inline bddsmith_status bddsmith_graph_to_cudd_zdd(DdManager *manager, const bddsmith_graph *graph,
                                                         DdNode **out) {
    return bddsmith_cudd_load_(manager, graph, BDDSMITH_ZDD, out);
}

/* These two do the same for one Boolean function. */
static inline bddsmith_status bddsmith_to_cudd(DdManager *manager, const bddsmith_diagram *diagram,
                                               DdNode **out) {
    bddsmith_graph *graph = NULL;
    bddsmith_status status = bddsmith_graph_of_(diagram, &graph);
    if (status == BDDSMITH_OK) status = bddsmith_graph_to_cudd(manager, graph, out);
    bddsmith_graph_free(graph);
    return status;
}

static inline bddsmith_status bddsmith_to_cudd_zdd(DdManager *manager, const bddsmith_diagram *diagram,
                                                   DdNode **out) {
    bddsmith_graph *graph = NULL;
    bddsmith_status status = bddsmith_graph_of_(diagram, &graph);
    if (status == BDDSMITH_OK) status = bddsmith_graph_to_cudd_zdd(manager, graph, out);
    bddsmith_graph_free(graph);
    return status;
}

static inline void bddsmith_cudd_top_(void *package, uint64_t function, bddsmith_top *top) {
    DdManager *manager = (DdManager *)package;
    DdNode *edge = (DdNode *)(uintptr_t)function, *node = Cudd_Regular(edge);
    if (!edge) {
        top->var = BDDSMITH_OTHER_LEAF;
    } else if (edge == Cudd_ReadOne(manager)) {
        top->var = BDDSMITH_TRUE;
    } else if (node == Cudd_ReadOne(manager) || edge == Cudd_ReadZero(manager)) {
        top->var = BDDSMITH_FALSE;
    } else if (Cudd_IsConstant(node)) {
        bddsmith_number_(top, Cudd_V(node));
    } else {
        top->var = Cudd_NodeReadIndex(node);
        top->low = (uintptr_t)(edge == node ? Cudd_E(node) : Cudd_Not(Cudd_E(node)));
        top->high = (uintptr_t)(edge == node ? Cudd_T(node) : Cudd_Not(Cudd_T(node)));
    }
}

/*
 * A BDD, or an ADD of zeros and ones, as one diagram of a kind on `vars` variables. If reordering
 * has moved the function's variables out of the order of their indices, it fails with
 * BDDSMITH_INVALID_DIAGRAM: restore the order with Cudd_ShuffleHeap.
 */
static inline bddsmith_status bddsmith_from_cudd(DdManager *manager, DdNode *function, uint32_t vars,
                                                 bddsmith_kind kind, bddsmith_diagrams **out) {
    if (!manager || !function) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager or function is NULL");
    return bddsmith_import(vars, (uintptr_t)function, bddsmith_cudd_top_, manager, false, kind, out);
}

/* The same from a ZDD. */
static inline bddsmith_status bddsmith_from_cudd_zdd(DdManager *manager, DdNode *function, uint32_t vars,
                                                     bddsmith_kind kind, bddsmith_diagrams **out) {
    if (!manager || !function) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager or function is NULL");
    return bddsmith_import(vars, (uintptr_t)function, bddsmith_cudd_top_, manager, true, kind, out);
}

static inline uint64_t bddsmith_cudd_handle_(const void *functions, size_t place) {
    return (uintptr_t)((DdNode *const *)functions)[place];
}

/* These two read `count` functions as the roots of one graph. The kind BDDSMITH_ADD takes any ADDs. */
static inline bddsmith_status bddsmith_graph_from_cudd(DdManager *manager, DdNode *const *functions, size_t count,
                                                       uint32_t vars, bddsmith_kind kind, bddsmith_graph **out) {
    if (!manager) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager is NULL");
    return bddsmith_import_all_(vars, functions, count, bddsmith_cudd_handle_, bddsmith_cudd_top_, manager, false,
                                kind, out);
}

static inline bddsmith_status bddsmith_graph_from_cudd_zdd(DdManager *manager, DdNode *const *functions, size_t count,
                                                           uint32_t vars, bddsmith_kind kind, bddsmith_graph **out) {
    if (!manager) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager is NULL");
    return bddsmith_import_all_(vars, functions, count, bddsmith_cudd_handle_, bddsmith_cudd_top_, manager, true,
                                kind, out);
}

#endif
