#include "base/progress.h"

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/meter.h"

static const double REDRAW_SECONDS = 0.1; /* as fast as the eye follows */
static const double LOG_SECONDS = 10;     /* in a log file, a sign of life */

struct progress {
    pthread_mutex_t lock;
    FILE *out;
    bool is_terminal;
    const char *stage_name;
    double start, shown_at;
    double cost, risk, bound;
};

progress *progress_create(FILE *out, double start)
{
    progress *line = NEW(progress, 1);
    *line = (progress){.out = out, .is_terminal = isatty(fileno(out)), .start = start, .cost = NAN, .risk = NAN};
    pthread_mutex_init(&line->lock, NULL);
    return line;
}

void progress_free(progress *line)
{
    if (line)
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
    line->shown_at = wall_clock();
    fprintf(line->out, "%s%6.1f s  %-7s", line->is_terminal ? "\r\033[K" : "", line->shown_at - line->start,
            line->stage_name);
    show_figure(line->out, "cost", line->cost);
    show_figure(line->out, "risk", line->risk);
    show_figure(line->out, "bound", line->bound);
    if (is_final || !line->is_terminal)
        fputc('\n', line->out);
    fflush(line->out);
}

void progress_begin(progress *line, const char *stage_name)
{
    if (!line)
        return;
    line->stage_name = stage_name;
    line->bound = NAN;
    line->shown_at = wall_clock();
    if (line->is_terminal)
        show(line, false);
}

void progress_update(progress *line, double cost, double risk, double bound)
{
    if (!line)
        return;
    pthread_mutex_lock(&line->lock);
    line->cost = isnan(cost) ? line->cost : cost;
    line->risk = isnan(risk) ? line->risk : risk;
    line->bound = isnan(bound) ? line->bound : bound;
    if (wall_clock() - line->shown_at >= (line->is_terminal ? REDRAW_SECONDS : LOG_SECONDS))
        show(line, false);
    pthread_mutex_unlock(&line->lock);
}

void progress_end(progress *line)
{
    if (line)
        show(line, true);
}
