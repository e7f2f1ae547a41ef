/* Both adapters, in every state of the real CUDD. */
#include <bddsmith/cudd.h>

#include "states.h"

static DdManager *manager;
static DdNode *loaded;
static bool is_zdd;
static unsigned reorderings;
static int collections;

static void enter(state state) {
    int order[STATE_VARS + EXTRA_VARS];
    manager = Cudd_Init(is_zdd ? 0 : state.vars, is_zdd ? state.vars : 0, 4, 64, 0);
    for (int level = 0; level < state.vars; level++) order[level] = state.vars - 1 - level;
    if (state.is_reordered && state.vars) EXPECT((is_zdd ? Cudd_zddShuffleHeap : Cudd_ShuffleHeap)(manager, order));
    if (state.reorders_by_itself) (is_zdd ? Cudd_AutodynEnableZdd : Cudd_AutodynEnable)(manager, CUDD_REORDER_SIFT);
    Cudd_SetNextReordering(manager, 40);
    if (state.most_nodes) Cudd_SetMaxLive(manager, (unsigned)state.most_nodes);
}

static void leave(void) {
    reorderings += Cudd_ReadReorderings(manager);
    collections += Cudd_ReadGarbageCollections(manager);
    EXPECT(Cudd_CheckZeroRef(manager) == 0);
    /* CUDD counts a ZDD node before it has room for it, so its totals are off after a failure. */
    EXPECT((is_zdd && Cudd_ReadErrorCode(manager)) || Cudd_DebugCheck(manager) == 0);
    Cudd_Quit(manager);
}

static bddsmith_status load_one(const bddsmith_diagram *diagram) {
    return (is_zdd ? bddsmith_to_cudd_zdd : bddsmith_to_cudd)(manager, diagram, &loaded);
}

static bool value_at(const uint8_t *values) {
    DdNode *edge = loaded;
    int unread_ones = 0;
    for (int var = 0; var < STATE_VARS; var++) unread_ones += values[var];
    for (DdNode *node; !Cudd_IsConstant(node = Cudd_Regular(edge));) {
        bool value = values[Cudd_NodeReadIndex(node)];
        DdNode *child = value ? Cudd_T(node) : Cudd_E(node);
        edge = edge == node ? child : Cudd_Not(child);
        unread_ones -= value;
    }
    return edge == Cudd_ReadOne(manager) && !(is_zdd && unread_ones);
}

static void release_one(void) { (is_zdd ? Cudd_RecursiveDerefZdd : Cudd_RecursiveDeref)(manager, loaded); }

int main(void) {
    for (int kind = 0; kind < 2; kind++) {
        is_zdd = kind;
        reorderings = collections = 0;
        load_in_every_state("CUDD_TOO_MANY_NODES");
        EXPECT(reorderings > 100 && collections > 100);
    }
}
