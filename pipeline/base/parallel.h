/* Fork and join. Tasks share nothing that they write, so results do not depend on timing. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

/* Calls task(context, i) for each i in 0 … n − 1 on up to `jobs` threads, and waits for all of them. */
void parallel_for(int n, int jobs, void (*task)(void *context, int i), void *context);
/* The cores that this process may run on. */
int parallel_cores(void);

#endif
