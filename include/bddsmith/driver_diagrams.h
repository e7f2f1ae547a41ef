/* How driver.h loads an operand and reads a result. It is no part of the stable interface. */
#ifndef BDDSMITH_DRIVER_DIAGRAMS_H
#define BDDSMITH_DRIVER_DIAGRAMS_H

#include "driver_json.h"

/* A node that has been read, with the edge for its handle. A slot is free unless it has this dump's number. */
typedef struct {
    bddsmith_fn handle;
    int edge, dump;
} bddsmith_slot_;

typedef struct {
    const bddsmith_driver *driver;
    bool is_signed, is_add;
    /* Of the case. */
    int vars;
    size_t timed_size;
    double load_seconds, load_processor;
    bddsmith_buffer_ line, answer, refusal, sizes, processor;
    /* Handles: those to release, and that of each operand and step. */
    bddsmith_buffer_ held, values;
    /* Of the diagram that is loaded or read: three ints for a node, and the values of an add's terminals. */
    bddsmith_buffer_ nodes, numbers;
    /* Of the step: its lists, and room for what it gives. */
    bddsmith_buffer_ args, images, lists[2], cubes, marks;
    bddsmith_slot_ *slots;
    size_t slot_count, slots_used;
    int dump;
} bddsmith_state_;

/* Each source file of a driver defines it, and the linker keeps one. */
#ifdef __cplusplus
extern "C" {
#endif
#ifdef _WIN32
__declspec(selectany) bddsmith_state_ bddsmith_driver_state_ = {0};
#else
__attribute__((__weak__)) bddsmith_state_ bddsmith_driver_state_;
#endif
#ifdef __cplusplus
}
#endif

static inline bddsmith_state_ *bddsmith_now_(void) { return &bddsmith_driver_state_; }

static inline bddsmith_fn bddsmith_give_up_(const char *key, const char *message) {
    bddsmith_buffer_ *refusal = &bddsmith_now_()->refusal;
    if (refusal->length) return 0;
    bddsmith_put_text_(refusal, "{", key);
    bddsmith_put_text_(refusal, ":", message);
    bddsmith_put_(refusal, "}");
    return 0;
}

/* In nanoseconds. */
static inline long long bddsmith_clock_(void) {
    struct timespec now;
#ifdef CLOCK_MONOTONIC
    clock_gettime(CLOCK_MONOTONIC, &now);
#else
    timespec_get(&now, TIME_UTC);
#endif
    return (long long)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* In seconds, on all threads. It takes a system call, so it is read outside of what the other clock times. */
static inline double bddsmith_processor_clock_(void) {
#ifdef CLOCK_PROCESS_CPUTIME_ID
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
#else
    return (double)clock() / CLOCKS_PER_SEC;
#endif
}

static inline double bddsmith_seconds_since_(long long start) {
    const long long spent = bddsmith_clock_() - start;
    return spent > 0 ? (double)spent / 1e9 : 0;
}

static inline void bddsmith_hold_(bddsmith_state_ *state, bddsmith_fn f) {
    if (!state->refusal.length) bddsmith_append_(&state->held, &f, sizeof f);
}

static inline bddsmith_fn bddsmith_edge_(const bddsmith_state_ *state, size_t first, int edge) {
    const bddsmith_fn *built = BDDSMITH_ITEMS_(bddsmith_fn, state->held) + first;
    return edge < 0 ? built[~edge] ^ state->driver->negation : built[edge];
}

/* Builds what `nodes` and `numbers` hold. Only its root stays held, so that the package's own references are tested. */
static inline void bddsmith_build_(bddsmith_state_ *state, int root) {
    const bddsmith_driver *driver = state->driver;
    const size_t first = BDDSMITH_COUNT_(bddsmith_fn, state->held), size = BDDSMITH_COUNT_(int, state->nodes) / 3;
    const int *node = BDDSMITH_ITEMS_(int, state->nodes), *numbers = BDDSMITH_ITEMS_(int, state->numbers);
    for (size_t place = 0; place < size && !state->refusal.length; place++, node += 3) {
        if (node[0] < state->vars) {
            const bddsmith_fn low = bddsmith_edge_(state, first, node[1]), high = bddsmith_edge_(state, first, node[2]);
            bddsmith_hold_(state, driver->node((uint32_t)node[0], low, high));
        } else if (state->is_add) {
            bddsmith_hold_(state, driver->constant(state->numbers.length ? numbers[place] : (int)place));
        } else {
            bddsmith_hold_(state, driver->terminal(place || state->is_signed));
        }
    }
    if (state->refusal.length) return;
    const bddsmith_fn function = bddsmith_edge_(state, first, root);
    const size_t kept = (size_t)(root < 0 ? ~root : root);
    bddsmith_fn *built = BDDSMITH_ITEMS_(bddsmith_fn, state->held) + first;
    for (size_t place = 0; driver->release && place < size; place++)
        if (place != kept) driver->release(built[place]);
    built[0] = built[kept];
    state->held.length = (first + 1) * sizeof function;
    bddsmith_append_(&state->values, &function, sizeof function);
}

static inline void bddsmith_build_whole_(bddsmith_state_ *state, int root) {
    static const int booleans[] = {0, 1};
    const bddsmith_operand operand = {
        state->vars, (int)BDDSMITH_COUNT_(bddsmith_operand_node, state->nodes), root, BDDSMITH_ITEMS_(bddsmith_operand_node, state->nodes),
        state->numbers.length ? BDDSMITH_ITEMS_(int, state->numbers) : booleans + state->is_signed};
    const bddsmith_fn function = state->driver->load(&operand);
    bddsmith_hold_(state, function);
    bddsmith_append_(&state->values, &function, sizeof function);
}

static inline void bddsmith_load_(bddsmith_state_ *state, char **at) {
    int root = 0;
    state->nodes.length = state->numbers.length = 0;
    for (const char *key; (key = bddsmith_next_key_(at));) {
        if (!strcmp(key, "root")) root = (int)bddsmith_read_number_(at);
        else if (!strcmp(key, "nodes")) bddsmith_read_numbers_(at, &state->nodes);
        else if (!strcmp(key, "values")) bddsmith_read_numbers_(at, &state->numbers);
        else bddsmith_skip_value_(at);
    }
    const double busy = state->timed_size ? bddsmith_processor_clock_() : 0;
    const long long start = bddsmith_clock_();
    (state->driver->load ? bddsmith_build_whole_ : bddsmith_build_)(state, root);
    state->load_seconds += bddsmith_seconds_since_(start);
    if (state->timed_size) state->load_processor += bddsmith_processor_clock_() - busy;
}

static inline bddsmith_slot_ *bddsmith_slot_of_(bddsmith_state_ *state, bddsmith_fn handle) {
    for (size_t place = (size_t)(handle * 0x9e3779b97f4a7c15u >> 32);; place++) {
        bddsmith_slot_ *slot = &state->slots[place & (state->slot_count - 1)];
        if (slot->dump != state->dump || slot->handle == handle) return slot;
    }
}

static inline void bddsmith_more_slots_(bddsmith_state_ *state) {
    bddsmith_slot_ *old = state->slots;
    const size_t count = state->slot_count;
    state->slot_count = count ? 2 * count : 1024;
    state->slots = (bddsmith_slot_ *)bddsmith_needed_(calloc(state->slot_count, sizeof *old));
    for (size_t i = 0; i < count; i++)
        if (old[i].dump == state->dump) *bddsmith_slot_of_(state, old[i].handle) = old[i];
    free(old);
}

static inline void bddsmith_remember_(bddsmith_state_ *state, bddsmith_fn handle, int edge) {
    if (2 * ++state->slots_used > state->slot_count) bddsmith_more_slots_(state);
    const bddsmith_slot_ slot = {handle, edge, state->dump};
    *bddsmith_slot_of_(state, handle) = slot;
}

/* The terminals of an add are not known until the end, so here they take no places, and terminal i has the edge ~i. */
static inline int bddsmith_first_place_(const bddsmith_state_ *state) { return state->is_add ? 0 : state->is_signed ? 1 : 2; }

static inline int bddsmith_add_terminal_(bddsmith_state_ *state, double value) {
    if (!state->is_add) return (value != 0) - state->is_signed;
    if (!(value >= -DBL_MAX && value <= DBL_MAX)) bddsmith_give_up_("error", "a terminal is not finite");
    bddsmith_append_(&state->numbers, &value, sizeof value);
    return -(int)BDDSMITH_COUNT_(double, state->numbers);
}

/* The bits of a value serve as its handle. */
static inline int bddsmith_shared_terminal_(bddsmith_state_ *state, double value) {
    bddsmith_fn bits;
    memcpy(&bits, &value, sizeof bits);
    bits ^= bits >> 32;
    const bddsmith_slot_ *known = bddsmith_slot_of_(state, bits);
    if (known->dump == state->dump) return known->edge;
    const int edge = bddsmith_add_terminal_(state, value);
    bddsmith_remember_(state, bits, edge);
    return edge;
}

static inline int bddsmith_add_node_(bddsmith_state_ *state, uint32_t var, int low, int high) {
    /* In the protocol a high edge is never negated. */
    const int flip = state->is_signed && high < 0 ? ~0 : 0, node[3] = {(int)var, low ^ flip, high ^ flip};
    const int place = bddsmith_first_place_(state) + (int)(state->nodes.length / sizeof node);
    bddsmith_append_(&state->nodes, node, sizeof node);
    return place ^ flip;
}

/* Appends a node for each of the package's, so that one too many shows. It gives the edge for `f`. */
static inline int bddsmith_visit_(bddsmith_state_ *state, bddsmith_fn f, int depth) {
    const bddsmith_fn sign = state->is_signed ? f & state->driver->negation : 0;
    const bddsmith_slot_ *known = bddsmith_slot_of_(state, f ^ sign);
    if (known->dump == state->dump) return sign ? ~known->edge : known->edge;
    bddsmith_fn low = 0, high = 0;
    const uint32_t var = state->driver->inspect(f, &low, &high);
    if (var >= BDDSMITH_IS_FALSE && !state->is_add) return bddsmith_add_terminal_(state, var == BDDSMITH_IS_TRUE);
    int edge;
    if (var >= BDDSMITH_IS_FALSE) {
        edge = bddsmith_add_terminal_(state, state->driver->value(f));
    } else {
        if (depth > 2 * state->vars + 16) bddsmith_give_up_("error", "a path is far longer than there are variables");
        if (state->refusal.length) return 0;
        const int low_edge = bddsmith_visit_(state, low, depth + 1), high_edge = bddsmith_visit_(state, high, depth + 1);
        edge = bddsmith_add_node_(state, var, low_edge, high_edge);
    }
    bddsmith_remember_(state, f ^ sign, sign ? ~edge : edge);
    return edge;
}

/* Without lasting handles, a walk would meet each shared node anew and take it for one too many. The root's own children
 * may be new each time, as where `inspect` copies a whole result, and so may terminals. */
static inline bool bddsmith_has_lasting_handles_(const bddsmith_driver *driver, bddsmith_fn f) {
    bddsmith_fn children[2] = {0, 0}, first[2] = {0, 0}, second[2] = {0, 0}, unused = 0;
    if (driver->inspect(f, &children[0], &children[1]) >= BDDSMITH_IS_FALSE) return true;
    for (int child = 0; child < 2; child++) {
        if (driver->inspect(children[child], &first[0], &first[1]) >= BDDSMITH_IS_FALSE) continue;
        driver->inspect(children[child], &second[0], &second[1]);
        for (int side = 0; side < 2; side++)
            if (first[side] != second[side] && driver->inspect(first[side], &unused, &unused) < BDDSMITH_IS_FALSE) return false;
    }
    return true;
}

/* Fills `nodes` with the decision nodes of a function, and gives its root. */
static inline int bddsmith_dump_(bddsmith_state_ *state, bddsmith_fn f) {
    state->dump++;
    state->nodes.length = state->numbers.length = state->slots_used = 0;
    if (state->driver->dump) return state->driver->dump(f);
    if (bddsmith_has_lasting_handles_(state->driver, f)) return bddsmith_visit_(state, f, 0);
    return (int)bddsmith_give_up_("unfit", "`inspect` gives new handles for the same node. Such a package needs `dump` and `equal` in its driver");
}

static inline void bddsmith_put_edge_(bddsmith_state_ *state, const char *before, int edge) {
    const int terminals = (int)BDDSMITH_COUNT_(double, state->numbers);
    bddsmith_put_number_(&state->answer, before, state->is_add && edge < 0 ? ~edge : edge + terminals);
}

static inline void bddsmith_put_order_(bddsmith_state_ *state) {
    if (!state->vars) return;
    int *order = (int *)bddsmith_zeros_(&state->marks, (size_t)state->vars * sizeof(int));
    state->driver->read_order(order);
    for (int level = 0; level < state->vars; level++) bddsmith_put_number_(&state->answer, level ? "," : ",\"order\":[", order[level]);
    bddsmith_put_(&state->answer, "]");
}

static inline void bddsmith_put_function_(bddsmith_state_ *state, bddsmith_fn f, bool states_order) {
    bddsmith_buffer_ *answer = &state->answer;
    bddsmith_put_edge_(state, "{\"root\":", bddsmith_dump_(state, f));
    const int values = (int)BDDSMITH_COUNT_(double, state->numbers);
    for (int place = 0; place < values + bddsmith_first_place_(state); place++) {
        bddsmith_put_number_(answer, place ? "],[" : ",\"nodes\":[[", state->vars);
        bddsmith_put_number_(answer, ",", place);
        bddsmith_put_number_(answer, ",", place);
    }
    for (size_t place = 0; place < BDDSMITH_COUNT_(int, state->nodes); place += 3) {
        const int *node = BDDSMITH_ITEMS_(int, state->nodes) + place;
        bddsmith_put_number_(answer, "],[", node[0]);
        bddsmith_put_edge_(state, ",", node[1]);
        bddsmith_put_edge_(state, ",", node[2]);
    }
    bddsmith_put_(answer, "]]");
    for (int place = 0; place < values; place++) {
        bddsmith_put_(answer, place ? "," : ",\"values\":[");
        bddsmith_put_double_(answer, BDDSMITH_ITEMS_(double, state->numbers)[place]);
    }
    bddsmith_put_(answer, values ? "]" : "");
    if (states_order) bddsmith_put_order_(state);
    bddsmith_put_(answer, "}");
}

#endif
