/* The protocol behind driver.h, which includes this. It is no part of the stable interface. */
#ifndef BDDSMITH_DRIVER_LOOP_H
#define BDDSMITH_DRIVER_LOOP_H

#include "driver_steps.h"

/* Notes what the case says of itself, and finds its two lists. */
static inline void bddsmith_read_case_(bddsmith_state_ *state, char **operands, char **steps) {
    char *at = state->line.bytes;
    size_t size = 0;
    bool is_timed = false;
    for (const char *key; (key = bddsmith_next_key_(&at));) {
        if (!strcmp(key, "operands")) *operands = at;
        if (!strcmp(key, "steps")) *steps = at;
        if (!strcmp(key, "vars")) state->vars = (int)bddsmith_read_number_(&at);
        else if (!strcmp(key, "size")) size = (size_t)bddsmith_read_number_(&at);
        else if (!strcmp(key, "timed")) is_timed = bddsmith_read_number_(&at) != 0;
        else bddsmith_skip_value_(&at);
    }
    /* A node takes more than a byte of the line. */
    state->timed_size = !is_timed ? 0 : size ? size : state->line.length;
}

static inline void bddsmith_case_(bddsmith_state_ *state) {
    const bddsmith_driver *driver = state->driver;
    char *operands = NULL, *steps = NULL;
    state->answer.length = state->refusal.length = state->sizes.length = state->held.length = state->values.length = 0;
    state->load_seconds = state->load_processor = 0;
    state->processor.length = 0;
    bddsmith_read_case_(state, &operands, &steps);
    if (driver->begin) driver->begin((uint32_t)state->vars);
    while (operands && !state->refusal.length && bddsmith_next_item_(&operands)) bddsmith_load_(state, &operands);
    bddsmith_put_(&state->answer, state->timed_size ? "{\"seconds\":[" : "{\"results\":[");
    while (steps && !state->refusal.length && bddsmith_next_item_(&steps)) bddsmith_step_(state, &steps);
    if (state->timed_size) {
        bddsmith_put_(&state->answer, "],\"load\":");
        bddsmith_put_double_(&state->answer, state->load_seconds);
        bddsmith_put_(&state->answer, ",\"processor\":[");
        bddsmith_put_double_(&state->answer, state->load_processor);
        if (state->processor.length) bddsmith_append_(&state->answer, state->processor.bytes, state->processor.length);
        bddsmith_put_(&state->answer, "],\"sizes\":[");
        if (state->sizes.length) bddsmith_append_(&state->answer, state->sizes.bytes, state->sizes.length);
    }
    bddsmith_put_(&state->answer, "]");
    if (state->timed_size && driver->read_order && !state->refusal.length) bddsmith_put_order_(state);
    bddsmith_put_(&state->answer, "}");
    for (size_t place = 0; driver->release && place < BDDSMITH_COUNT_(bddsmith_fn, state->held); place++)
        driver->release(BDDSMITH_ITEMS_(bddsmith_fn, state->held)[place]);
    if (driver->end) driver->end();
}

static inline void bddsmith_put_limit_(bddsmith_buffer_ *line, const char *key, uint32_t most) {
    if (!most) return;
    bddsmith_put_comma_(line);
    bddsmith_put_text_(line, "", key);
    bddsmith_put_number_(line, ":", most);
}

static inline void bddsmith_greet_(const bddsmith_driver *driver, bddsmith_buffer_ *line) {
    bddsmith_put_text_(line, "{\"name\":", driver->name);
    bddsmith_put_text_(line, ",\"timed\":true,\"kind\":", driver->kind ? driver->kind : "bdd");
    if (driver->version) bddsmith_put_text_(line, ",\"version\":", driver->version);
    bddsmith_put_limit_(line, "max_vars", driver->max_vars);
    bddsmith_put_limit_(line, "max_size", driver->max_size);
    bddsmith_put_(line, ",\"limits\":{");
    for (const bddsmith_op_limit *limit = driver->limits; limit && limit->op; limit++) {
        bddsmith_put_comma_(line);
        bddsmith_put_text_(line, "", limit->op);
        bddsmith_put_(line, ":{");
        bddsmith_put_limit_(line, "max_vars", limit->max_vars);
        bddsmith_put_limit_(line, "max_size", limit->max_size);
        bddsmith_put_(line, "}");
    }
    bddsmith_put_text_(line, "},\"ops\":[", "equal");
    for (const bddsmith_op_ *op = bddsmith_ops_(); op->shape != BDDSMITH_EQUAL_; op++)
        if (bddsmith_offered_(driver, op->name) == op) bddsmith_put_text_(line, ",", op->name);
    bddsmith_put_(line, "]}");
}

/* What the driver lacks, or NULL. */
static inline const char *bddsmith_lack_(const bddsmith_state_ *state) {
    const bddsmith_driver *driver = state->driver;
    if (!driver->load && !(driver->node && (driver->terminal || state->is_add))) return "terminal, node and inspect, or load";
    if (!driver->dump && !driver->inspect) return "terminal, node and inspect, or dump";
    if (state->is_signed && !driver->negation && !(driver->load && driver->dump)) return "negation, for a bcdd";
    if (state->is_add && !((driver->constant || driver->load) && (driver->value || driver->dump))) return "constant and value, for an add";
    return driver->op_sift && !driver->read_order ? "read_order, for op_sift" : NULL;
}

static inline bool bddsmith_send_(int out, bddsmith_buffer_ *line) {
    bddsmith_put_(line, "\n");
    for (size_t sent = 0; sent < line->length;) {
        const long more = (long)write(out, line->bytes + sent, (unsigned)(line->length - sent));
        if (more <= 0) return false;
        sent += (size_t)more;
    }
    return true;
}

static inline bool bddsmith_receive_(bddsmith_buffer_ *line) {
    enum { PIECE = 4096 };
    line->length = 0;
    for (char *piece; fgets(piece = bddsmith_more_(line, PIECE), PIECE, stdin);) {
        line->length -= PIECE - strlen(piece);
        if (line->bytes[line->length - 1] == '\n') return true;
    }
    return false;
}

static inline int bddsmith_loop_(const bddsmith_driver *driver) {
    bddsmith_state_ *state = bddsmith_now_();
    state->driver = driver;
    state->is_signed = driver->kind && !strcmp(driver->kind, "bcdd");
    state->is_add = driver->kind && !strcmp(driver->kind, "add");
    if (bddsmith_lack_(state)) {
        fprintf(stderr, "a driver needs %s\n", bddsmith_lack_(state));
        return 1;
    }
    const int out = dup(1);
    dup2(2, 1);
    bddsmith_more_slots_(state);
    bddsmith_greet_(driver, &state->answer);
    while (bddsmith_send_(out, state->refusal.length ? &state->refusal : &state->answer)) {
        if (!bddsmith_receive_(&state->line)) return 0;
        bddsmith_case_(state);
    }
    return 1;
}

#endif
