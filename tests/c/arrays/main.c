/* A driver in two source files: `arrays KIND [WITHOUT]`, where WITHOUT is `dump` or `equal`. */
#include "arrays.h"

int main(int count, char **args) {
    const char *without = count > 2 ? args[2] : "";
    /* The name is UTF-8, and then Latin-1. */
    return bddsmith_drive(&(bddsmith_driver){
        .name = "Größe 𝔹 \xe9t\xe9", .kind = args[1], .max_vars = 10, .max_size = 200, .end = free_all,
        .load = load, .inspect = inspect, .dump = strcmp(without, "dump") ? dump : NULL, .equal = strcmp(without, "equal") ? equal : NULL,
        .op_reload = copy, .op_not = strcmp(args[1], "add") ? negate : NULL});
}
