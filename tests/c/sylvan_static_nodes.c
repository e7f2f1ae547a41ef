/* A program may call its own array `nodes`, as Sylvan calls its table. */
#include <bddsmith/sylvan.h>

#include "testing.h"

enum { VARS = 9, SIZE = 132 };
static bddsmith_node nodes[SIZE];

int main(void) {
    lace_start(1, 0);
    sylvan_set_sizes(1 << 16, 1 << 20, 1 << 14, 1 << 16);
    sylvan_init_package();
    sylvan_init_mtbdd();
    bddsmith_context *context = new_context(VARS, BDDSMITH_BCDD, BDDSMITH_METHOD_EXACT);
    bddsmith_diagram diagram = {BDDSMITH_BCDD, VARS, nodes, SIZE, 0};
    MTBDD function = mtbdd_false;
    OK(bddsmith_sample(context, SIZE, 7, 0, nodes, SIZE, &diagram.root));
    OK(bddsmith_to_sylvan(&diagram, &function));
    EXPECT(sylvan_nodecount(function) == SIZE);
    EXPECT(bddsmith_sylvan_is_roomy_(1 << 16));
    bddsmith_context_free(context);
}
