/* What the two drivers of Sylvan share: its one manager, references, cubes and maps. */
#ifndef SYLVAN_MANAGER_H
#define SYLVAN_MANAGER_H

#include <bddsmith/driver.h>
#include <sylvan.h>

typedef bddsmith_fn F;

/* For a timed case. Sylvan is quickest with a table that holds all the work, since a collection empties its cache. */
enum { SLOTS_FOR_A_NODE = 4 };

enum { MOST_WORKERS = 1024 };

static int var_count;

static inline F keep(F f) { return mtbdd_ref(f); }
static inline void release(F f) { mtbdd_deref(f); }
static inline F node(uint32_t var, F low, F high) { return keep(mtbdd_makenode(var, low, high)); }
static inline void collect(void) { sylvan_gc(); }

static inline void start(size_t table, size_t most_table, size_t cache, size_t most_cache) {
    sylvan_set_sizes(table, most_table, cache, most_cache);
    sylvan_init_package();
    sylvan_init_mtbdd();
}

/* The system hands out a page of Sylvan's tables at its first use, which would be most of a short step. Other packages
 * fill theirs as they start. Here ANDs of variables that the case lacks reach nearly every page of the hash table and the
 * cache. The pages of new nodes still come during the step, as they do in CUDD. */
static inline void touch_tables(size_t table) {
    for (uint32_t upper = 0; (size_t)upper * upper < table / 16; upper++) {
        const F one = mtbdd_makenode((uint32_t)var_count + upper, mtbdd_false, mtbdd_true);
        for (uint32_t lower = 0; lower < upper; lower++) {
            const F other = mtbdd_makenode((uint32_t)var_count + lower, mtbdd_false, mtbdd_true);
            sylvan_and(one, other);
        }
    }
}

/* All tests share one table, which is small enough to be collected often. A timed case starts Sylvan anew. */
static inline void begin(uint32_t vars) {
    var_count = (int)vars;
    if (!bddsmith_timed_size()) return;
    size_t table = 1 << 14;
    while (table < SLOTS_FOR_A_NODE * bddsmith_timed_size()) table *= 2;
    sylvan_quit();
    start(table, 4 * table, table / 2, 2 * table);
    touch_tables(table);
}

/* Of the first variables if `vars` is NULL. Each is true in it, unless there are `values`. */
static inline F cube_of(int *vars, int *values, int count) {
    F all = keep(mtbdd_true);
    while (count--) {
        const F literal = node((uint32_t)(vars ? vars[count] : count), mtbdd_false, mtbdd_true);
        const F more = keep(sylvan_and(all, values && !values[count] ? sylvan_not(literal) : literal));
        release(literal), release(all);
        all = more;
    }
    return all;
}

/* Keeps a result, and releases what was made for it. */
static inline F in_place_of(F made, F result) {
    keep(result);
    release(made);
    return result;
}

/* It releases the smaller map and the image. */
static inline F map_with(F map, int var, F image) {
    const F larger = in_place_of(map, mtbdd_map_add(map, (uint32_t)var, image));
    release(image);
    return larger;
}

static inline F map_to_variables(int *vars, int *to, int count) {
    F map = keep(mtbdd_false);
    for (int i = 0; i < count; i++) map = map_with(map, vars[i], node((uint32_t)to[i], mtbdd_false, mtbdd_true));
    return map;
}

static inline void support(F f, char *is_needed) {
    for (F set = mtbdd_support(f); !mtbdd_isleaf(set); set = mtbdd_gethigh(set)) is_needed[mtbdd_getvar(set)] = 1;
}

static inline F reload(F f) {
    FILE *file = tmpfile();
    if (!file) return bddsmith_skip("there is no room for a file");
    MTBDD saved = f, loaded = mtbdd_false;
    mtbdd_writer_tobinary(file, &saved, 1);
    rewind(file);
    if (mtbdd_reader_frombinary(file, &loaded, 1)) bddsmith_error("it did not load");
    fclose(file);
    return keep(loaded);
}

static inline void drive_on_worker(WorkerP *worker, Task *task, mtbdd_enum_trace_t trace, MTBDD leaf, void *driver) {
    (void)worker, (void)task, (void)trace, (void)leaf;
    exit(bddsmith_drive(driver));
}

/* The one argument is the number of workers, by default 1. */
static inline int drive(bddsmith_driver *driver, char **args) {
    char *end = NULL;
    const long workers = args[1] ? strtol(args[1], &end, 10) : 1;
    if (workers < 1 || workers > MOST_WORKERS || (end && (*end || args[2]))) {
        fprintf(stderr, "usage: %s [WORKERS]\n", args[0]);
        return 1;
    }
#ifdef SYLVAN_VERSION_MAJOR
    static char version[40];
    snprintf(version, sizeof version, "%d.%d.%d", SYLVAN_VERSION_MAJOR, SYLVAN_VERSION_MINOR, SYLVAN_VERSION_PATCH);
    driver->version = version;
#endif
    lace_start((unsigned)workers, 0);
    start(1 << 16, 1 << 18, 1 << 14, 1 << 16);
    /* Only a worker may make nodes. Enumerating the one path of true runs a function on one. */
    mtbdd_enum_par(mtbdd_true, drive_on_worker, driver);
    return 1;
}

#endif
