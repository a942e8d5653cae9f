#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"

typedef struct {
    atomic_int next;
    int n;
    void (*task)(void *context, int i);
    void *context;
} task_queue;

static void *drain(void *shared)
{
    task_queue *queue = shared;
    for (int i; (i = atomic_fetch_add(&queue->next, 1)) < queue->n;)
        queue->task(queue->context, i);
    return NULL;
}

void parallel_for(int n, int jobs, void (*task)(void *context, int i), void *context)
{
    task_queue queue = {0, n, task, context};
    int wanted = (jobs < n ? jobs : n) - 1, started = 0;
    pthread_t *threads = NEW(pthread_t, wanted > 0 ? wanted : 0);
    while (started < wanted && pthread_create(&threads[started], NULL, drain, &queue) == 0)
        started++;
    drain(&queue);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    free(threads);
}

int parallel_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}
