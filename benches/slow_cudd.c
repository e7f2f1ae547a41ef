/* The driver of CUDD, with an XOR that takes twice as long on operands of 10,000 nodes and more. */
#include <bddsmith/driver.h>
#include <cudd.h>

static DdNode *slow_xor(DdManager *manager, DdNode *f, DdNode *g) {
    const long long start = bddsmith_clock_();
    DdNode *result = Cudd_bddXor(manager, f, g);
    for (const long long end = 2 * bddsmith_clock_() - start; bddsmith_timed_size() > 15000 && bddsmith_clock_() < end;) {
    }
    return result;
}

#define Cudd_bddXor slow_xor
#include "../drivers/cudd.c"
