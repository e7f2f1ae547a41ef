/*
 * bddsmith counts, ranks, lists and uniformly samples binary decision diagrams of an exact size.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * A diagram is an array of nodes and a root edge. Its size is the length of the array. The library
 * writes the terminals first, then the decision nodes in depth-first postorder, low child first.
 * A bddsmith_diagram is a view of such an array with one root and Boolean terminals. Several roots,
 * the terminals of an ADD, and names need a bddsmith_graph. The plain functions, such as
 * bddsmith_sample and bddsmith_write, are short forms of those on a graph: they need no handle, check
 * their array on each call, and refuse to take or give several roots or an ADD.
 *
 * These rules hold for every function:
 *
 * - A call that fails writes nothing but `needed`, and bddsmith_last_error says why it failed.
 * - `needed` is the capacity that a buffer must have, with its closing NUL if it is text. It is set
 *   even when the buffer is too short or NULL, and may be NULL itself.
 * - Any other NULL is refused with a status, except where a function says what it means. The _free
 *   functions accept it. A pointer that is not NULL must be good for the length given with it, and
 *   no output may overlap another argument.
 * - A bool that comes from the caller is true if its byte is not 0.
 * - Any number of threads may share what a function takes as const.
 * - The library never prints or exits, and keeps no thread alive between calls, so fork is safe.
 */

#ifndef BDDSMITH_H
#define BDDSMITH_H

/* Generated from src/ffi by cbindgen. To update it: UPDATE_HEADER=1 cargo test header */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Statuses ---- */

// What became of a call. The numbers are fixed, and later releases may add more.
typedef enum {
    // Success.
    BDDSMITH_OK = 0,
    // A pointer that is needed is NULL.
    BDDSMITH_NULL_POINTER = 1,
    // An argument makes no sense, or contradicts another.
    BDDSMITH_INVALID_ARGUMENT = 2,
    // A buffer or a node array is too short.
    BDDSMITH_BUFFER_TOO_SMALL = 3,
    // A rank is not a decimal number.
    BDDSMITH_MALFORMED_RANK = 4,
    // A rank is not less than the count.
    BDDSMITH_RANK_TOO_LARGE = 5,
    // The class has no diagram, or none of that size.
    BDDSMITH_EMPTY_CLASS = 6,
    // A node array breaks a rule of its kind.
    BDDSMITH_INVALID_DIAGRAM = 7,
    // A valid diagram lies outside the class.
    BDDSMITH_NOT_IN_CLASS = 8,
    // The request is past a limit. The message says what it would need.
    BDDSMITH_LIMIT = 9,
    // The system refused memory.
    BDDSMITH_OUT_OF_MEMORY = 10,
    // The system refused a thread.
    BDDSMITH_THREAD_FAILED = 11,
    // The progress callback asked to stop.
    BDDSMITH_CANCELLED = 12,
    // A file is not what its format prescribes.
    BDDSMITH_BAD_FILE = 13,
    // Another name for BDDSMITH_NOT_UNIFORM.
    BDDSMITH_CHAINS_DISAGREE = 14,
    // A listing has no more diagrams.
    BDDSMITH_END = 15,
    // In an adapter, the other package failed.
    BDDSMITH_PACKAGE_FAILED = 16,
    // A fault in this library.
    BDDSMITH_INTERNAL = 17,
} bddsmith_status;

// The status when no sample of the guide could be shown to be close enough to uniform.
#define BDDSMITH_NOT_UNIFORM BDDSMITH_CHAINS_DISAGREE

// This thread's last failure, in words; "" before any. It lasts until the thread's next failure.
const char *bddsmith_last_error(void);

// What a status means, in a few words. The text is static and never NULL. Unlike bddsmith_last_error it
// does not depend on the thread, which a goroutine or an asynchronous call may change between two calls.
const char *bddsmith_status_text(int status);

// The library's version, such as "1.0.0".
const char *bddsmith_version(void);

/* ---- Options: a class of diagrams, and how to work on it ---- */

// A class of diagrams, and the threads, limits and method to work on it with.
typedef struct bddsmith_options bddsmith_options;

// Options for every plain diagram on `vars` variables. bddsmith_context_new checks them.
bddsmith_options *bddsmith_options_new(uint32_t vars);

// A copy of options, to be changed and freed on its own.
bddsmith_status bddsmith_options_copy(const bddsmith_options *options, bddsmith_options **out);

// Frees options. Contexts made from them live on.
void bddsmith_options_free(bddsmith_options *options);

// The reduction rules of a diagram: one of the five constants below.
typedef uint32_t bddsmith_kind;

// The plain kind. Node 0 is false and node 1 is true.
#define BDDSMITH_BDD 0

// The kind with complement edges. Node 0 is true; low edges and the root may be negated.
#define BDDSMITH_BCDD 1

// The zero-suppressed kind. Node 0 is false and node 1 is true.
#define BDDSMITH_ZDD 2

// The quasi-reduced kind: no edge skips a variable. Node 0 is false and node 1 is true.
#define BDDSMITH_QDD 3

// The algebraic kind: terminals by ascending value, each of them reached. It needs a bddsmith_graph.
#define BDDSMITH_ADD 4

// Sets the kind. The default is BDDSMITH_BDD.
bddsmith_status bddsmith_options_set_kind(bddsmith_options *options, bddsmith_kind kind);

// Makes each diagram an ordered tuple of so many functions, which may be equal or constant. The
// default is 1. More need a bddsmith_graph.
bddsmith_status bddsmith_options_set_roots(bddsmith_options *options, size_t roots);

// Sets the terminals of a BDDSMITH_ADD, each of which is reached. The default is 2.
bddsmith_status bddsmith_options_set_terminals(bddsmith_options *options, size_t terminals);

// Which variables must have a node: a BDDSMITH_SUPPORT_ constant.
typedef uint32_t bddsmith_support;

// No variable needs a node: every function is in the class.
#define BDDSMITH_SUPPORT_ANY 0

// Variable 0 has a node.
#define BDDSMITH_SUPPORT_TOP 1

// Every variable has a node.
#define BDDSMITH_SUPPORT_ALL 2

// Sets which variables must have a node. The default is BDDSMITH_SUPPORT_ANY.
bddsmith_status bddsmith_options_set_support(bddsmith_options *options, bddsmith_support support);

// Which functions the diagrams have: a BDDSMITH_FUNCTIONS_ constant.
typedef uint32_t bddsmith_functions;

// Any function.
#define BDDSMITH_FUNCTIONS_ALL 0

// Those with a formula of AND, OR and NOT in which no variable stands twice.
#define BDDSMITH_FUNCTIONS_READ_ONCE 1

// Sets which functions the diagrams have. The default is BDDSMITH_FUNCTIONS_ALL. Read-once functions are a bdd or a bcdd
// with one root. They are counted up to 10 variables, ranked and listed up to 9, and sampled up to 128. For them
// bddsmith_sizes gives bounds, between which a size may have no diagram.
bddsmith_status bddsmith_options_set_functions(bddsmith_options *options,
                                               bddsmith_functions functions);

// Lets no variable have more than `width` nodes.
bddsmith_status bddsmith_options_set_max_width(bddsmith_options *options, size_t width);

// Sets the exact number of nodes on each variable, top first. `length` is the number of variables.
bddsmith_status bddsmith_options_set_profile(bddsmith_options *options,
                                             const size_t *profile,
                                             size_t length);

// Sets the least and the greatest number of nodes on one variable.
bddsmith_status bddsmith_options_set_level_nodes(bddsmith_options *options,
                                                 uint32_t var,
                                                 size_t least,
                                                 size_t greatest);

// How samples are drawn: a BDDSMITH_METHOD_ constant.
typedef uint32_t bddsmith_method;

// Samples are exactly uniform, from tables of counts.
#define BDDSMITH_METHOD_EXACT 0

// For sizes beyond the tables. The shape comes from a guide in floating point, whose estimated
// distance from the uniform law is at most 1e-4.
#define BDDSMITH_METHOD_GUIDED 1

// Exact where that is quick, and else guided, by a rule on the class and the sizes.
#define BDDSMITH_METHOD_AUTO 2

// Sets how samples are drawn. The default is BDDSMITH_METHOD_EXACT.
bddsmith_status bddsmith_options_set_method(bddsmith_options *options, bddsmith_method method);

// Sets the most shapes that the guide may propose for one sample, on average. The default, 0,
// leaves it to the library.
bddsmith_status bddsmith_options_set_max_proposals(bddsmith_options *options, uint32_t proposals);

// Sets the most threads that a call uses. The default, 0, is one for each processor.
bddsmith_status bddsmith_options_set_threads(bddsmith_options *options, size_t threads);

// Requests that need more bytes than this fail at once with BDDSMITH_LIMIT. The default is 4 GiB.
bddsmith_status bddsmith_options_set_memory_limit(bddsmith_options *options, uint64_t bytes);

// A call that would need more steps of work is refused with BDDSMITH_LIMIT before it starts. The default,
// 2e13, admits the whole distribution of 16 variables.
bddsmith_status bddsmith_options_set_work_limit(bddsmith_options *options,
                                                double steps);

// Is called with the finished fraction of the current stage, and returns whether to go on.
typedef bool (*bddsmith_progress)(double fraction, void *user);

// During a long call, `progress` runs some twenty times a second on the calling thread. If it
// returns false the call fails with BDDSMITH_CANCELLED, and the context stays usable. It must not
// use the context, and `user` must outlive the context. NULL removes it.
bddsmith_status bddsmith_options_set_progress(bddsmith_options *options,
                                              bddsmith_progress progress,
                                              void *user);

// From now on, this thread's calls that take no context use the progress callback and the work limit that
// `options` has now. Those are the calls that read, write, check, convert, join, import or rewire a diagram. The
// callback must make no such call itself, and its `user` must last until this is undone, which NULL does.
bddsmith_status bddsmith_set_thread_options(const bddsmith_options *options);

/* ---- Counting ---- */

// A class with its tables, which it builds at first need and keeps. Threads may share it.
typedef struct bddsmith_context bddsmith_context;

// Makes a context, at no cost. A class without diagrams is refused with the level that breaks.
bddsmith_status bddsmith_context_new(const bddsmith_options *options, bddsmith_context **out);

// Frees a context. Its listings live on.
void bddsmith_context_free(bddsmith_context *context);

// The least and the greatest size, found without counting. Every size between has diagrams.
// `greatest` is SIZE_MAX if it is 2^62 or more.
bddsmith_status bddsmith_sizes(const bddsmith_context *context, size_t *least, size_t *greatest);

// The number of diagrams of one size, in decimal. It may be "0".
bddsmith_status bddsmith_count(const bddsmith_context *context,
                               size_t size,
                               char *decimal,
                               size_t capacity,
                               size_t *needed);

// A line "size<TAB>count" for each size from `least` to `greatest` that has diagrams. 0 to SIZE_MAX
// gives the whole distribution. The counts are kept, so bddsmith_count then gives each at once.
bddsmith_status bddsmith_counts(const bddsmith_context *context,
                                size_t least,
                                size_t greatest,
                                char *lines,
                                size_t capacity,
                                size_t *needed);

// The natural logarithm of the count from the guide, for sizes far beyond exact counts; minus infinity
// for a count of 0. `error`, which may be NULL, gets an estimate of how far it may be off.
bddsmith_status bddsmith_log_count(const bddsmith_context *context,
                                   size_t size,
                                   double *log,
                                   double *error);

/* ---- Sampling, unranking and listing ---- */

// A whole diagram, checked once and in canonical order: of any kind, with any number of roots, and
// with the names and the order that its file gave it.
typedef struct bddsmith_graph bddsmith_graph;

// `number` samples of a seed from index `first`, of any class, with sizes from `least` to `greatest`. They are
// uniform among all those diagrams or, if `evenly`, within a size that is drawn evenly first. `graphs` has
// room for `number`, and each is freed on its own.
bddsmith_status bddsmith_graph_sample(const bddsmith_context *context,
                                      size_t least,
                                      size_t greatest,
                                      bool evenly,
                                      uint64_t seed,
                                      uint64_t first,
                                      size_t number,
                                      bddsmith_graph **graphs);

// A table of how far from uniform the guide's samples of a size may be. Its last line is the verdict.
// Where the distance may be over 1e-4, sampling fails with BDDSMITH_NOT_UNIFORM.
bddsmith_status bddsmith_diagnose(const bddsmith_context *context,
                                  size_t size,
                                  char *table,
                                  size_t capacity,
                                  size_t *needed);

// The diagram of a decimal rank among those of a size, of any class. The rank is less than the count.
bddsmith_status bddsmith_graph_unrank(const bddsmith_context *context,
                                      size_t size,
                                      const char *rank,
                                      bddsmith_graph **out);

// The rank of a graph of the class among those of its size, in decimal.
bddsmith_status bddsmith_graph_rank(const bddsmith_context *context,
                                    const bddsmith_graph *graph,
                                    char *decimal,
                                    size_t capacity,
                                    size_t *needed);

// The diagrams of one size in rank order. One thread uses it at a time.
typedef struct bddsmith_listing bddsmith_listing;

// Starts a listing at a decimal rank, "0" for all. The rank may be at most the count.
bddsmith_status bddsmith_listing_new(const bddsmith_context *context,
                                     size_t size,
                                     const char *rank,
                                     bddsmith_listing **out);

// The next diagram of a listing of any class, or BDDSMITH_END after the last. A failure skips nothing.
bddsmith_status bddsmith_listing_next_graph(bddsmith_listing *listing,
                                            bddsmith_graph **out);

// Frees a listing.
void bddsmith_listing_free(bddsmith_listing *listing);

// Makes the class that of the graph's kind, variables, profile, roots and terminals, without other rules.
// Its samples get the graph's names, ids and values, so that they can stand in for it.
bddsmith_status bddsmith_options_set_like(bddsmith_options *options,
                                          const bddsmith_graph *graph);

// A random twin that keeps, for every node, the levels or terminals that its two edges go to, and the
// graph's names, ids and values. Its law is that of a walk which tends to the uniform one among such twins.
// bddsmith_set_thread_options gives it a progress callback and a work limit.
bddsmith_status bddsmith_graph_rewire(const bddsmith_graph *graph,
                                      uint64_t seed,
                                      uint64_t index,
                                      bddsmith_graph **out);

/* ---- Shrinking, for property tests ---- */

// Says whether a graph shows the fault. The graph lasts until it returns.
typedef bool (*bddsmith_fails)(const bddsmith_graph *graph, void *user);

// A small graph of the context's class on which `fails` is true, starting from one on which it is; any other is
// refused. `fails` sees only graphs of that class, with the names and values of `graph`, and may call the library.
// From 10,000 nodes to a few it takes some thousands of calls, and no tables. The context's progress callback can
// stop it.
bddsmith_status bddsmith_graph_shrink(const bddsmith_context *context,
                                      const bddsmith_graph *graph,
                                      bddsmith_fails fails,
                                      void *user,
                                      bddsmith_graph **out);

// For a framework that shrinks by itself: the graphs that bddsmith_graph_shrink would try first, one for each call, or
// BDDSMITH_END after the last. Start with a `position` of 0, and pass on what each call leaves there.
bddsmith_status bddsmith_graph_next_simpler(const bddsmith_context *context,
                                            const bddsmith_graph *graph,
                                            size_t *position,
                                            bddsmith_graph **out);

/* ---- Graphs: their nodes and their values ---- */

// The bit that negates an edge. The other bits are the place of its node.
#define BDDSMITH_NEGATED 2147483648

// A decision node, or a terminal: then `var` is the number of variables, and both edges are to the
// node itself.
typedef struct {
    // Variable 0 is at the top.
    uint32_t var;
    // The edge for 0.
    uint32_t low;
    // The edge for 1.
    uint32_t high;
} bddsmith_node;

// A view of a bddsmith_graph. It lasts until the graph is changed or freed.
typedef struct {
    // Its reduction rules.
    bddsmith_kind kind;
    // The number of variables, tested or not.
    uint32_t vars;
    // The terminals, then the decision nodes, children first. A node's `var` is its level.
    const bddsmith_node *nodes;
    // The length of `nodes`.
    size_t size;
    // How many of the nodes are terminals.
    size_t terminals;
    // The edge for each function.
    const uint32_t *roots;
    // The length of `roots`.
    size_t root_count;
    // The number of each terminal of an add, ascending; NULL if terminal `i` is worth `i`.
    const double *values;
    // Each variable's number in the package that it came from, top level first; NULL if those are
    // the levels.
    const uint32_t *ids;
} bddsmith_parts;

// Shows a graph's arrays, at no cost.
bddsmith_status bddsmith_graph_parts(const bddsmith_graph *graph, bddsmith_parts *parts);

// The value of one root: the number of an add's terminal, and else 0 or 1. `values` has a byte for each
// of the `length` levels. It costs the length of the path, which in a zdd counts the skipped levels.
bddsmith_status bddsmith_graph_evaluate(const bddsmith_graph *graph,
                                        size_t root,
                                        const uint8_t *values,
                                        size_t length,
                                        double *value);

// Frees a graph.
void bddsmith_graph_free(bddsmith_graph *graph);

// A view of a node array: the terminals, then the decision nodes in any children-first order.
typedef struct {
    // Its reduction rules.
    bddsmith_kind kind;
    // The number of variables, tested or not.
    uint32_t vars;
    // The array, which the view does not own.
    const bddsmith_node *nodes;
    // The length of the array.
    size_t size;
    // The edge that stands for the function.
    uint32_t root;
} bddsmith_diagram;

// Checks and copies a node array of any kind. If `roots` is not NULL, its `root_count` edges take the
// place of the diagram's root.
bddsmith_status bddsmith_graph_new(const bddsmith_diagram *diagram,
                                   const uint32_t *roots,
                                   size_t root_count,
                                   bddsmith_graph **out);

// The same functions in another kind, or a copy. An add converts if its values are 0 and 1.
bddsmith_status bddsmith_graph_convert(const bddsmith_graph *graph,
                                       bddsmith_kind kind,
                                       bddsmith_graph **out);

// One graph with the roots of `count` graphs on the same variables. It is an add if any of them is, and
// else of the first one's kind.
bddsmith_status bddsmith_graph_join(const bddsmith_graph *const *graphs,
                                    size_t count,
                                    bddsmith_graph **out);

// Diagrams that the library owns, each in canonical order.
typedef struct bddsmith_diagrams bddsmith_diagrams;

// A diagram for each root.
bddsmith_status bddsmith_graph_split(const bddsmith_graph *graph, bddsmith_diagrams **out);

// How many diagrams there are; 0 for NULL.
size_t bddsmith_diagrams_count(const bddsmith_diagrams *diagrams);

// A copy of one of the diagrams, whatever it holds.
bddsmith_status bddsmith_diagrams_graph(const bddsmith_diagrams *diagrams,
                                        size_t index,
                                        bddsmith_graph **out);

// Frees the diagrams, and ends the views of them.
void bddsmith_diagrams_free(bddsmith_diagrams *diagrams);

/* ---- Graphs: files, names and ids ---- */

// The diagrams in a file of `length` bytes, with their names, ids and values; bddsmith_diagrams_graph gives
// each. A NULL `format` is detected, also from the file's `name` unless that is NULL. If `together`, all the
// roots and lines of the file make one diagram. Show the reader's notes to a person: bddsmith_diagrams_note has them.
bddsmith_status bddsmith_graph_read(const void *bytes,
                                    size_t length,
                                    const char *format,
                                    const char *name,
                                    bool together,
                                    bddsmith_diagrams **out);

// What the reader of their file would tell a person: what it guessed or left out, or that the file may be in
// another format. It is NULL past the last note, and lasts until the diagrams are freed.
const char *bddsmith_diagrams_note(const bddsmith_diagrams *diagrams,
                                   size_t index);

// A graph as a file, in one of the formats of bddsmith_write or in "same": the format and dialect of the
// file that it or its model was read from. The bytes end with a NUL that is no part of the file. A truth
// table has a line for each root. A format refuses a name, several roots or a value that it cannot hold, and
// one that has no place for names leaves them out.
bddsmith_status bddsmith_graph_write(const bddsmith_graph *graph,
                                     const char *format,
                                     char *bytes,
                                     size_t capacity,
                                     size_t *needed);

// The name of the variable on a level, in UTF-8; "" if it has none.
bddsmith_status bddsmith_graph_name(const bddsmith_graph *graph,
                                    uint32_t var,
                                    char *name,
                                    size_t capacity,
                                    size_t *needed);

// The name of a root, by its place among the roots, in UTF-8; "" if it has none.
bddsmith_status bddsmith_graph_root_name(const bddsmith_graph *graph,
                                         size_t root,
                                         char *name,
                                         size_t capacity,
                                         size_t *needed);

// Names each variable, top level first, in UTF-8 or NULL for none. A `count` of 0 removes all names.
bddsmith_status bddsmith_graph_set_names(bddsmith_graph *graph,
                                         const char *const *names,
                                         size_t count);

// Names each root, in UTF-8. A `count` of 0 removes all their names.
bddsmith_status bddsmith_graph_set_root_names(bddsmith_graph *graph,
                                              const char *const *names,
                                              size_t count);

// Gives each variable its number in a package, top level first: the numbers from 0, in any order.
// With a `count` of 0, each variable's number is its level.
bddsmith_status bddsmith_graph_set_ids(bddsmith_graph *graph, const uint32_t *ids, size_t count);

// Gives each terminal of an add its number, ascending. With a `count` of 0, terminal `i` is worth `i`.
bddsmith_status bddsmith_graph_set_values(bddsmith_graph *graph,
                                          const double *values,
                                          size_t count);

// What the format "same" knows of the file that the graph, or its model, was read from; "" if there is none. The
// text is only for bddsmith_graph_set_origin, of this release or a later one.
bddsmith_status bddsmith_graph_origin(const bddsmith_graph *graph,
                                      char *origin,
                                      size_t capacity,
                                      size_t *needed);

// Gives a graph the origin of another, or none for "". With JSON, that stores all of a graph.
bddsmith_status bddsmith_graph_set_origin(bddsmith_graph *graph, const char *origin);

/* ---- Graphs from another package, and what adapters need ---- */

// The `var` of the constant false in a bddsmith_top.
#define BDDSMITH_FALSE 4294967294

// The `var` of the constant true in a bddsmith_top.
#define BDDSMITH_TRUE 4294967295

// The `var` of a terminal of an add in a bddsmith_top. Its `low` has the bits of a double.
#define BDDSMITH_NUMBER 4294967292

// The `var` of a leaf that is neither false nor true in a bddsmith_top. It is refused.
#define BDDSMITH_OTHER_LEAF 4294967293

// The top node of a function in another package.
typedef struct {
    // Its variable, or one of the four constants above.
    uint32_t var;
    // The package's handle for the function where the variable is 0, with any negation applied.
    uint64_t low;
    // The same where it is 1.
    uint64_t high;
} bddsmith_top;

// Fills in the top node of the function that has this handle in the package.
typedef void (*bddsmith_inspect)(void *package, uint64_t function, bddsmith_top *top);

// One graph of a kind, with a root for each of `count` functions in another package, which `inspect` shows
// node by node. The package is `zero_suppressed` if a variable that it skips must be 0. Its variables must
// lie in the order of their numbers. It does not recurse.
bddsmith_status bddsmith_graph_import(uint32_t vars,
                                      const uint64_t *functions,
                                      size_t count,
                                      bddsmith_inspect inspect,
                                      void *package,
                                      bool zero_suppressed,
                                      bddsmith_kind kind,
                                      bddsmith_graph **out);

// For adapters: makes `message` this thread's last failure, and returns `status`, which is
// BDDSMITH_NULL_POINTER, BDDSMITH_OUT_OF_MEMORY or BDDSMITH_PACKAGE_FAILED. Any other counts as the last.
bddsmith_status bddsmith_fail(int status,
                              const char *message);

// For bddsmith/sylvan.h alone: whether a look at a few of the `buckets` of a running Sylvan's table shows that
// 3/64 of them are free. It says no where it cannot look.
bool bddsmith_sylvan_is_roomy_(size_t buckets);

/* ---- The short forms, on the array of one Boolean function ---- */

// Sample number `index` of a seed, into the first `size` of `capacity` nodes. An exact sample
// depends on nothing but the class and these arguments, in every release.
bddsmith_status bddsmith_sample(const bddsmith_context *context,
                                size_t size,
                                uint64_t seed,
                                uint64_t index,
                                bddsmith_node *nodes,
                                size_t capacity,
                                uint32_t *root);

// The samples of a seed with `number` indices from `first`, of one size, made on all threads. Sample
// `first + i` goes to `nodes + i * size` and `roots[i]`, and is what bddsmith_sample gives for that index.
bddsmith_status bddsmith_sample_batch(const bddsmith_context *context,
                                      size_t size,
                                      uint64_t seed,
                                      uint64_t first,
                                      size_t number,
                                      bddsmith_node *nodes,
                                      size_t capacity,
                                      uint32_t *roots);

// `number` samples from index `first`, with sizes from `least` to `greatest`; 0 to SIZE_MAX is the
// whole class. They are uniform among all those diagrams or, if `evenly`, within a size that is
// drawn evenly first.
bddsmith_status bddsmith_sample_sizes(const bddsmith_context *context,
                                      size_t least,
                                      size_t greatest,
                                      bool evenly,
                                      uint64_t seed,
                                      uint64_t first,
                                      size_t number,
                                      bddsmith_diagrams **out);

// A view of the diagram at an index, which lasts until the diagrams are freed.
bddsmith_status bddsmith_diagrams_get(const bddsmith_diagrams *diagrams,
                                      size_t index,
                                      bddsmith_diagram *view);

// The diagram of a decimal rank, into the first `size` of `capacity` nodes.
bddsmith_status bddsmith_unrank(const bddsmith_context *context,
                                size_t size,
                                const char *rank,
                                bddsmith_node *nodes,
                                size_t capacity,
                                uint32_t *root);

// The rank of a diagram of the class among those of its size, in decimal.
bddsmith_status bddsmith_rank(const bddsmith_context *context,
                              const bddsmith_diagram *diagram,
                              char *decimal,
                              size_t capacity,
                              size_t *needed);

// The next diagram, or BDDSMITH_END after the last. A failure skips nothing.
bddsmith_status bddsmith_listing_next(bddsmith_listing *listing,
                                      bddsmith_node *nodes,
                                      size_t capacity,
                                      uint32_t *root);

// Checks a node array. The message says which node breaks which rule. Every function that takes a
// diagram does this first, in time linear in its size.
bddsmith_status bddsmith_check(const bddsmith_diagram *diagram);

// The function's value. `values` has a byte for each of its `length` variables, 0 for false.
// For many values of one diagram, bddsmith_graph_evaluate saves the check.
bddsmith_status bddsmith_evaluate(const bddsmith_diagram *diagram,
                                  const uint8_t *values,
                                  size_t length,
                                  bool *value);

// The truth table of up to 28 variables. Row `i` is bit `i % 8` of byte `i / 8`, and variable `j`
// is bit `j` of `i`.
bddsmith_status bddsmith_truth_table(const bddsmith_diagram *diagram,
                                     uint8_t *table,
                                     size_t capacity,
                                     size_t *needed);

// The one diagram of a truth table of `length` bytes, laid out as in bddsmith_truth_table.
bddsmith_status bddsmith_compact(uint32_t vars,
                                 const uint8_t *table,
                                 size_t length,
                                 bddsmith_kind kind,
                                 bddsmith_diagrams **out);

// The same function as one diagram of another kind, or of the same kind in canonical order.
bddsmith_status bddsmith_convert(const bddsmith_diagram *diagram,
                                 bddsmith_kind kind,
                                 bddsmith_diagrams **out);

// The diagrams in a file of `length` bytes. A NULL `format` is detected. Variables are numbered by
// their levels, even where a reordered file has other numbers for them. For those numbers, for names,
// for an ADD or for shared roots, see bddsmith_graph_read.
bddsmith_status bddsmith_read(const void *bytes,
                              size_t length,
                              const char *format,
                              bddsmith_diagrams **out);

// A diagram as a file: "json", "dot", "dot-spine", "dddmp", "dddmp-zdd", "buddy", "libbdd",
// "libbdd-text", "libbdd-zdd", "dd-json", "graphillion", "hex" or "truth". The bytes end with a NUL that is no part of the file,
// which so has `needed - 1` bytes.
bddsmith_status bddsmith_write(const bddsmith_diagram *diagram,
                               const char *format,
                               char *bytes,
                               size_t capacity,
                               size_t *needed);

// The one diagram of a function in another package, which `inspect` shows node by node. The package
// is `zero_suppressed` if a variable that it skips must be 0. Its variables must lie in the order
// of their numbers. This is how the adapters read, and it does not recurse.
bddsmith_status bddsmith_import(uint32_t vars,
                                uint64_t function,
                                bddsmith_inspect inspect,
                                void *package,
                                bool zero_suppressed,
                                bddsmith_kind kind,
                                bddsmith_diagrams **out);

// The spine: the tree that a depth-first search follows, low child first, without the terminals.
// For each node, bit 0 of its byte says that its low edge is a tree edge, and bit 1 its high edge.
bddsmith_status bddsmith_spine(const bddsmith_diagram *diagram,
                               uint8_t *tree_edges,
                               size_t capacity);

// How many diagrams have the same spine as this BDDSMITH_BDD, in decimal.
bddsmith_status bddsmith_spine_weight(const bddsmith_diagram *diagram,
                                      char *decimal,
                                      size_t capacity,
                                      size_t *needed);

/* ---- Older names. They keep working, and new programs need none of them ---- */

// Another name for BDDSMITH_METHOD_GUIDED.
#define BDDSMITH_METHOD_MCMC 1

// Another name for bddsmith_options_set_max_proposals.
bddsmith_status bddsmith_options_set_sweeps(bddsmith_options *options, uint32_t proposals);

#ifdef __cplusplus
}
#endif

#endif
