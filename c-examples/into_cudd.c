/* Samples a diagram of 132 nodes on 9 variables, and builds it in CUDD. */
#include <bddsmith/cudd.h>

#include "example.h"

enum { VARS = 9, SIZE = 132, SEED = 7 };

int main(void) {
    /* CUDD has complement edges, so the size of a bcdd is its Cudd_DagSize. */
    bddsmith_context *context = new_context(VARS, BDDSMITH_BCDD, BDDSMITH_METHOD_EXACT);
    bddsmith_node nodes[SIZE];
    bddsmith_diagram diagram = {BDDSMITH_BCDD, VARS, nodes, SIZE, 0};
    check(bddsmith_sample(context, SIZE, SEED, 0, nodes, SIZE, &diagram.root));

    DdManager *manager = Cudd_Init(VARS, 0, CUDD_UNIQUE_SLOTS, CUDD_CACHE_SLOTS, 0);
    DdNode *function = NULL;
    check(bddsmith_to_cudd(manager, &diagram, &function));
    printf("Cudd_DagSize is %d\n", Cudd_DagSize(function));

    Cudd_RecursiveDeref(manager, function);
    Cudd_Quit(manager);
    bddsmith_context_free(context);
}
