/* The tests take the real Sylvan and Lace from a wheel that has no headers. This declares what they
 * call, and hands tasks to Lace as its macros would. */
#ifndef TEST_SYLVAN_H
#define TEST_SYLVAN_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef uint64_t MTBDD;
typedef struct WorkerP WorkerP;
typedef struct mtbdd_enum_trace *mtbdd_enum_trace_t;
typedef struct Task Task;
typedef void task_function(WorkerP *, Task *, Task *);

struct Task {
    task_function *run;
    uintptr_t state;
    /* The arguments, and then the result. */
    uint64_t data[6];
};

void lace_start(unsigned, size_t), lace_stop(void), lace_run_task(Task *);
void sylvan_set_sizes(size_t, size_t, size_t, size_t), sylvan_init_package(void), sylvan_init_mtbdd(void);
void sylvan_gc_disable(void), sylvan_quit(void), sylvan_gc_hook_pregc(void (*)(WorkerP *, Task *));
void mtbdd_deref(MTBDD), mtbdd_refs_pop(long);
MTBDD _mtbdd_makenode(uint32_t, MTBDD, MTBDD), mtbdd_ref(MTBDD), mtbdd_refs_push(MTBDD);
MTBDD mtbdd_getlow(MTBDD), mtbdd_gethigh(MTBDD);
MTBDD mtbdd_double(double), mtbdd_int64(int64_t);
double mtbdd_getdouble(MTBDD);
int64_t mtbdd_getint64(MTBDD);
uint32_t mtbdd_getvar(MTBDD), mtbdd_gettype(MTBDD);
int mtbdd_isleaf(MTBDD);
size_t mtbdd_nodecount_more(const MTBDD *, size_t), mtbdd_count_refs(void);
task_function sylvan_and_WRAP, sylvan_xor_WRAP, sylvan_exists_WRAP, mtbdd_enum_par_WRAP;
task_function sylvan_gc_WRAP, sylvan_table_usage_WRAP;

static inline uint64_t run_task(task_function *function, uint64_t first, uint64_t second, uint64_t third) {
    /* A fourth argument is always 0. */
    Task task = {function, 1, {first, second, third}};
    lace_run_task(&task);
    return task.data[0];
}

static inline MTBDD mtbdd_makenode(uint32_t var, MTBDD low, MTBDD high) {
    return low == high ? low : _mtbdd_makenode(var, low, high);
}

static inline size_t sylvan_nodecount(MTBDD function) { return mtbdd_nodecount_more(&function, 1); }

#define mtbdd_complement ((MTBDD)1 << 63)
#define mtbdd_false ((MTBDD)0)
#define mtbdd_invalid (~(MTBDD)0)
#define mtbdd_true mtbdd_complement
#define sylvan_and(f, g) run_task(sylvan_and_WRAP, f, g, 0)
#define sylvan_xor(f, g) run_task(sylvan_xor_WRAP, f, g, 0)
#define sylvan_exists(f, vars) run_task(sylvan_exists_WRAP, f, vars, 0)
#define sylvan_gc() run_task(sylvan_gc_WRAP, 0, 0, 0)
#define sylvan_table_usage(filled, total) run_task(sylvan_table_usage_WRAP, (uintptr_t)(filled), (uintptr_t)(total), 0)
#define mtbdd_enum_par(f, callback, context) run_task(mtbdd_enum_par_WRAP, f, (uintptr_t)(callback), (uintptr_t)(context))

/* For the drivers. */
task_function sylvan_ite_WRAP, sylvan_and_exists_WRAP, sylvan_constrain_WRAP, sylvan_compose_WRAP;
task_function sylvan_satcount_WRAP, mtbdd_satcount_WRAP, mtbdd_support_WRAP;
MTBDD mtbdd_map_add(MTBDD, uint32_t, MTBDD);
int sylvan_sat_one(MTBDD, MTBDD, uint8_t *);

#define sylvan_satcount(f, vars) run_count(sylvan_satcount_WRAP, f, vars)
#define mtbdd_satcount(f, count) run_count(mtbdd_satcount_WRAP, f, count)

static inline double run_count(task_function *function, MTBDD f, uint64_t vars) {
    const uint64_t bits = run_task(function, f, vars, 0);
    double count;
    memcpy(&count, &bits, sizeof count);
    return count;
}

#define sylvan_not(f) ((f) ^ mtbdd_complement)
#define sylvan_or(f, g) sylvan_not(sylvan_and(sylvan_not(f), sylvan_not(g)))
#define sylvan_forall(f, vars) sylvan_not(sylvan_exists(sylvan_not(f), vars))
#define sylvan_ite(f, g, h) run_task(sylvan_ite_WRAP, f, g, h)
#define sylvan_and_exists(f, g, vars) run_task(sylvan_and_exists_WRAP, f, g, vars)
#define sylvan_constrain(f, g) run_task(sylvan_constrain_WRAP, f, g, 0)
#define sylvan_compose(f, map) run_task(sylvan_compose_WRAP, f, map, 0)
#define mtbdd_support(f) run_task(mtbdd_support_WRAP, f, 0, 0)

task_function sylvan_restrict_WRAP, sylvan_relnext_WRAP, sylvan_relprev_WRAP, sylvan_union_cube_WRAP;
task_function mtbdd_writer_tobinary_WRAP, mtbdd_reader_frombinary_WRAP, mtbdd_apply_WRAP, mtbdd_abstract_WRAP;
task_function mtbdd_ite_WRAP, mtbdd_compose_WRAP, mtbdd_threshold_double_WRAP;
/* Only their addresses are used. */
void mtbdd_op_plus_CALL(void), mtbdd_op_times_CALL(void), mtbdd_op_min_CALL(void), mtbdd_op_max_CALL(void);
void mtbdd_abstract_op_plus_CALL(void);
MTBDD mtbdd_enum_first(MTBDD, MTBDD, uint8_t *, int (*)(MTBDD)), mtbdd_enum_next(MTBDD, MTBDD, uint8_t *, int (*)(MTBDD));

static inline MTBDD mtbdd_threshold_double(MTBDD f, double least) {
    uint64_t bits;
    memcpy(&bits, &least, sizeof bits);
    return run_task(mtbdd_threshold_double_WRAP, f, bits, 0);
}

#define sylvan_diff(f, g) sylvan_and(f, sylvan_not(g))
#define sylvan_restrict(f, care) run_task(sylvan_restrict_WRAP, f, care, 0)
#define sylvan_relnext(states, relation, vars) run_task(sylvan_relnext_WRAP, states, relation, vars)
#define sylvan_relprev(relation, states, vars) run_task(sylvan_relprev_WRAP, relation, states, vars)
#define sylvan_union_cube(f, vars, cube) run_task(sylvan_union_cube_WRAP, f, vars, (uintptr_t)(cube))
#define mtbdd_writer_tobinary(file, roots, count) run_task(mtbdd_writer_tobinary_WRAP, (uintptr_t)(file), (uintptr_t)(roots), count)
#define mtbdd_reader_frombinary(file, roots, count) \
    (int)run_task(mtbdd_reader_frombinary_WRAP, (uintptr_t)(file), (uintptr_t)(roots), count)
#define mtbdd_plus(f, g) run_task(mtbdd_apply_WRAP, f, g, (uintptr_t)mtbdd_op_plus_CALL)
#define mtbdd_times(f, g) run_task(mtbdd_apply_WRAP, f, g, (uintptr_t)mtbdd_op_times_CALL)
#define mtbdd_min(f, g) run_task(mtbdd_apply_WRAP, f, g, (uintptr_t)mtbdd_op_min_CALL)
#define mtbdd_max(f, g) run_task(mtbdd_apply_WRAP, f, g, (uintptr_t)mtbdd_op_max_CALL)
#define mtbdd_abstract_plus(f, vars) run_task(mtbdd_abstract_WRAP, f, vars, (uintptr_t)mtbdd_abstract_op_plus_CALL)
#define mtbdd_ite(f, g, h) run_task(mtbdd_ite_WRAP, f, g, h)
#define mtbdd_compose(f, map) run_task(mtbdd_compose_WRAP, f, map, 0)

#endif
