/* The adapter, in every state of the real BuDDy. */
#include <bddsmith/buddy.h>

#include "states.h"

static BDD loaded;
static int heard, method;

static void note_error(int code) { heard = code; }

static void enter(state state) {
    int order[STATE_VARS + EXTRA_VARS];
    /* So small a table is collected in the middle of loads. The hook that ends the process stays. */
    bdd_init(40, 50);
    bdd_gbc_hook(NULL);
    if (state.vars) bdd_setvarnum(state.vars);
    for (int level = 0; level < state.vars; level++) order[level] = state.vars - 1 - level;
    if (state.is_reordered && state.vars) bdd_setvarorder(order);
    if (state.most_nodes) bdd_setmaxnodenum(bdd_getallocnum() + state.most_nodes);
    method = state.reorders_by_itself ? BDD_REORDER_SIFT : BDD_REORDER_NONE;
    bdd_varblockall();
    bdd_autoreorder_times(method, 7);
}

static void leave(void) {
    EXPECT(bdd_getreorder_method() == method && bdd_getreorder_times() == 7);
    EXPECT(bdd_error_hook(NULL) == bdd_default_errhandler);
    bdd_gbc();
    EXPECT(bdd_getnodenum() == 2 + 2 * bdd_varnum());
    bdd_done();
}

static bddsmith_status load_one(const bddsmith_diagram *diagram) { return bddsmith_to_buddy(diagram, &loaded); }

static bool value_at(const uint8_t *values) {
    BDD node = loaded;
    while (node > 1) node = values[bdd_var(node)] ? bdd_high(node) : bdd_low(node);
    return node;
}

static void release_one(void) { bdd_delref(loaded); }

/* The host filled the table and did not clear the error, so BuDDy has stopped collecting. */
static void after_an_error_of_the_host(bool is_reordered) {
    bddsmith_context *context = new_context(STATE_VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    bddsmith_diagrams *small = draw(context, 12, 12, 1), *large = draw(context, 250, 250, 1), *back = NULL;
    bddsmith_diagram diagram = diagram_at(small, 0), too_large = diagram_at(large, 0);
    enter((state){STATE_VARS, is_reordered, false, 100});
    bdd_error_hook(note_error);
    heard = 0;
    for (unsigned step = 0, function = 0; !heard; step++) {
        BDD next = bdd_addref(bdd_xor((BDD)function, bdd_ibuildcube((int)(step * 389 % 1024), STATE_VARS,
                                                                  (int[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9})));
        bdd_delref((BDD)function);
        function = (unsigned)next;
        if (heard) bdd_delref(next);
    }
    OK(load_one(&diagram));
    expect_function(&diagram);
    release_one();

    heard = 0;
    FAILS(load_one(&too_large), BDDSMITH_PACKAGE_FAILED, bdd_errstring(BDD_NODENUM));
    EXPECT(heard == BDD_NODENUM && bdd_error_hook(bdd_default_errhandler) == note_error);
    FAILS(bddsmith_from_buddy(1 << 20, 9, BDDSMITH_BDD, &back), BDDSMITH_PACKAGE_FAILED, bdd_errstring(BDD_ILLBDD));
    bdd_done();
    FAILS(bddsmith_from_buddy(2, 9, BDDSMITH_BDD, &back), BDDSMITH_PACKAGE_FAILED, "not running");
    bddsmith_diagrams_free(small);
    bddsmith_diagrams_free(large);
    bddsmith_context_free(context);
}

int main(void) {
    load_in_every_state(bdd_errstring(BDD_NODENUM));
    after_an_error_of_the_host(false);
    after_an_error_of_the_host(true);
}
