/* The examples stop at the first failure. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <stdio.h>
#include <stdlib.h>

#include <bddsmith.h>

static inline void check(bddsmith_status status) {
    if (status == BDDSMITH_OK) return;
    fprintf(stderr, "%s\n", bddsmith_last_error());
    exit(1);
}

static inline bddsmith_context *new_context(uint32_t vars, bddsmith_kind kind, bddsmith_method method) {
    bddsmith_context *context = NULL;
    bddsmith_options *options = bddsmith_options_new(vars);
    check(bddsmith_options_set_kind(options, kind));
    check(bddsmith_options_set_method(options, method));
    check(bddsmith_context_new(options, &context));
    bddsmith_options_free(options);
    return context;
}

static inline bddsmith_diagram diagram_at(const bddsmith_diagrams *diagrams, size_t index) {
    bddsmith_diagram diagram;
    check(bddsmith_diagrams_get(diagrams, index, &diagram));
    return diagram;
}

/* A number from the command line, or its default. */
static inline unsigned long long argument(int argc, char **argv, int place, unsigned long long otherwise) {
    if (place >= argc) return otherwise;
    char *end;
    unsigned long long number = strtoull(argv[place], &end, 10);
    if (*argv[place] >= '0' && *argv[place] <= '9' && !*end) return number;
    fprintf(stderr, "expected a number, found \"%s\"\n", argv[place]);
    exit(2);
}

#endif
