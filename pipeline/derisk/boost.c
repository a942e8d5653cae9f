#include "derisk/boost.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { MOST_STEPS = 1000, MOST_HALVINGS = 30 };
static const double DECAY = 0.95, SMOOTHING = 1e-6; /* AdaDelta's published defaults */
static const double SUFFICIENT_RISE = 1e-4;         /* Wolfe's first condition */
static const double FLAT = 1e-13;                   /* a rise that is only rounding */
static const double WARM_START = 0.5;

typedef struct {
    synthetic_set set;
    int n;
    const double *w;
} window;

static double room_left(const window *p, const double *z)
{
    double room = 1;
    for (int i = 0; i < p->n; i++)
        room -= p->set == SYNTHETIC_BALL ? z[i] * z[i] : z[i];
    return room;
}

static double objective(const window *p, const double *z)
{
    double room = room_left(p, z);
    if (room <= 0)
        return -INFINITY;
    double value = log(room);
    for (int i = 0; i < p->n; i++)
        value += p->w[i] * exp(z[i]) + (p->set == SYNTHETIC_BALL ? 0 : log(1 - z[i]));
    return value;
}

/* Projected: a coordinate at 0 is not pulled below it. */
static void gradient(const window *p, const double *z, double *slope)
{
    double room = room_left(p, z);
    for (int i = 0; i < p->n; i++) {
        slope[i] = p->w[i] * exp(z[i]) - (p->set == SYNTHETIC_BALL ? 2 * z[i] / room : 1 / room + 1 / (1 - z[i]));
        if (z[i] <= 0 && slope[i] < 0)
            slope[i] = 0;
    }
}

/* Clips at 0, and halves the step until it stays inside the barrier and rises enough. Returns the objective at `next`,
 * or -INFINITY if no step does. */
static double backtrack(const window *p, const double *z, double value, const double *slope, const double *step,
                        double *next)
{
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        double promised = 0;
        for (int i = 0; i < p->n; i++) {
            next[i] = fmax(0, z[i] + ldexp(step[i], -halvings));
            promised += slope[i] * (next[i] - z[i]);
        }
        double reached = objective(p, next);
        if (reached >= value + SUFFICIENT_RISE * promised)
            return reached;
    }
    return -INFINITY;
}

boost_result boost_window(synthetic_set set, int n, const double *w, bool warm, double *z)
{
    assert(n > 0 && n <= LARGEST_WINDOW);
    const window p = {set, n, w};
    double slope[LARGEST_WINDOW], step[LARGEST_WINDOW], next[LARGEST_WINDOW];
    double mean_slope[LARGEST_WINDOW] = {0}, mean_step[LARGEST_WINDOW] = {0}; /* of the squares */
    for (int i = 0; i < n; i++)
        z[i] = warm && i == 0 ? WARM_START : 0.1 / n;
    boost_result result = {objective(&p, z), 0};
    while (result.steps++ < MOST_STEPS) {
        gradient(&p, z, slope);
        for (int i = 0; i < n; i++) {
            mean_slope[i] = DECAY * mean_slope[i] + (1 - DECAY) * slope[i] * slope[i];
            step[i] = sqrt((mean_step[i] + SMOOTHING) / (mean_slope[i] + SMOOTHING)) * slope[i];
        }
        double reached = backtrack(&p, z, result.objective, slope, step, next);
        if (reached <= result.objective + FLAT)
            break;
        for (int i = 0; i < n; i++)
            mean_step[i] = DECAY * mean_step[i] + (1 - DECAY) * (next[i] - z[i]) * (next[i] - z[i]);
        memcpy(z, next, (size_t)n * sizeof *z);
        result.objective = reached;
    }
    return result;
}
