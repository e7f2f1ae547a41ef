/* One context in many threads, use after fork, and a system that refuses memory or threads. */
#define _DEFAULT_SOURCE
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "testing.h"

enum { THREADS = 16, SAMPLES = 40, VARS = 9 };

static bddsmith_context *shared, *private_context;

static size_t size_for(size_t thread, size_t sample) { return 10 + (thread * 7 + sample * 3) % 120; }

static bddsmith_diagrams *drawn[THREADS][SAMPLES];

static void *sample_many_sizes(void *argument) {
    size_t thread = (uintptr_t)argument;
    char words[32], count[8];
    for (size_t i = 0; i < SAMPLES; i++) {
        drawn[thread][i] = draw(shared, size_for(thread, i), size_for(thread, i), 2);
        /* Each thread has its own last error. */
        snprintf(words, sizeof words, "size %zu ", 1000 + thread);
        FAILS(bddsmith_sample(shared, 1000 + thread, 0, 0, NULL, 0, NULL), BDDSMITH_EMPTY_CLASS, words);
        EXPECT(!bddsmith_count(shared, 3, count, sizeof count, NULL) && !strcmp(count, "18"));
    }
    return NULL;
}

static void compare_with_one_thread(size_t thread) {
    for (size_t i = 0; i < SAMPLES; i++) {
        size_t size = size_for(thread, i);
        EXPECT(came_back(diagram_at(drawn[thread][i], 0), draw(private_context, size, size, 1)));
    }
}

static void in_child(void (*body)(void)) {
    pid_t child = fork();
    if (child == 0) {
        alarm(120);
        body();
        _exit(0);
    }
    int status = -1;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static void go_on_after_fork(void) {
    /* A new size, so that the child builds tables with threads of its own. */
    bddsmith_diagrams *batch = draw(shared, 143, 143, 50);
    EXPECT(came_back(diagram_at(batch, 0), draw(private_context, 143, 143, 1)));
}

static bddsmith_context *context_with_little_room(uint32_t vars, size_t threads) {
    bddsmith_context *context = NULL;
    bddsmith_options *options = bddsmith_options_new(vars);
    EXPECT(!bddsmith_options_set_threads(options, threads) && !bddsmith_context_new(options, &context));
    EXPECT(!setrlimit(RLIMIT_AS, &(struct rlimit){100 << 20, 100 << 20}));
    return context;
}

static void refused_memory(void) {
    char count[8];
    bddsmith_context *context = context_with_little_room(16, 1);
    FAILS(bddsmith_counts(context, 0, SIZE_MAX, NULL, 0, NULL), BDDSMITH_OUT_OF_MEMORY, "out of memory");
    EXPECT(!bddsmith_count(context, 3, count, sizeof count, NULL) && !strcmp(count, "32"));
}

static void no_room_for_threads(void) { bddsmith_diagrams_free(draw(context_with_little_room(5, 4000), 9, 9, 4000)); }

static void refused_thread(void) {
    bddsmith_diagrams *batch = NULL;
    bddsmith_context *context = NULL;
    bddsmith_options *options = bddsmith_options_new(5);
    EXPECT(!bddsmith_options_set_threads(options, 2) && !bddsmith_context_new(options, &context));
    /* The limit does not bind root. */
    EXPECT((getuid() != 0 || !setuid(65534)) && !setrlimit(RLIMIT_NPROC, &(struct rlimit){0, 0}));
    FAILS(bddsmith_sample_sizes(context, 9, 9, false, 1, 0, 4000, &batch), BDDSMITH_THREAD_FAILED, "cannot start thread");
}

int main(void) {
    in_child(refused_memory);
    in_child(no_room_for_threads);
    in_child(refused_thread);

    shared = new_context(VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    private_context = new_context(VARS, BDDSMITH_BDD, BDDSMITH_METHOD_EXACT);
    pthread_t threads[THREADS];
    for (uintptr_t t = 0; t < THREADS; t++) EXPECT(!pthread_create(&threads[t], NULL, sample_many_sizes, (void *)t));
    for (size_t t = 0; t < THREADS; t++) EXPECT(!pthread_join(threads[t], NULL));
    for (size_t t = 0; t < THREADS; t++) compare_with_one_thread(t);
    in_child(go_on_after_fork);
}
