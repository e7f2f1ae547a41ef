/* What the adapters share. It is no part of the stable interface. */
#ifndef BDDSMITH_ADAPTER_H
#define BDDSMITH_ADAPTER_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <bddsmith.h>

/* Fails with what we tried, and then the package's own reason. */
static inline bddsmith_status bddsmith_package_failed_(const char *attempt, const char *reason) {
    char message[256];
    snprintf(message, sizeof message, "%s: %s", attempt, reason ? reason : "it gave no reason");
    return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, message);
}

static inline bddsmith_status bddsmith_no_handles_(void) {
    bddsmith_fail(BDDSMITH_OUT_OF_MEMORY, "out of memory: the system refused a table of handles");
    return BDDSMITH_OUT_OF_MEMORY;
}

/* A diagram on its way into a package. */
typedef struct {
    /* The graph in the kind that suits the package, unless it had that kind. */
    bddsmith_graph *converted;
    bddsmith_parts diagram;
    /* The package's handle for each node. */
    void *handles;
} bddsmith_load;

static inline void bddsmith_load_end(bddsmith_load *load) {
    free(load->handles);
    bddsmith_graph_free(load->converted);
}

/* Unless it fails, bddsmith_load_end must follow. */
static inline bddsmith_status bddsmith_load_begin(bddsmith_load *load, const bddsmith_graph *graph,
                                                  bddsmith_kind kind, size_t handle_size) {
    load->converted = NULL;
    bddsmith_status status = bddsmith_graph_parts(graph, &load->diagram);
    if (status == BDDSMITH_OK && load->diagram.kind != kind) status = bddsmith_graph_convert(graph, kind, &load->converted);
    if (status != BDDSMITH_OK) return status;
    if (load->converted) bddsmith_graph_parts(load->converted, &load->diagram);
    load->handles = calloc(load->diagram.size, handle_size);
    if (load->handles) return BDDSMITH_OK;
    bddsmith_load_end(load);
    return bddsmith_no_handles_();
}

/* For the functions that load one Boolean function. */
static inline bddsmith_status bddsmith_graph_of_(const bddsmith_diagram *diagram, bddsmith_graph **out) {
    return diagram && diagram->kind == BDDSMITH_ADD ? bddsmith_check(diagram) : bddsmith_graph_new(diagram, NULL, 0, out);
}

static inline bool bddsmith_is_add_(const bddsmith_graph *graph) {
    bddsmith_parts parts;
    return graph && bddsmith_graph_parts(graph, &parts) == BDDSMITH_OK && parts.kind == BDDSMITH_ADD;
}

static inline double bddsmith_value_(const bddsmith_parts *parts, size_t terminal) {
    return parts->values ? parts->values[terminal] : (double)terminal;
}

static inline void bddsmith_number_(bddsmith_top *top, double value) {
    top->var = BDDSMITH_NUMBER;
    memcpy(&top->low, &value, sizeof value);
}

/* bddsmith_graph_import from an array of the package's own type, which `handle_at` reads. */
static inline bddsmith_status bddsmith_import_all_(uint32_t vars, const void *functions, size_t count,
                                                   uint64_t (*handle_at)(const void *, size_t),
                                                   bddsmith_inspect inspect, void *package, bool zero_suppressed,
                                                   bddsmith_kind kind, bddsmith_graph **out) {
    if (!functions) return bddsmith_fail(BDDSMITH_NULL_POINTER, "functions is NULL");
    uint64_t *handles = (uint64_t *)calloc(count + !count, sizeof *handles);
    if (!handles) return bddsmith_no_handles_();
    for (size_t i = 0; i < count; i++) handles[i] = handle_at(functions, i);
    bddsmith_status status = bddsmith_graph_import(vars, handles, count, inspect, package, zero_suppressed, kind, out);
    free(handles);
    return status;
}

#endif
