/* How driver.h does one step. It is no part of the stable interface. */
#ifndef BDDSMITH_DRIVER_STEPS_H
#define BDDSMITH_DRIVER_STEPS_H

#include "driver_diagrams.h"

/* How a callback is called. Those before BDDSMITH_ORDER_ make a function, and the next two keep their argument. */
typedef enum {
    BDDSMITH_F_, BDDSMITH_F_G_, BDDSMITH_F_G_H_, BDDSMITH_F_VAR_, BDDSMITH_F_VAR_G_, BDDSMITH_F_VARS_, BDDSMITH_F_G_VARS_,
    BDDSMITH_F_LISTS_, BDDSMITH_F_IMAGES_, BDDSMITH_FROM_CUBES_,
    BDDSMITH_ORDER_, BDDSMITH_NOTHING_,
    BDDSMITH_DIGITS_, BDDSMITH_DOUBLE_, BDDSMITH_SUPPORT_, BDDSMITH_PICK_, BDDSMITH_CUBES_, BDDSMITH_EQUAL_
} bddsmith_shape_;

typedef union {
    bddsmith_fn (*f)(bddsmith_fn);
    bddsmith_fn (*f_g)(bddsmith_fn, bddsmith_fn);
    bddsmith_fn (*f_g_h)(bddsmith_fn, bddsmith_fn, bddsmith_fn);
    bddsmith_fn (*f_var)(bddsmith_fn, int);
    bddsmith_fn (*f_var_g)(bddsmith_fn, int, bddsmith_fn);
    bddsmith_fn (*f_vars)(bddsmith_fn, int *, int);
    bddsmith_fn (*f_g_vars)(bddsmith_fn, bddsmith_fn, int *, int);
    bddsmith_fn (*f_lists)(bddsmith_fn, int *, int *, int);
    void (*nothing)(void);
} bddsmith_callback_;

typedef struct {
    const char *name;
    bddsmith_shape_ shape;
    /* Where its callback lies in a bddsmith_driver. */
    size_t field;
} bddsmith_op_;

/* The list ends with `equal`, which needs no callback. */
static inline const bddsmith_op_ *bddsmith_ops_(void) {
#define BDDSMITH_OP_(field, shape) {&#field[3], BDDSMITH_##shape##_, offsetof(bddsmith_driver, field)}
    static const bddsmith_op_ ops[] = {
        BDDSMITH_OP_(op_not, F), BDDSMITH_OP_(op_and, F_G), BDDSMITH_OP_(op_or, F_G), BDDSMITH_OP_(op_xor, F_G),
        BDDSMITH_OP_(op_diff, F_G), BDDSMITH_OP_(op_ite, F_G_H), BDDSMITH_OP_(op_exists, F_VARS),
        BDDSMITH_OP_(op_forall, F_VARS), BDDSMITH_OP_(op_and_exists, F_G_VARS), BDDSMITH_OP_(op_restrict, F_LISTS),
        BDDSMITH_OP_(op_compose, F_VAR_G), BDDSMITH_OP_(op_vector_compose, F_IMAGES), BDDSMITH_OP_(op_rename, F_LISTS),
        BDDSMITH_OP_(op_simplify, F_G), BDDSMITH_OP_(op_relnext, F_G), BDDSMITH_OP_(op_relprev, F_G),
        BDDSMITH_OP_(op_onset, F_VAR), BDDSMITH_OP_(op_offset, F_VAR), BDDSMITH_OP_(op_change, F_VAR),
        BDDSMITH_OP_(op_join, F_G), BDDSMITH_OP_(op_divide, F_G), BDDSMITH_OP_(op_project, F_VARS),
        BDDSMITH_OP_(op_plus, F_G), BDDSMITH_OP_(op_times, F_G), BDDSMITH_OP_(op_min, F_G), BDDSMITH_OP_(op_max, F_G),
        BDDSMITH_OP_(op_sum, F_VARS), BDDSMITH_OP_(op_support, SUPPORT), BDDSMITH_OP_(op_pick, PICK),
        BDDSMITH_OP_(op_cubes, CUBES), BDDSMITH_OP_(op_from_cubes, FROM_CUBES), BDDSMITH_OP_(op_reload, F),
        BDDSMITH_OP_(op_reorder, ORDER), BDDSMITH_OP_(op_sift, NOTHING), BDDSMITH_OP_(op_collect, NOTHING),
        {"count", BDDSMITH_DIGITS_, offsetof(bddsmith_driver, op_count_exactly)}, BDDSMITH_OP_(op_count, DOUBLE),
        {"equal", BDDSMITH_EQUAL_, 0}};
#undef BDDSMITH_OP_
    return ops;
}

static inline bddsmith_callback_ bddsmith_callback_of_(const bddsmith_driver *driver, const bddsmith_op_ *op) {
    bddsmith_callback_ callback;
    memcpy(&callback, (const char *)driver + op->field, sizeof callback);
    return callback;
}

/* The first op of that name that the driver has, or NULL. */
static inline const bddsmith_op_ *bddsmith_offered_(const bddsmith_driver *driver, const char *name) {
    for (const bddsmith_op_ *op = bddsmith_ops_();; op++) {
        const bool is_named = op->name[0] == name[0] && !strcmp(op->name, name);
        if (op->shape == BDDSMITH_EQUAL_) return is_named ? op : NULL;
        if (is_named && bddsmith_callback_of_(driver, op).nothing) return op;
    }
}

static inline void bddsmith_read_cubes_(bddsmith_state_ *state, char **at) {
    while (bddsmith_next_item_(at)) {
        char *cube = bddsmith_read_text_(at);
        for (int var = 0; var < state->vars; var++) cube[var] = (char)(cube[var] == '-' ? 2 : cube[var] - '0');
        bddsmith_append_(&state->cubes, &cube, sizeof cube);
    }
}

/* Fills the lists of the state, and gives the op. */
static inline const bddsmith_op_ *bddsmith_read_step_(bddsmith_state_ *state, char **at) {
    const bddsmith_op_ *op = NULL;
    state->args.length = state->images.length = state->lists[0].length = state->lists[1].length = state->cubes.length = 0;
    for (const char *key; (key = bddsmith_next_key_(at));) {
        if (!strcmp(key, "op")) op = bddsmith_offered_(state->driver, bddsmith_read_text_(at));
        else if (!strcmp(key, "args")) bddsmith_read_numbers_(at, &state->args);
        else if (!strcmp(key, "cubes")) bddsmith_read_cubes_(state, at);
        else bddsmith_read_numbers_(at, &state->lists[!strcmp(key, "values") || !strcmp(key, "to")]);
    }
    /* With three at least, so that any shape finds its own. */
    const size_t arity = BDDSMITH_COUNT_(int, state->args);
    bddsmith_fn *images = (bddsmith_fn *)bddsmith_zeros_(&state->images, (arity + 3) * sizeof(bddsmith_fn));
    for (size_t place = 0; place < arity; place++)
        images[place] = BDDSMITH_ITEMS_(bddsmith_fn, state->values)[BDDSMITH_ITEMS_(int, state->args)[place]];
    /* A callback gets no NULL for an empty list. */
    bddsmith_more_(&state->lists[0], 0), bddsmith_more_(&state->lists[1], 0), bddsmith_more_(&state->cubes, 0);
    bddsmith_zeros_(&state->marks, (size_t)state->vars + 1);
    return op;
}

/* The part that the shape of the op says. A list of variables is in the state's `marks`. */
typedef struct {
    bddsmith_fn function;
    char *digits;
    double count;
    bool is_true;
} bddsmith_result_;

static inline bddsmith_result_ bddsmith_call_(bddsmith_state_ *state, const bddsmith_op_ *op) {
    const bddsmith_driver *driver = state->driver;
    const bddsmith_callback_ call = bddsmith_callback_of_(driver, op);
    bddsmith_fn *args = BDDSMITH_ITEMS_(bddsmith_fn, state->images);
    int *vars = BDDSMITH_ITEMS_(int, state->lists[0]), count = (int)BDDSMITH_COUNT_(int, state->lists[0]);
    const int cubes = (int)BDDSMITH_COUNT_(char *, state->cubes);
    const bddsmith_fn f = args[0], g = args[1];
    bddsmith_result_ result = {f, NULL, 0, true};
    switch (op->shape) {
    case BDDSMITH_F_: result.function = call.f(f); break;
    case BDDSMITH_F_G_: result.function = call.f_g(f, g); break;
    case BDDSMITH_F_G_H_: result.function = call.f_g_h(f, g, args[2]); break;
    case BDDSMITH_F_VAR_: result.function = call.f_var(f, *vars); break;
    case BDDSMITH_F_VAR_G_: result.function = call.f_var_g(f, *vars, g); break;
    case BDDSMITH_F_VARS_: result.function = call.f_vars(f, vars, count); break;
    case BDDSMITH_F_G_VARS_: result.function = call.f_g_vars(f, g, vars, count); break;
    case BDDSMITH_F_LISTS_: result.function = call.f_lists(f, vars, BDDSMITH_ITEMS_(int, state->lists[1]), count); break;
    case BDDSMITH_F_IMAGES_: result.function = driver->op_vector_compose(f, vars, args + 1, count); break;
    case BDDSMITH_FROM_CUBES_: result.function = driver->op_from_cubes(BDDSMITH_ITEMS_(char *, state->cubes), cubes); break;
    case BDDSMITH_ORDER_: driver->op_reorder(vars); break;
    case BDDSMITH_NOTHING_: call.nothing(); break;
    case BDDSMITH_DIGITS_: result.digits = driver->op_count_exactly(f); break;
    case BDDSMITH_DOUBLE_: result.count = driver->op_count(f); break;
    case BDDSMITH_SUPPORT_: driver->op_support(f, state->marks.bytes); break;
    case BDDSMITH_PICK_: result.is_true = driver->op_pick(f, state->marks.bytes); break;
    case BDDSMITH_CUBES_: driver->op_cubes(f); break;
    case BDDSMITH_EQUAL_: result.is_true = driver->equal ? driver->equal(f, g) : f == g; break;
    }
    return result;
}

static inline void bddsmith_put_cube_(bddsmith_state_ *state, const char *cube) {
    if (state->timed_size) return;
    bddsmith_put_comma_(&state->answer);
    char *text = bddsmith_more_(&state->answer, (size_t)state->vars + 2);
    for (int var = 0; var < state->vars; var++) text[1 + var] = cube[var] == 0 ? '0' : cube[var] == 1 ? '1' : '-';
    text[0] = text[1 + state->vars] = '"';
}

static inline void bddsmith_put_marks_(bddsmith_state_ *state, bool as_booleans) {
    bddsmith_put_(&state->answer, "[");
    for (int var = 0; var < state->vars; var++) {
        const bool is_marked = state->marks.bytes[var] != 0;
        if (as_booleans || is_marked) bddsmith_put_comma_(&state->answer);
        if (as_booleans) bddsmith_put_(&state->answer, is_marked ? "true" : "false");
        else if (is_marked) bddsmith_put_number_(&state->answer, "", var);
    }
    bddsmith_put_(&state->answer, "]");
}

static inline void bddsmith_put_result_(bddsmith_state_ *state, bddsmith_shape_ shape, bddsmith_result_ result) {
    /* After `reorder`, the order is to be the one that was asked for. */
    const bool states_order = state->driver->read_order && shape != BDDSMITH_ORDER_;
    if (shape <= BDDSMITH_NOTHING_) bddsmith_put_function_(state, result.function, states_order);
    else if (shape == BDDSMITH_DIGITS_) bddsmith_put_text_(&state->answer, "", result.digits);
    else if (shape == BDDSMITH_DOUBLE_) bddsmith_put_double_(&state->answer, result.count);
    else if (shape == BDDSMITH_EQUAL_) bddsmith_put_(&state->answer, result.is_true ? "true" : "false");
    else if (shape == BDDSMITH_CUBES_) bddsmith_put_(&state->answer, "]");
    else if (result.is_true) bddsmith_put_marks_(state, shape == BDDSMITH_PICK_);
    else bddsmith_put_(&state->answer, "null");
}

static inline void bddsmith_put_size_(bddsmith_state_ *state, bddsmith_shape_ shape, bddsmith_fn f) {
    bddsmith_put_comma_(&state->sizes);
    if (shape > BDDSMITH_NOTHING_) {
        bddsmith_put_(&state->sizes, "null");
        return;
    }
    bddsmith_dump_(state, f);
    bddsmith_put_number_(&state->sizes, "", (long long)BDDSMITH_COUNT_(int, state->nodes) / 3);
}

/* Adds its result to the answer, or in a timed case its time. */
static inline void bddsmith_step_(bddsmith_state_ *state, char **at) {
    const bddsmith_op_ *op = bddsmith_read_step_(state, at);
    if (!op) {
        bddsmith_give_up_("skip", "the driver lacks an op of the case");
        return;
    }
    bddsmith_put_comma_(&state->answer);
    if (op->shape == BDDSMITH_CUBES_ && !state->timed_size) bddsmith_put_(&state->answer, "[");
    const double busy = state->timed_size ? bddsmith_processor_clock_() : 0;
    const long long start = state->timed_size ? bddsmith_clock_() : 0;
    const bddsmith_result_ result = bddsmith_call_(state, op);
    if (state->timed_size) {
        const double seconds = bddsmith_seconds_since_(start), processor = bddsmith_processor_clock_() - busy;
        bddsmith_put_double_(&state->answer, seconds);
        bddsmith_put_(&state->processor, ",");
        bddsmith_put_double_(&state->processor, processor);
    }
    if (op->shape < BDDSMITH_ORDER_) bddsmith_hold_(state, result.function);
    bddsmith_append_(&state->values, &result.function, sizeof result.function);
    if (!state->refusal.length && state->timed_size) bddsmith_put_size_(state, op->shape, result.function);
    else if (!state->refusal.length) bddsmith_put_result_(state, op->shape, result);
    free(result.digits);
}

#endif
