/* Lists the diagrams of size 4 on 3 variables, each with its rank and its truth table. */
#include "example.h"

enum { VARS = 3, SIZE = 4 };

int main(void) {
    bddsmith_context *context = new_context(VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    char count[32], rank[32], table[32];
    check(bddsmith_count(context, SIZE, count, sizeof count, NULL));
    printf("%s diagrams\n", count);

    bddsmith_listing *listing = NULL;
    bddsmith_node nodes[SIZE];
    bddsmith_diagram diagram = {BDDSMITH_BDD, VARS, nodes, SIZE, 0};
    check(bddsmith_listing_new(context, SIZE, "0", &listing));
    while (bddsmith_listing_next(listing, nodes, SIZE, &diagram.root) == BDDSMITH_OK) {
        check(bddsmith_rank(context, &diagram, rank, sizeof rank, NULL));
        check(bddsmith_write(&diagram, "hex", table, sizeof table, NULL));
        printf("%s\t%s", rank, table);
    }
    bddsmith_listing_free(listing);
    bddsmith_context_free(context);
}
