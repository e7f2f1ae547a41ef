/* Loads into a reordered BuDDy whose table is so small that it collects deep within an operation. Run it with
 * MALLOC_PERTURB_ set, so that memory which was never written holds no valid node. */
#include <bddsmith/buddy.h>

#include "testing.h"

enum { VARS = 24, RUNS = 40 };

int main(void) {
    bddsmith_context *context = new_context(VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    bddsmith_diagrams *drawn = draw(context, 60, 60, RUNS);
    for (size_t run = 0; run < RUNS; run++) {
        int order[VARS];
        for (int level = 0; level < VARS; level++) order[level] = VARS - 1 - level;
        bdd_init(60 + (int)run, 50);
        bdd_gbc_hook(NULL);
        bdd_setvarnum(VARS);
        bdd_setvarorder(order);
        const bddsmith_diagram diagram = diagram_at(drawn, run);
        BDD function = 0;
        OK(bddsmith_to_buddy(&diagram, &function));
        EXPECT(function > 1);
        bdd_done();
    }
    bddsmith_diagrams_free(drawn);
    bddsmith_context_free(context);
}
