/*
 * Between bddsmith and CUDD. Variable i is CUDD's variable of index i. Nothing here recurses.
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

/*
 * The BDD of a diagram of any kind. `*out` is referenced: release it with Cudd_RecursiveDeref.
 * In a reordered manager it is the same function, with the size that the manager's order gives.
 */
static inline bddsmith_status bddsmith_to_cudd(DdManager *manager, const bddsmith_diagram *diagram,
                                               DdNode **out) {
    if (!manager || !out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager or out is NULL");
    bddsmith_load load;
    bddsmith_status status = bddsmith_load_begin(&load, diagram, BDDSMITH_BCDD, sizeof(DdNode *));
    if (status != BDDSMITH_OK) return status;

    DdNode **built = (DdNode **)load.handles;
    size_t done = 1;
    built[0] = Cudd_ReadOne(manager);
    for (; done < load.diagram.size; done++) {
        bddsmith_node node = load.diagram.nodes[done];
        DdNode *var = Cudd_bddIthVar(manager, (int)node.var);
        if (var) built[done] = Cudd_bddIte(manager, var, built[node.high], bddsmith_cudd_edge_(built, node.low));
        if (!built[done]) break;
        Cudd_Ref(built[done]);
    }
    if (done == load.diagram.size) {
        *out = bddsmith_cudd_edge_(built, load.diagram.root);
        Cudd_Ref(*out);
    } else {
        status = bddsmith_cudd_gave_up_(manager);
    }
    while (--done > 0) Cudd_RecursiveDeref(manager, built[done]);
    bddsmith_load_end(&load);
    return status;
}

/* Referenced, or NULL. */
static inline DdNode *bddsmith_cudd_zdd_node_(DdManager *manager, int var, DdNode *low, DdNode *high) {
    DdNode *with_var = Cudd_zddChange(manager, high, var);
    if (!with_var) return NULL;
    Cudd_Ref(with_var);
    DdNode *node = Cudd_zddUnion(manager, low, with_var);
    if (node) Cudd_Ref(node);
    Cudd_RecursiveDerefZdd(manager, with_var);
    return node;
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

/* The same as a ZDD: a family of sets, none of which has a variable past those of the diagram. It
 * adds the ZDD variables that CUDD lacks. Release `*out` with Cudd_RecursiveDerefZdd. */
static inline bddsmith_status bddsmith_to_cudd_zdd(DdManager *manager, const bddsmith_diagram *diagram,
                                                   DdNode **out) {
    if (!manager || !out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "manager or out is NULL");
    bddsmith_load load;
    bddsmith_status status = bddsmith_load_begin(&load, diagram, BDDSMITH_ZDD, sizeof(DdNode *));
    if (status != BDDSMITH_OK) return status;

    DdNode **built = (DdNode **)load.handles;
    bool has_vars = bddsmith_cudd_zdd_vars_(manager, (int)load.diagram.vars);
    size_t done = 2;
    built[0] = Cudd_ReadZero(manager);
    built[1] = Cudd_ReadOne(manager);
    for (; has_vars && done < load.diagram.size; done++) {
        bddsmith_node node = load.diagram.nodes[done];
        built[done] = bddsmith_cudd_zdd_node_(manager, (int)node.var, built[node.low], built[node.high]);
        if (!built[done]) break;
    }
    if (has_vars && done == load.diagram.size) {
        *out = built[load.diagram.root];
        Cudd_Ref(*out);
    } else {
        status = bddsmith_cudd_gave_up_(manager);
    }
    while (--done > 1) Cudd_RecursiveDerefZdd(manager, built[done]);
    bddsmith_load_end(&load);
    return status;
}

static inline void bddsmith_cudd_top_(void *package, uint64_t function, bddsmith_top *top) {
    DdManager *manager = (DdManager *)package;
    DdNode *edge = (DdNode *)(uintptr_t)function, *node = Cudd_Regular(edge);
    if (edge == Cudd_ReadOne(manager)) {
        top->var = BDDSMITH_TRUE;
    } else if (node == Cudd_ReadOne(manager) || edge == Cudd_ReadZero(manager)) {
        top->var = BDDSMITH_FALSE;
    } else if (Cudd_IsConstant(node)) {
        top->var = BDDSMITH_OTHER_LEAF;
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

#endif
