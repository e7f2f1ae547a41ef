/* The little JSON that driver.h needs. It is no part of the stable interface, and trusts what it reads. */
#ifndef BDDSMITH_DRIVER_JSON_H
#define BDDSMITH_DRIVER_JSON_H

typedef struct {
    char *bytes;
    size_t length, room;
} bddsmith_buffer_;

#define BDDSMITH_ITEMS_(type, buffer) ((type *)(void *)(buffer).bytes)
#define BDDSMITH_COUNT_(type, buffer) ((buffer).length / sizeof(type))

static inline void *bddsmith_needed_(void *memory) {
    if (memory) return memory;
    fputs("the driver is out of memory\n", stderr);
    exit(1);
}

/* Makes a buffer longer, and gives the new part. */
static inline char *bddsmith_more_(bddsmith_buffer_ *buffer, size_t more) {
    if (buffer->length + more >= buffer->room) {
        buffer->room = 2 * (buffer->length + more) + 64;
        buffer->bytes = (char *)bddsmith_needed_(realloc(buffer->bytes, buffer->room));
    }
    buffer->length += more;
    return buffer->bytes + buffer->length - more;
}

static inline void bddsmith_append_(bddsmith_buffer_ *buffer, const void *item, size_t size) {
    memcpy(bddsmith_more_(buffer, size), item, size);
}

/* Makes it so many zeros, and gives them. */
static inline void *bddsmith_zeros_(bddsmith_buffer_ *buffer, size_t size) {
    buffer->length = 0;
    return memset(bddsmith_more_(buffer, size), 0, size);
}

static inline void bddsmith_put_(bddsmith_buffer_ *buffer, const char *text) { bddsmith_append_(buffer, text, strlen(text)); }

/* Before an item of a list or an object, unless it is the first. */
static inline void bddsmith_put_comma_(bddsmith_buffer_ *buffer) {
    const char last = buffer->length ? buffer->bytes[buffer->length - 1] : '[';
    if (last != '[' && last != '{') bddsmith_put_(buffer, ",");
}

static inline void bddsmith_put_number_(bddsmith_buffer_ *buffer, const char *before, long long number) {
    char digits[24] = "", *start = digits + sizeof digits - 1;
    for (long long rest = llabs(number); rest || !*start; rest /= 10) *--start = (char)('0' + rest % 10);
    if (number < 0) *--start = '-';
    bddsmith_put_(buffer, before);
    bddsmith_put_(buffer, start);
}

/* JSON has no number for what is not finite. Infinity becomes null, and the others strings. */
static inline void bddsmith_put_double_(bddsmith_buffer_ *buffer, double number) {
    char text[32];
    snprintf(text, sizeof text, number > DBL_MAX ? "null" : number >= -DBL_MAX ? "%.17g" : "\"%g\"", number);
    bddsmith_put_(buffer, text);
}

/* The bytes of the first character, if it is valid UTF-8 and not ASCII; or else 0. */
static inline int bddsmith_wide_length_(const char *text) {
    static const long least[] = {0x80, 0x800, 0x10000};
    const int lead = *text & 255, length = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 0;
    long code = lead & (0x7f >> length);
    for (int place = 1; place < length; place++) {
        if ((text[place] & 0xc0) != 0x80) return 0;
        code = code << 6 | (text[place] & 0x3f);
    }
    return length && code >= least[length - 2] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

/* A byte that is not UTF-8 is taken as Latin-1. */
static inline void bddsmith_put_text_(bddsmith_buffer_ *buffer, const char *before, const char *text) {
    bddsmith_put_(buffer, before);
    bddsmith_put_(buffer, "\"");
    for (int length; text && *text; text += length ? length : 1) {
        char sign[8] = {*text};
        if ((length = bddsmith_wide_length_(text))) memcpy(sign, text, (size_t)length);
        else if (*text < ' ' || *text > '~' || *text == '"' || *text == '\\') snprintf(sign, sizeof sign, "\\u%04x", *text & 255);
        bddsmith_put_(buffer, sign);
    }
    bddsmith_put_(buffer, "\"");
}

/* Moves to the next item of the list or object that `*at` opens or lies in, or else past its end. */
static inline bool bddsmith_next_item_(char **at) {
    *at += strspn(*at, " ");
    if (**at == '[' || **at == '{' || **at == ',') *at += 1 + strspn(*at + 1, " ");
    const bool is_end = **at == ']' || **at == '}';
    *at += is_end;
    return !is_end && **at;
}

/* The string at `*at`, which has no escapes. It is ended in place. */
static inline char *bddsmith_read_text_(char **at) {
    char *text = *at + 1;
    *at = text + strcspn(text, "\"");
    if (**at) *(*at)++ = 0;
    return text;
}

/* The next key of an object, or NULL. `*at` is then at its value. */
static inline const char *bddsmith_next_key_(char **at) {
    if (!bddsmith_next_item_(at)) return NULL;
    const char *key = bddsmith_read_text_(at);
    *at += strspn(*at, ": ");
    return key;
}

static inline void bddsmith_skip_value_(char **at) {
    int depth = 0;
    for (; **at && (depth || !strchr(",]}", **at)); ++*at) depth += (**at == '[' || **at == '{') - (**at == ']' || **at == '}');
}

/* A whole number or a boolean. */
static inline long long bddsmith_read_number_(char **at) {
    const long long sign = **at == '-' ? -1 : 1;
    long long number = **at == 't';
    for (*at += sign < 0; **at >= '0' && **at <= '9'; ++*at) number = 10 * number + (**at - '0');
    while (**at && **at != ',' && **at != ']' && **at != '}') ++*at;
    return sign * number;
}

/* Appends the numbers of a value as ints, however they are nested. */
static inline void bddsmith_read_numbers_(char **at, bddsmith_buffer_ *list) {
    int depth = 0;
    do {
        if (**at == '[' || **at == ']' || **at == ',' || **at == ' ') {
            depth += (**at == '[') - (**at == ']');
            ++*at;
        } else {
            const int number = (int)bddsmith_read_number_(at);
            bddsmith_append_(list, &number, sizeof number);
        }
    } while (depth && **at);
}

#endif
