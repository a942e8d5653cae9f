#include "base/progress.h"

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/meter.h"

static const double REDRAW_SECONDS = 0.2; /* as fast as the eye follows */
static const double LOG_SECONDS = 10;     /* in a log file, a sign of life */

struct progress {
    pthread_mutex_t lock;
    pthread_cond_t stage_ended;
    pthread_t ticker;
    FILE *out;
    bool is_terminal, has_ticker, is_running;
    const char *stage_name;
    double start;
    double cost, risk, bound;
};

progress *progress_create(FILE *out, double start)
{
    progress *line = NEW(progress, 1);
    *line = (progress){.out = out, .is_terminal = isatty(fileno(out)), .start = start, .cost = NAN, .risk = NAN};
    pthread_mutex_init(&line->lock, NULL);
    pthread_cond_init(&line->stage_ended, NULL);
    return line;
}

void progress_free(progress *line)
{
    if (!line)
        return;
    pthread_cond_destroy(&line->stage_ended);
    pthread_mutex_destroy(&line->lock);
    free(line);
}

static void show_figure(FILE *out, const char *label, double value)
{
    if (isfinite(value))
        fprintf(out, fabs(value) >= 1e5 && fabs(value) < 1e15 ? "  %s %.0f" : "  %s %.6g", label, value);
}

static void show(progress *line, bool is_final)
{
    fprintf(line->out, "%s%6.1f s  %-7s", line->is_terminal ? "\r\033[K" : "", wall_clock() - line->start,
            line->stage_name);
    show_figure(line->out, "cost", line->cost);
    show_figure(line->out, "risk", line->risk);
    show_figure(line->out, "bound", line->bound);
    if (is_final || !line->is_terminal)
        fputc('\n', line->out);
    fflush(line->out);
}

/* The line moves on although a solver may report nothing for minutes. */
static void *tick(void *shared)
{
    progress *line = shared;
    pthread_mutex_lock(&line->lock);
    while (line->is_running) {
        double due = wall_clock() + (line->is_terminal ? REDRAW_SECONDS : LOG_SECONDS);
        struct timespec until = {(time_t)due, (long)(1e9 * (due - floor(due)))};
        if (pthread_cond_clockwait(&line->stage_ended, &line->lock, CLOCK_MONOTONIC, &until) != 0 && line->is_running)
            show(line, false);
    }
    pthread_mutex_unlock(&line->lock);
    return NULL;
}

void progress_begin(progress *line, const char *stage_name)
{
    if (!line)
        return;
    line->stage_name = stage_name;
    line->bound = NAN;
    if (line->is_terminal)
        show(line, false);
    line->is_running = true;
    line->has_ticker = pthread_create(&line->ticker, NULL, tick, line) == 0;
}

void progress_update(progress *line, double cost, double risk, double bound)
{
    if (!line)
        return;
    pthread_mutex_lock(&line->lock);
    line->cost = isnan(cost) ? line->cost : cost;
    line->risk = isnan(risk) ? line->risk : risk;
    line->bound = isnan(bound) ? line->bound : bound;
    pthread_mutex_unlock(&line->lock);
}

void progress_end(progress *line)
{
    if (!line)
        return;
    pthread_mutex_lock(&line->lock);
    line->is_running = false;
    pthread_cond_signal(&line->stage_ended);
    pthread_mutex_unlock(&line->lock);
    if (line->has_ticker)
        pthread_join(line->ticker, NULL);
    show(line, true);
}
