/*
 * Between bddsmith and BuDDy, which must be running. Nothing here recurses.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef BDDSMITH_BUDDY_H
#define BDDSMITH_BUDDY_H

#include <bdd.h>

#include "adapter.h"

/* In C++, bdd.h points this name at its class. */
#pragma push_macro("bdd_ithvar")
#undef bdd_ithvar

/*
 * The BDD of a diagram of any kind. It adds the variables that BuDDy lacks. `*out` is referenced:
 * release it with bdd_delref. After reordering it is the same function, with the size that the new
 * order gives. BuDDy's own error handler ends the process unless bdd_error_hook has replaced it.
 */
static inline bddsmith_status bddsmith_to_buddy(const bddsmith_diagram *diagram, BDD *out) {
    if (!out) return bddsmith_fail(BDDSMITH_NULL_POINTER, "out is NULL");
    if (!bdd_isrunning()) return bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "BuDDy is not running: call bdd_init");
    bddsmith_load load;
    bddsmith_status status = bddsmith_load_begin(&load, diagram, BDDSMITH_BDD, sizeof(BDD));
    if (status != BDDSMITH_OK) return status;

    BDD *built = (BDD *)load.handles;
    int vars = (int)load.diagram.vars;
    bool has_vars = bdd_varnum() >= vars || bdd_setvarnum(vars) >= 0;
    size_t done = 2;
    built[1] = 1;
    for (; has_vars && done < load.diagram.size; done++) {
        bddsmith_node node = load.diagram.nodes[done];
        built[done] = bdd_ite(bdd_ithvar((int)node.var), built[node.high], built[node.low]);
        /* No decision node is a constant, so that is how BuDDy fails. */
        if (built[done] < 2) break;
        bdd_addref(built[done]);
    }
    if (done == load.diagram.size) {
        *out = bdd_addref(built[load.diagram.root]);
    } else {
        status = bddsmith_fail(BDDSMITH_PACKAGE_FAILED, "BuDDy could not make a node: its error hook heard why");
    }
    while (--done > 1) bdd_delref(built[done]);
    bddsmith_load_end(&load);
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
    return bddsmith_import(vars, (uint64_t)function, bddsmith_buddy_top_, NULL, false, kind, out);
}

#pragma pop_macro("bdd_ithvar")

#endif
