#include "base/parallel.h"

#include "base/memory.h"

#include <pthread.h>
#include <sched.h>

typedef struct worker {
    pthread_t thread;
    bool started;
    void (*work)(void *context, size_t task);
    void *context;
    size_t task;
} worker;

size_t parallel_cores(void) {
    cpu_set_t allowed;
    int count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    return size_min(size_max((size_t)count, 1), PARALLEL_MAX);
}

size_t parallel_tasks(size_t size, size_t grain) {
    size_t worthwhile = size / size_max(grain, 1);
    return worthwhile < 2 ? 1 : size_min(worthwhile, parallel_cores());
}

static void *run_worker(void *data) {
    const worker *self = data;
    self->work(self->context, self->task);
    return NULL;
}

void parallel_run(size_t tasks, void (*work)(void *context, size_t task), void *context) {
    worker workers[PARALLEL_MAX];
    size_t threaded = size_min(tasks, PARALLEL_MAX);
    for (size_t task = 1; task < threaded; task++) {
        worker *next = &workers[task];
        *next = (worker){.work = work, .context = context, .task = task};
        next->started = pthread_create(&next->thread, NULL, run_worker, next) == 0;
    }
    for (size_t task = 0; task < tasks; task++) {
        if (task > 0 && task < threaded && workers[task].started) {
            pthread_join(workers[task].thread, NULL);
        } else {
            work(context, task);
        }
    }
}
