/* Running one function on several cores. */
#ifndef MESHSCOPE_BASE_PARALLEL_H
#define MESHSCOPE_BASE_PARALLEL_H

#include <stddef.h>

enum { PARALLEL_MAX = 16 };

/* The cores that this process may use, from 1 to PARALLEL_MAX. */
size_t parallel_cores(void);
/* How many tasks suit `size` units of work when a task should have at least `grain` of them. */
size_t parallel_tasks(size_t size, size_t grain);
/* Runs work(context, 0) to work(context, tasks - 1), at most PARALLEL_MAX, and waits for them. Task
 * 0 runs on the calling thread, as does any for which no thread can be had. */
void parallel_run(size_t tasks, void (*work)(void *context, size_t task), void *context);

/* Where task `task` of `tasks` starts in `size` units; it ends where the next starts. */
static inline size_t parallel_split(size_t size, size_t tasks, size_t task) {
    return task >= tasks ? size : size / tasks * task;
}

#endif
