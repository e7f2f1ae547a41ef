/* Loads into a reordered BuDDy whose table is so small that it collects deep within an operation. Run it with glibc's
 * `perturb` set, so that memory which was never written holds no valid node. */
#include <bddsmith/buddy.h>

#include "testing.h"

enum { VARS = 24, RUNS = 200 };

int main(void) {
    /* With variable 0 last, only the root of a conjunction recurses, and then through all levels at once. */
    bddsmith_node nodes[VARS + 2] = {{VARS, 0, 0}, {VARS, 1, 1}};
    int order[VARS];
    for (uint32_t i = 2; i < VARS + 2; i++) nodes[i] = (bddsmith_node){VARS + 1 - i, 0, i - 1};
    for (int level = 0; level < VARS; level++) order[level] = (level + 1) % VARS;
    for (int run = 0; run < RUNS; run++) {
        bdd_init(60 + run, 50);
        bdd_gbc_hook(NULL);
        bdd_setvarnum(VARS);
        bdd_setvarorder(order);
        BDD function = 0;
        OK(bddsmith_to_buddy(&(bddsmith_diagram){BDDSMITH_BDD, VARS, nodes, VARS + 2, VARS + 1}, &function));
        EXPECT(bdd_nodecount(function) == VARS && bdd_satcount(function) == 1);
        bdd_done();
    }
}
