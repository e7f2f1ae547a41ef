/*
 * Between bddsmith and Sylvan 1.7 or later, which must be running. Nothing here recurses.
 *
 * The variable on level i is Sylvan's variable i. A load ignores a graph's ids and names, so it has the graph's
 * size, and a graph that is read back has none. For a file that was reordered, bddsmith_parts.ids says which of
 * its variables each level stands for.
 *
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

/* How many more nodes may be made. Sylvan ends the process when its table is full, so a load stops a little short of that. */
static inline size_t bddsmith_sylvan_room_(size_t *filled, size_t *total) {
    sylvan_table_usage(NULL, total);
    /* Sylvan's own count reads all of its table. */
    if (bddsmith_sylvan_is_roomy_(*total)) return *total / 64;
    sylvan_table_usage(filled, total);
    const size_t usable = *total - *total / 32;
    return *filled < usable ? usable - *filled : 0;
}

typedef struct {
    bddsmith_load load;
    MTBDD *out;
    bool is_whole;
    size_t filled, total;
} bddsmith_sylvan_job_;

static inline void bddsmith_sylvan_build_(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf,
                                          void *context) {
    (void)worker, (void)task, (void)trace, (void)leaf;
    bddsmith_sylvan_job_ *job = (bddsmith_sylvan_job_ *)context;
    const bddsmith_parts *diagram = &job->load.diagram;
    MTBDD *built = (MTBDD *)job->load.handles;
    size_t done = 0, room = 0;
    for (; done < diagram->size; done++, room--) {
        if (!room && !(room = bddsmith_sylvan_room_(&job->filled, &job->total))) {
            sylvan_gc();
            if (!(room = bddsmith_sylvan_room_(&job->filled, &job->total))) break;
        }
        bddsmith_node node = diagram->nodes[done];
        if (done >= diagram->terminals)
            built[done] = mtbdd_makenode(node.var, bddsmith_sylvan_edge_(built, node.low), built[node.high]);
        else
            built[done] = diagram->kind == BDDSMITH_ADD ? mtbdd_double(bddsmith_value_(diagram, done)) : mtbdd_true;
        mtbdd_refs_push(built[done]);
    }
    job->is_whole = done == diagram->size;
    for (size_t i = 0; job->is_whole && i < diagram->root_count; i++)
        job->out[i] = mtbdd_ref(bddsmith_sylvan_edge_(built, diagram->roots[i]));
    mtbdd_refs_pop((long)done);
}

/*
 * An MTBDD of doubles for each root of an add, and a BDD for each root of any other kind. `out` has room
 * for them, and each is referenced: release it with mtbdd_deref. It fails if 31/32 of Sylvan's table stay
 * full after a collection. If other threads fill the table meanwhile, Sylvan ends the process.
 */
static inline bddsmith_status bddsmith_graph_to_sylvan(const bddsmith_graph *graph, MTBDD *out) {
    if (!out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "out is NULL");
    bddsmith_sylvan_job_ job;
    const bddsmith_kind kind = bddsmith_is_add_(graph) ? BDDSMITH_ADD : BDDSMITH_BCDD;
    bddsmith_status status = bddsmith_load_begin(&job.load, graph, kind, sizeof(MTBDD));
    if (status != BDDSMITH_OK) return status;
    job.out = out;
    /* Only a Lace worker may make nodes, and a task of our own would define symbols in a header.
     * Enumerating the one path of true runs our function on a worker, once. */
    mtbdd_enum_par(mtbdd_true, bddsmith_sylvan_build_, &job);
    if (!job.is_whole) {
        char reason[96];
        snprintf(reason, sizeof reason, "its table is full, with %zu of %zu buckets filled", job.filled, job.total);
        status = bddsmith_package_failed_("Sylvan could not make a node", reason);
    }
    bddsmith_load_end(&job.load);
    return status;
}

/* The same for one Boolean function. */
static inline bddsmith_status bddsmith_to_sylvan(const bddsmith_diagram *diagram, MTBDD *out) {
    bddsmith_graph *graph = NULL;
    bddsmith_status status = bddsmith_graph_of_(diagram, &graph);
    if (status == BDDSMITH_OK) status = bddsmith_graph_to_sylvan(graph, out);
    bddsmith_graph_free(graph);
    return status;
}

/* Types 0 and 1 are Sylvan's integers and doubles. */
static inline void bddsmith_sylvan_leaf_(MTBDD leaf, bddsmith_top *top) {
    const int64_t whole = mtbdd_gettype(leaf) == 0 ? mtbdd_getint64(leaf) : INT64_MAX, most = (int64_t)1 << 53;
    top->var = BDDSMITH_OTHER_LEAF;
    if (-most <= whole && whole <= most) bddsmith_number_(top, (double)whole);
    if (mtbdd_gettype(leaf) == 1) bddsmith_number_(top, mtbdd_getdouble(leaf));
}

static inline void bddsmith_sylvan_top_(void *package, uint64_t function, bddsmith_top *top) {
    (void)package;
    if (function == mtbdd_true || function == mtbdd_false) {
        top->var = function == mtbdd_true ? BDDSMITH_TRUE : BDDSMITH_FALSE;
    } else if (mtbdd_isleaf(function)) {
        bddsmith_sylvan_leaf_(function, top);
    } else {
        top->var = mtbdd_getvar(function);
        top->low = mtbdd_getlow(function);
        top->high = mtbdd_gethigh(function);
    }
}

static inline bddsmith_status bddsmith_sylvan_invalid_(void) {
    return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "the function is mtbdd_invalid");
}

/* A BDD as one diagram of a kind on `vars` variables. If other threads can start a collection, the
 * BDD must be protected. */
static inline bddsmith_status bddsmith_from_sylvan(MTBDD function, uint32_t vars, bddsmith_kind kind,
                                                   bddsmith_diagrams **out) {
    if (function == mtbdd_invalid) return bddsmith_sylvan_invalid_();
    return bddsmith_import(vars, function, bddsmith_sylvan_top_, NULL, false, kind, out);
}

/* The same for `count` functions, as the roots of one graph. The kind BDDSMITH_ADD takes MTBDDs of doubles,
 * or of integers up to 2^53, and reads mtbdd_false as 0. */
static inline bddsmith_status bddsmith_graph_from_sylvan(const MTBDD *functions, size_t count, uint32_t vars,
                                                         bddsmith_kind kind, bddsmith_graph **out) {
    for (size_t i = 0; functions && i < count; i++)
        if (functions[i] == mtbdd_invalid) return bddsmith_sylvan_invalid_();
    return bddsmith_graph_import(vars, functions, count, bddsmith_sylvan_top_, NULL, false, kind, out);
}

#ifdef __cplusplus
} /* namespace sylvan */
using sylvan::bddsmith_graph_from_sylvan;
using sylvan::bddsmith_graph_to_sylvan;
using sylvan::bddsmith_from_sylvan;
using sylvan::bddsmith_to_sylvan;
#endif

#endif
