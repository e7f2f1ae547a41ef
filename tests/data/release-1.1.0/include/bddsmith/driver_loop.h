/*
 * The protocol behind driver.h, which includes this. It is no part of the stable interface. It reads only
 * the lines that bddsmith writes: they have no blanks, and their keys come in one order.
 */
#ifndef BDDSMITH_DRIVER_LOOP_H
#define BDDSMITH_DRIVER_LOOP_H

typedef struct {
    char *bytes;
    size_t length, room;
} bddsmith_buffer_;

/* A node that has been written, with the edge for its handle. A slot is free unless it has this dump's number. */
typedef struct {
    bddsmith_fn handle;
    int edge, dump;
} bddsmith_slot_;

typedef struct {
    const bddsmith_driver *driver;
    bool is_signed;
    int vars, dump, written;
    bddsmith_buffer_ line, answer, refusal, held, values, lists[3];
    bddsmith_slot_ *slots;
    size_t slot_count;
} bddsmith_state_;

static inline bddsmith_state_ *bddsmith_now_(void) {
    static bddsmith_state_ state;
    return &state;
}

static inline void *bddsmith_needed_(void *memory) {
    if (memory) return memory;
    fputs("the driver is out of memory\n", stderr);
    exit(1);
}

/* Makes a buffer longer, and gives the new part. */
static inline char *bddsmith_more_(bddsmith_buffer_ *buffer, size_t more) {
    if (buffer->length + more >= buffer->room)
        buffer->bytes = (char *)bddsmith_needed_(realloc(buffer->bytes, buffer->room = 2 * (buffer->length + more) + 64));
    return buffer->bytes + (buffer->length += more) - more;
}

static inline void bddsmith_put_(bddsmith_buffer_ *buffer, const char *text) {
    memcpy(bddsmith_more_(buffer, strlen(text)), text, strlen(text));
}

static inline void bddsmith_put_number_(bddsmith_buffer_ *buffer, const char *before, long long number) {
    char digits[24] = "", *start = digits + sizeof digits - 1;
    for (long long rest = llabs(number); rest || !*start; rest /= 10) *--start = (char)('0' + rest % 10);
    if (number < 0) *--start = '-';
    bddsmith_put_(buffer, before);
    bddsmith_put_(buffer, start);
}

static inline void bddsmith_put_text_(bddsmith_buffer_ *buffer, const char *before, const char *text) {
    bddsmith_put_(buffer, before);
    bddsmith_put_(buffer, "\"");
    for (; text && *text; text++) {
        char escaped[8] = {*text};
        if (*text < ' ' || *text > '~' || *text == '"' || *text == '\\') sprintf(escaped, "\\u%04x", *text & 255);
        bddsmith_put_(buffer, escaped);
    }
    bddsmith_put_(buffer, "\"");
}

static inline bddsmith_fn bddsmith_give_up_(const char *key, const char *message) {
    bddsmith_buffer_ *refusal = &bddsmith_now_()->refusal;
    if (refusal->length) return 0;
    bddsmith_put_text_(refusal, "{", key);
    bddsmith_put_text_(refusal, ":", message);
    bddsmith_put_(refusal, "}");
    return 0;
}

static inline bddsmith_fn bddsmith_push_(bddsmith_buffer_ *list, bddsmith_fn f) {
    memcpy(bddsmith_more_(list, sizeof f), &f, sizeof f);
    return f;
}

static inline bddsmith_fn bddsmith_at_(const bddsmith_buffer_ *list, size_t place) {
    return ((const bddsmith_fn *)(const void *)list->bytes)[place];
}

static inline bddsmith_fn bddsmith_hold_(bddsmith_state_ *state, bddsmith_fn f) {
    return state->refusal.length ? 0 : bddsmith_push_(&state->held, f);
}

/* The numbers and booleans of the next key, however they are nested. `count` may be NULL. */
static inline int *bddsmith_list_(char **at, bddsmith_buffer_ *list, int *count) {
    int depth = 0;
    *at = strchr(*at, ':') + 1;
    list->length = 0;
    do {
        depth += (**at == '[') - (**at == ']');
        if (**at == '-' || (**at >= '0' && **at <= '9') || **at == 't' || **at == 'f') {
            const int number = **at > '9' ? *(*at)++ == 't' : (int)strtol(*at, at, 10);
            memcpy(bddsmith_more_(list, sizeof number), &number, sizeof number);
        } else {
            ++*at;
        }
    } while (depth);
    if (count) *count = (int)(list->length / sizeof(int));
    bddsmith_more_(list, 0);
    return (int *)(void *)list->bytes;
}

static inline bddsmith_fn bddsmith_edge_(const bddsmith_state_ *state, size_t first, int edge) {
    return bddsmith_at_(&state->held, first + (size_t)(edge < 0 ? ~edge : edge)) ^ (edge < 0 ? state->driver->negation : 0);
}

/* Only its root stays held, so that the package's own references are tested. */
static inline void bddsmith_operand_(bddsmith_state_ *state, char **at) {
    const bddsmith_driver *driver = state->driver;
    const size_t first = state->held.length / sizeof(bddsmith_fn);
    int numbers;
    const int root = *bddsmith_list_(at, &state->lists[0], NULL), *node = bddsmith_list_(at, &state->lists[0], &numbers);
    for (int place = 0; place < numbers / 3 && !state->refusal.length; place++, node += 3) {
        bddsmith_hold_(state, node[0] == state->vars ? driver->terminal(place || state->is_signed)
                                                     : driver->node((uint32_t)node[0], bddsmith_edge_(state, first, node[1]),
                                                                    bddsmith_edge_(state, first, node[2])));
    }
    if (state->refusal.length) return;
    const size_t kept = (size_t)(root < 0 ? ~root : root);
    const bddsmith_fn handle = bddsmith_at_(&state->held, first + kept);
    bddsmith_push_(&state->values, bddsmith_edge_(state, first, root));
    for (size_t place = 0; driver->release && place < (size_t)numbers / 3; place++)
        if (place != kept) driver->release(bddsmith_at_(&state->held, first + place));
    state->held.length = first * sizeof(bddsmith_fn);
    bddsmith_push_(&state->held, handle);
}

static inline bddsmith_slot_ *bddsmith_slot_of_(bddsmith_state_ *state, bddsmith_fn handle) {
    size_t place = (size_t)(handle * 0x9e3779b97f4a7c15u >> 32);
    for (;; place++) {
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

/* Writes a node for each of the package's, so that one too many shows. It gives the edge for `f`. */
static inline int bddsmith_dump_(bddsmith_state_ *state, bddsmith_fn f, int depth) {
    const bddsmith_fn sign = state->is_signed ? f & state->driver->negation : 0;
    const bddsmith_slot_ *known = bddsmith_slot_of_(state, f ^ sign);
    if (known->dump == state->dump) return sign ? ~known->edge : known->edge;
    bddsmith_fn low = 0, high = 0;
    const uint32_t var = state->driver->inspect(f, &low, &high);
    if (var >= BDDSMITH_IS_FALSE) return (var == BDDSMITH_IS_TRUE) - state->is_signed;
    if (depth > 2 * state->vars + 16) bddsmith_give_up_("error", "a path is far longer than there are variables");
    if (state->refusal.length) return 0;
    const int low_edge = bddsmith_dump_(state, low, depth + 1), high_edge = bddsmith_dump_(state, high, depth + 1);
    /* In the protocol a high edge is never negated. */
    const int flip = high_edge < 0 ? ~0 : 0, edge = state->written++ ^ flip;
    bddsmith_put_number_(&state->answer, ",[", var);
    bddsmith_put_number_(&state->answer, ",", low_edge ^ flip);
    bddsmith_put_number_(&state->answer, ",", high_edge ^ flip);
    bddsmith_put_(&state->answer, "]");
    if (2 * (size_t)state->written > state->slot_count) bddsmith_more_slots_(state);
    const bddsmith_slot_ slot = {f ^ sign, sign ? ~edge : edge, state->dump};
    *bddsmith_slot_of_(state, f ^ sign) = slot;
    return edge;
}

static inline void bddsmith_put_function_(bddsmith_state_ *state, bddsmith_fn f) {
    state->dump++;
    state->written = state->is_signed ? 1 : 2;
    bddsmith_put_number_(&state->answer, "{\"nodes\":[[", state->vars);
    if (!state->is_signed) bddsmith_put_number_(&state->answer, ",0,0],[", state->vars);
    bddsmith_put_(&state->answer, state->is_signed ? ",0,0]" : ",1,1]");
    const int root = bddsmith_dump_(state, f, 0);
    bddsmith_put_number_(&state->answer, "],\"root\":", root);
    bddsmith_put_(&state->answer, "}");
}

static inline void bddsmith_put_count_(bddsmith_state_ *state, bddsmith_fn f) {
    if (state->driver->op_count_exactly) {
        char *digits = state->driver->op_count_exactly(f);
        bddsmith_put_text_(&state->answer, "", digits);
        free(digits);
        return;
    }
    const double count = state->driver->op_count(f);
    char text[32];
    snprintf(text, sizeof text, count > DBL_MAX ? "null" : count >= -DBL_MAX ? "%.17g" : "\"%g\"", count);
    bddsmith_put_(&state->answer, text);
}

static inline void bddsmith_put_variables_(bddsmith_state_ *state, bddsmith_fn f, bool is_pick) {
    char *marks = (char *)bddsmith_needed_(calloc((size_t)state->vars + 1, 1));
    if (!is_pick) state->driver->op_support(f, marks);
    const bool has_list = !is_pick || state->driver->op_pick(f, marks);
    bddsmith_put_(&state->answer, has_list ? "[" : "null");
    for (int var = 0, items = 0; has_list && var < state->vars; var++) {
        if (is_pick || marks[var]) bddsmith_put_(&state->answer, items++ ? "," : "");
        if (is_pick) bddsmith_put_(&state->answer, marks[var] ? "true" : "false");
        else if (marks[var]) bddsmith_put_number_(&state->answer, "", var);
    }
    bddsmith_put_(&state->answer, has_list ? "]" : "");
    free(marks);
}

/* `*at` is at the name of its op. */
static inline void bddsmith_step_(bddsmith_state_ *state, char **at) {
    const bddsmith_driver *driver = state->driver;
    const char *op = *at;
    int arity, count = 0;
    const int *args = bddsmith_list_(at, &state->lists[0], &arity);
    int *vars = **at == ',' ? bddsmith_list_(at, &state->lists[1], &count) : NULL;
    int *second = **at == ',' ? bddsmith_list_(at, &state->lists[2], NULL) : NULL;
    const bddsmith_fn f = bddsmith_at_(&state->values, (size_t)args[0]);
    const bddsmith_fn g = bddsmith_at_(&state->values, (size_t)args[arity > 1]);
    const bddsmith_fn h = bddsmith_at_(&state->values, (size_t)args[arity - 1]);
    bddsmith_fn result = f;
    bool is_function = false;
#define BDDSMITH_IS_(name) !strncmp(op, name "\"", sizeof name)
    if (BDDSMITH_IS_("count")) bddsmith_put_count_(state, f);
    else if (BDDSMITH_IS_("support")) bddsmith_put_variables_(state, f, false);
    else if (BDDSMITH_IS_("pick")) bddsmith_put_variables_(state, f, true);
    else if (BDDSMITH_IS_("equal")) bddsmith_put_(&state->answer, f == g ? "true" : "false");
    else is_function = true;
    if (BDDSMITH_IS_("reorder")) driver->op_reorder(vars);
    else if (is_function)
        result = bddsmith_hold_(state, BDDSMITH_IS_("not")          ? driver->op_not(f)
                                       : BDDSMITH_IS_("and")        ? driver->op_and(f, g)
                                       : BDDSMITH_IS_("or")         ? driver->op_or(f, g)
                                       : BDDSMITH_IS_("xor")        ? driver->op_xor(f, g)
                                       : BDDSMITH_IS_("ite")        ? driver->op_ite(f, g, h)
                                       : BDDSMITH_IS_("exists")     ? driver->op_exists(f, vars, count)
                                       : BDDSMITH_IS_("forall")     ? driver->op_forall(f, vars, count)
                                       : BDDSMITH_IS_("and_exists") ? driver->op_and_exists(f, g, vars, count)
                                       : BDDSMITH_IS_("restrict")   ? driver->op_restrict(f, vars, second, count)
                                       : BDDSMITH_IS_("compose")    ? driver->op_compose(f, *vars, g)
                                       : BDDSMITH_IS_("rename")     ? driver->op_rename(f, vars, second, count)
                                                                    : driver->op_reload(f));
#undef BDDSMITH_IS_
    bddsmith_push_(&state->values, result);
    if (is_function && !state->refusal.length) bddsmith_put_function_(state, result);
}

static inline void bddsmith_case_(bddsmith_state_ *state) {
    const bddsmith_driver *driver = state->driver;
    char *at = state->line.bytes, *next;
    state->answer.length = state->refusal.length = state->held.length = state->values.length = 0;
    state->vars = *bddsmith_list_(&at, &state->lists[0], NULL);
    if (driver->begin) driver->begin((uint32_t)state->vars);
    for (; !state->refusal.length && (next = strstr(at, "\"root\"")); bddsmith_operand_(state, &at)) at = next;
    bddsmith_put_(&state->answer, "{\"results\":[");
    for (int step = 0; !state->refusal.length && (next = strstr(at, "\"op\":\"")); step++) {
        bddsmith_put_(&state->answer, step ? "," : "");
        at = next + 6;
        bddsmith_step_(state, &at);
    }
    bddsmith_put_(&state->answer, "]}");
    for (size_t place = 0; driver->release && place < state->held.length / sizeof(bddsmith_fn); place++)
        driver->release(bddsmith_at_(&state->held, place));
    if (driver->end) driver->end();
}

static inline void bddsmith_greet_(const bddsmith_driver *driver, bddsmith_buffer_ *line) {
    bddsmith_put_text_(line, "{\"name\":", driver->name);
    bddsmith_put_text_(line, ",\"kind\":", driver->kind ? driver->kind : "bdd");
    if (driver->max_vars) bddsmith_put_number_(line, ",\"max_vars\":", driver->max_vars);
    if (driver->max_size) bddsmith_put_number_(line, ",\"max_size\":", driver->max_size);
    bddsmith_put_text_(line, ",\"ops\":[", "equal");
#define BDDSMITH_OP_(field) \
    if (driver->field) bddsmith_put_text_(line, ",", &#field[3]);
    BDDSMITH_OP_(op_not) BDDSMITH_OP_(op_and) BDDSMITH_OP_(op_or) BDDSMITH_OP_(op_xor) BDDSMITH_OP_(op_ite)
    BDDSMITH_OP_(op_exists) BDDSMITH_OP_(op_forall) BDDSMITH_OP_(op_and_exists) BDDSMITH_OP_(op_restrict)
    BDDSMITH_OP_(op_compose) BDDSMITH_OP_(op_rename) BDDSMITH_OP_(op_reload) BDDSMITH_OP_(op_reorder)
    BDDSMITH_OP_(op_support) BDDSMITH_OP_(op_pick)
#undef BDDSMITH_OP_
    bddsmith_put_(line, driver->op_count || driver->op_count_exactly ? ",\"count\"]}" : "]}");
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
    if (!driver->terminal || !driver->node || !driver->inspect || (state->is_signed && !driver->negation)) {
        fputs("a driver needs terminal, node and inspect, and for a bcdd negation\n", stderr);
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
