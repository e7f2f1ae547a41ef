#include <stdio.h>

#include <bddsmith.h>

int main(void) {
    bddsmith_options *options = bddsmith_options_new(9);
    bddsmith_context *context = NULL;
    bddsmith_node nodes[132];
    uint32_t root;
    if (bddsmith_context_new(options, &context) || bddsmith_sample(context, 132, 7, 0, nodes, 132, &root)) {
        fprintf(stderr, "%s\n", bddsmith_last_error());
        return 1;
    }
    for (size_t i = 2; i <= root; i++) /* children come first */
        printf("%zu = x%u ? %u : %u\n", i, nodes[i].var, nodes[i].high, nodes[i].low);
    bddsmith_context_free(context);
    bddsmith_options_free(options);
}
