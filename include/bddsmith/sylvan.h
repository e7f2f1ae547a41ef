/*
 * Between bddsmith and Sylvan 1.7 or later, which must be running. Nothing here recurses.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef BDDSMITH_SYLVAN_H
#define BDDSMITH_SYLVAN_H

#ifndef mtbdd_enum_par
#include <sylvan.h>
#endif

#include "adapter.h"

#ifdef __cplusplus
namespace sylvan {
#endif

static inline MTBDD bddsmith_sylvan_edge_(const MTBDD *built, uint32_t edge) {
    MTBDD node = built[edge & ~BDDSMITH_NEGATED];
    return edge & BDDSMITH_NEGATED ? node ^ mtbdd_complement : node;
}

static inline void bddsmith_sylvan_build_(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf,
                                          void *context) {
    (void)worker, (void)task, (void)trace, (void)leaf;
    const bddsmith_load *load = (const bddsmith_load *)context;
    MTBDD *built = (MTBDD *)load->handles;
    built[0] = mtbdd_true;
    for (size_t i = 1; i < load->diagram.size; i++) {
        bddsmith_node node = load->diagram.nodes[i];
        built[i] = mtbdd_makenode(node.var, bddsmith_sylvan_edge_(built, node.low), built[node.high]);
        mtbdd_refs_push(built[i]);
    }
    mtbdd_ref(bddsmith_sylvan_edge_(built, load->diagram.root));
    mtbdd_refs_pop((long)load->diagram.size - 1);
}

/*
 * The BDD of a diagram of any kind. `*out` is referenced: release it with mtbdd_deref. If its table
 * cannot hold the diagram, Sylvan ends the process.
 */
static inline bddsmith_status bddsmith_to_sylvan(const bddsmith_diagram *diagram, MTBDD *out) {
    if (!out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "out is NULL");
    bddsmith_load load;
    bddsmith_status status = bddsmith_load_begin(&load, diagram, BDDSMITH_BCDD, sizeof(MTBDD));
    if (status != BDDSMITH_OK) return status;
    /* Only a Lace worker may make nodes, and a task of our own would define symbols in a header.
     * Enumerating the one path of true runs our function on a worker, once. */
    mtbdd_enum_par(mtbdd_true, bddsmith_sylvan_build_, &load);
    *out = bddsmith_sylvan_edge_((const MTBDD *)load.handles, load.diagram.root);
    bddsmith_load_end(&load);
    return BDDSMITH_OK;
}

static inline void bddsmith_sylvan_top_(void *package, uint64_t function, bddsmith_top *top) {
    (void)package;
    if (function == mtbdd_true || function == mtbdd_false) {
        top->var = function == mtbdd_true ? BDDSMITH_TRUE : BDDSMITH_FALSE;
    } else if (mtbdd_isleaf(function)) {
        top->var = BDDSMITH_OTHER_LEAF;
    } else {
        top->var = mtbdd_getvar(function);
        top->low = mtbdd_getlow(function);
        top->high = mtbdd_gethigh(function);
    }
}

/* A BDD as one diagram of a kind on `vars` variables. If other threads can start a collection, the
 * BDD must be protected. */
static inline bddsmith_status bddsmith_from_sylvan(MTBDD function, uint32_t vars, bddsmith_kind kind,
                                                   bddsmith_diagrams **out) {
    return bddsmith_import(vars, function, bddsmith_sylvan_top_, NULL, false, kind, out);
}

#ifdef __cplusplus
} /* namespace sylvan */
using sylvan::bddsmith_from_sylvan;
using sylvan::bddsmith_to_sylvan;
#endif

#endif
