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

/* Sylvan ends the process when its table is full, so a load stops a little short of that. */
static inline size_t bddsmith_sylvan_room_(size_t *filled, size_t *total) {
    sylvan_table_usage(filled, total);
    const size_t usable = *total - *total / 32;
    return *filled < usable ? usable - *filled : 0;
}

typedef struct {
    bddsmith_load load;
    bool is_whole;
    size_t filled, total;
} bddsmith_sylvan_job_;

static inline void bddsmith_sylvan_build_(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf,
                                          void *context) {
    (void)worker, (void)task, (void)trace, (void)leaf;
    bddsmith_sylvan_job_ *job = (bddsmith_sylvan_job_ *)context;
    const bddsmith_diagram *diagram = &job->load.diagram;
    MTBDD *built = (MTBDD *)job->load.handles;
    size_t done = 1, room = 0;
    built[0] = mtbdd_true;
    for (; done < diagram->size; done++, room--) {
        if (!room && !(room = bddsmith_sylvan_room_(&job->filled, &job->total))) {
            sylvan_gc();
            if (!(room = bddsmith_sylvan_room_(&job->filled, &job->total))) break;
        }
        bddsmith_node node = diagram->nodes[done];
        built[done] = mtbdd_makenode(node.var, bddsmith_sylvan_edge_(built, node.low), built[node.high]);
        mtbdd_refs_push(built[done]);
    }
    job->is_whole = done == diagram->size;
    if (job->is_whole) mtbdd_ref(bddsmith_sylvan_edge_(built, diagram->root));
    mtbdd_refs_pop((long)done - 1);
}

/*
 * The BDD of a diagram of any kind. `*out` is referenced: release it with mtbdd_deref. It fails if
 * 31/32 of Sylvan's table stay full after a collection. If other threads fill the table meanwhile,
 * Sylvan ends the process.
 */
static inline bddsmith_status bddsmith_to_sylvan(const bddsmith_diagram *diagram, MTBDD *out) {
    if (!out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "out is NULL");
    bddsmith_sylvan_job_ job;
    bddsmith_status status = bddsmith_load_begin(&job.load, diagram, BDDSMITH_BCDD, sizeof(MTBDD));
    if (status != BDDSMITH_OK) return status;
    /* Only a Lace worker may make nodes, and a task of our own would define symbols in a header.
     * Enumerating the one path of true runs our function on a worker, once. */
    mtbdd_enum_par(mtbdd_true, bddsmith_sylvan_build_, &job);
    if (job.is_whole) {
        *out = bddsmith_sylvan_edge_((const MTBDD *)job.load.handles, job.load.diagram.root);
    } else {
        char reason[96];
        snprintf(reason, sizeof reason, "its table is full, with %zu of %zu buckets filled", job.filled, job.total);
        status = bddsmith_package_failed_("Sylvan could not make a node", reason);
    }
    bddsmith_load_end(&job.load);
    return status;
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
