#include <stdio.h>
#include <stdlib.h>
#include <time.h>
double tune(int i, double preset);
double knob(const char *name, double v);
double cpu(void);
static double values[200];
static char given[200];
__attribute__((constructor)) static void start(void)
{
    for (int i = 0; i < 200; i++) {
        char name[16];
        sprintf(name, "T%d", i);
        if ((given[i] = getenv(name) != NULL))
            values[i] = atof(getenv(name));
    }
}
double tune(int i, double preset) { return given[i] ? values[i] : preset; }
double knob(const char *name, double v) { char n[32]; sprintf(n, "K%s", name); return getenv(n) ? atof(getenv(n)) : v; }
double cpu(void) { struct timespec t; clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec; }
