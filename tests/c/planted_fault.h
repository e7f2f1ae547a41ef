/* Included before everything else, it makes BuDDy's XOR wrong on first operands of 37 nodes. */
#include <bdd.h>

static inline BDD faulty_apply(BDD f, BDD g, int op) {
    return bdd_apply(f, g, op == bddop_xor && bdd_nodecount(f) == 37 ? bddop_or : op);
}

#define bdd_apply faulty_apply
