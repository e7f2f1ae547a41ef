/* What the three drivers of CUDD share: a manager for each case, and references. */
#ifndef CUDD_MANAGER_H
#define CUDD_MANAGER_H

#include <bddsmith/driver.h>
#include <cudd.h>

typedef bddsmith_fn F;

static DdManager *manager;

static inline DdNode *node_of(F f) { return (DdNode *)(uintptr_t)f; }

static inline void check(bool has_succeeded) {
    if (has_succeeded) return;
    if (Cudd_ReadErrorCode(manager) == CUDD_MEMORY_OUT) bddsmith_skip("CUDD is out of memory");
    else bddsmith_error("CUDD says that it has failed");
}

/* After a failure the case is given up, and any valid node serves until the callback returns. */
static inline F keep(DdNode *node) {
    check(node != NULL);
    if (!node) node = Cudd_ReadOne(manager);
    Cudd_Ref(node);
    return (uintptr_t)node;
}

/* A test gets small tables, so that CUDD collects and grows often. A timed case gets CUDD's defaults. */
static inline void start(uint32_t vars, uint32_t zdd_vars) {
    const bool is_timed = bddsmith_timed_size() > 0;
    manager = Cudd_Init(vars, zdd_vars, is_timed ? CUDD_UNIQUE_SLOTS : 4, is_timed ? CUDD_CACHE_SLOTS : 256, 0);
}

/* In some tests CUDD also reorders by itself, in the middle of operations, and from few nodes on. */
static inline bool reorders_by_itself(uint32_t vars) {
    const bool is_chosen = !bddsmith_timed_size() && vars % 3 == 0 && vars < 12;
    if (is_chosen) Cudd_SetNextReordering(manager, 20);
    return is_chosen;
}

static inline void end(void) {
    if (!bddsmith_timed_size() && Cudd_CheckZeroRef(manager)) bddsmith_error("nodes are still referenced");
    if (!bddsmith_timed_size() && Cudd_DebugCheck(manager)) bddsmith_error("the manager is inconsistent");
    Cudd_Quit(manager);
}

/* CUDD has no public call that only collects. This one collects nodes of every kind before it looks at the order. */
static inline void collect(void) {
    int order[Cudd_ReadZddSize(manager) + 1];
    for (int level = 0; level < Cudd_ReadZddSize(manager); level++) order[level] = Cudd_ReadInvPermZdd(manager, level);
    check(Cudd_zddShuffleHeap(manager, order));
}

/* The rest is for BDDs and ADDs, which have the same variables. */

static inline void begin(uint32_t vars) {
    start(vars, 0);
    if (reorders_by_itself(vars)) Cudd_AutodynEnable(manager, CUDD_REORDER_SIFT);
}

static inline void release(F f) { Cudd_RecursiveDeref(manager, node_of(f)); }
static inline void reorder(int *order) { check(Cudd_ShuffleHeap(manager, order)); }
static inline void sift(void) { check(Cudd_ReduceHeap(manager, CUDD_REORDER_SIFT, 0)); }

static inline void read_order(int *order) {
    for (int level = 0; level < Cudd_ReadSize(manager); level++) order[level] = Cudd_ReadInvPerm(manager, level);
}

static inline void support(F f, char *is_needed) {
    int *vars;
    const int count = Cudd_SupportIndices(manager, node_of(f), &vars);
    for (int i = 0; i < count; i++) is_needed[vars[i]] = 1;
    free(vars);
}

/* `permute` is Cudd_bddPermute or Cudd_addPermute. */
static inline F renamed(DdNode *(*permute)(DdManager *, DdNode *, int *), F f, int *vars, int *to, int count) {
    int names[Cudd_ReadSize(manager)];
    for (int var = 0; var < Cudd_ReadSize(manager); var++) names[var] = var;
    for (int i = 0; i < count; i++) names[vars[i]] = to[i];
    return keep(permute(manager, node_of(f), names));
}

#endif
