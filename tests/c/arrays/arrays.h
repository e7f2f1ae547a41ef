/* A package without a unique table: each function is an array of its own, so no two handles are equal. */
#include <bddsmith/driver.h>

typedef struct {
    int vars, size, root;
    /* A terminal has its value as `low`. */
    bddsmith_operand_node nodes[];
} array;

bddsmith_fn load(const bddsmith_operand *operand);
int dump(bddsmith_fn f);
bool equal(bddsmith_fn f, bddsmith_fn g);
bddsmith_fn copy(bddsmith_fn f);
bddsmith_fn negate(bddsmith_fn f);
uint32_t inspect(bddsmith_fn f, bddsmith_fn *low, bddsmith_fn *high);
void free_all(void);
