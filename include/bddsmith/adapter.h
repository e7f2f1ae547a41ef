/* What the adapters share. It is no part of the stable interface. */
#ifndef BDDSMITH_ADAPTER_H
#define BDDSMITH_ADAPTER_H

#include <stdio.h>
#include <stdlib.h>

#include <bddsmith.h>

/* Fails with what we tried, and then the package's own reason. */
static inline bddsmith_status bddsmith_package_failed_(const char *attempt, const char *reason) {
    char message[256];
    snprintf(message, sizeof message, "%s: %s", attempt, reason ? reason : "it gave no reason");
    return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, message);
}

/* A diagram on its way into a package. */
typedef struct {
    bddsmith_diagrams *owner;
    /* Checked, in canonical order, and of the kind that suits the package. */
    bddsmith_diagram diagram;
    /* The package's handle for each node. */
    void *handles;
} bddsmith_load;

static inline void bddsmith_load_end(bddsmith_load *load) {
    free(load->handles);
    bddsmith_diagrams_free(load->owner);
}

/* Unless it fails, bddsmith_load_end must follow. */
static inline bddsmith_status bddsmith_load_begin(bddsmith_load *load, const bddsmith_diagram *diagram,
                                                  bddsmith_kind kind, size_t handle_size) {
    bddsmith_status status = bddsmith_convert(diagram, kind, &load->owner);
    if (status != BDDSMITH_OK) return status;
    bddsmith_diagrams_get(load->owner, 0, &load->diagram);
    load->handles = calloc(load->diagram.size, handle_size);
    if (load->handles) return BDDSMITH_OK;
    bddsmith_load_end(load);
    bddsmith_fail(BDDSMITH_OUT_OF_MEMORY, "out of memory: the system refused a table of handles");
    return BDDSMITH_OUT_OF_MEMORY;
}

#endif
