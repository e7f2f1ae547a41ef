/*
 * Loads into a package in every combination of the states that a manager can be in. Each load gives
 * the right function or a status, and leaves nothing behind. The includer defines what is declared here.
 */
#ifndef STATES_H
#define STATES_H

#include "testing.h"

enum { STATE_VARS = 10, EXTRA_VARS = 3, LOADS = 30 };

typedef struct {
    /* Fewer than the diagram has, as many, or more. */
    int vars;
    bool is_reordered, reorders_by_itself;
    /* The most nodes that the package may hold, or 0. */
    int most_nodes;
} state;

static void enter(state state);
/* Checks that nothing is left. */
static void leave(void);
static bddsmith_status load_one(const bddsmith_diagram *diagram);
/* Of the last load, found by walking the package's nodes. */
static bool value_at(const uint8_t *values);
static void release_one(void);

static inline void expect_function(const bddsmith_diagram *diagram) {
    uint8_t table[1 << STATE_VARS >> 3], values[STATE_VARS + EXTRA_VARS] = {0};
    OK(bddsmith_truth_table(diagram, table, sizeof table, NULL));
    for (unsigned row = 0; row < 1 << STATE_VARS; row++) {
        for (int var = 0; var < STATE_VARS; var++) values[var] = row >> var & 1;
        EXPECT(value_at(values) == (table[row / 8] >> row % 8 & 1));
    }
}

/* `reason` is what the package says when it is out of nodes. */
static inline void load_in_every_state(const char *reason) {
    const int vars[] = {0, 4, STATE_VARS, STATE_VARS + EXTRA_VARS}, most_nodes[] = {0, 60, 150, 260};
    int failures = 0, later_successes = 0;
    for (bddsmith_kind kind = BDDSMITH_BDD; kind <= BDDSMITH_QDD; kind++) {
        bddsmith_context *context = new_context(STATE_VARS, kind, BDDSMITH_METHOD_EXACT);
        bddsmith_diagrams *drawn = draw(context, 0, 200, LOADS);
        for (int number = 0; number < 64; number++) {
            const state state = {vars[number & 3], number & 4, number & 8, most_nodes[number >> 4]};
            bool has_failed = false;
            enter(state);
            for (size_t i = 0; i < LOADS; i++) {
                bddsmith_diagram diagram = diagram_at(drawn, i);
                bddsmith_status status = load_one(&diagram);
                if (status == BDDSMITH_OK) {
                    expect_function(&diagram);
                    release_one();
                    later_successes += has_failed;
                } else {
                    EXPECT(state.most_nodes > 0);
                    FAILS(status, BDDSMITH_PACKAGE_FAILED, reason);
                    failures += has_failed = true;
                }
            }
            leave();
        }
        bddsmith_diagrams_free(drawn);
        bddsmith_context_free(context);
    }
    EXPECT(failures > 100 && later_successes > 100);
}

#endif
