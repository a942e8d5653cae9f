#include "derisk/measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { MOST_WEIGHTS = 10000 };
static const double LARGEST_SET = 1e6; /* beyond it the cuts' coefficients defeat the solvers */

static const char *const uncertainty_names[] = {"none", "ball", "budget", "l1"};

void features_add(features *at, feature_id id, double value, int group)
{
    *APPEND(at->items, at->count, at->room) = (feature){id, value, group};
}

void features_free(features *at)
{
    free(at->items);
    *at = (features){0};
}

static int by_group_then_value(const void *left, const void *right)
{
    const feature *a = left, *b = right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    if (a->value != b->value)
        return a->value > b->value ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

void features_sort(features *at)
{
    if (at->count > 1)
        qsort(at->items, (size_t)at->count, sizeof *at->items, by_group_then_value);
}

/* What follows "name:" in `source`, or NULL. */
static const char *argument_of(const char *source, const char *name)
{
    size_t length = strlen(name);
    return strncmp(source, name, length) == 0 && source[length] == ':' ? source + length + 1 : NULL;
}

static bool parse_top(const char *count, measure *m, faults *log)
{
    double k;
    if (!text_to_number(count, &k) || k != floor(k) || k < 1 || k > MOST_WEIGHTS)
        return reject(log, NOWHERE, "--measure top:%s: K must be a whole number from 1 to %d", count, MOST_WEIGHTS);
    m->count = (int)k;
    m->weights = memory_filled(m->count, 1 / k);
    return true;
}

static bool read_weights(const char *list, measure *m, faults *log)
{
    char *copy = text_copy(list), *rest = copy;
    int room = 0;
    bool ok = true;
    for (const char *word; ok && (word = strsep(&rest, ","));) {
        double weight;
        if (!text_to_number(word, &weight) || weight < 0)
            ok = reject(log, NOWHERE, "--measure owa: the weight \"%s\" is not a number of 0 or more", word);
        else if (m->count && weight > m->weights[m->count - 1])
            ok = reject(log, NOWHERE,
                        "--measure owa: the weights must not increase, but %s follows %g; "
                        "the first weight is that of the largest exposure",
                        word, m->weights[m->count - 1]);
        else if (m->count == MOST_WEIGHTS)
            ok = reject(log, NOWHERE, "--measure owa: there are more than %d weights", MOST_WEIGHTS);
        else
            *APPEND(m->weights, m->count, room) = weight;
    }
    free(copy);
    return ok;
}

/* The paper's weights sum to 1, which keeps risk in the units of one feature. */
static bool parse_owa(const char *list, measure *m, faults *log)
{
    if (!read_weights(list, m, log))
        return false;
    if (m->count == 0 || m->weights[0] == 0)
        return reject(log, NOWHERE, "--measure owa: the weights are all 0");
    double first = m->weights[0], sum = 0;
    for (int k = 0; k < m->count; k++)
        sum += m->weights[k] /= first;
    for (int k = 0; k < m->count; k++)
        m->weights[k] /= sum;
    while (m->weights[m->count - 1] == 0)
        m->count--;
    return true;
}

static bool parse_kind(const char *kind, measure *m, faults *log)
{
    if (!kind || strcmp(kind, "max") == 0)
        return parse_top("1", m, log);
    if (argument_of(kind, "top"))
        return parse_top(argument_of(kind, "top"), m, log);
    if (argument_of(kind, "owa"))
        return parse_owa(argument_of(kind, "owa"), m, log);
    return reject(log, NOWHERE, "--measure \"%s\" is unknown; use max, top:K or owa:W1,W2,...", kind);
}

static bool parse_uncertainty(const char *source, measure *m, faults *log)
{
    if (!source || strcmp(source, uncertainty_names[UNCERTAINTY_NONE]) == 0)
        return true;
    for (int kind = UNCERTAINTY_BALL; kind < LENGTH(uncertainty_names); kind++) {
        const char *size = argument_of(source, uncertainty_names[kind]);
        if (!size)
            continue;
        m->uncertainty = (uncertainty_kind)kind;
        if (text_to_number(size, &m->size) && m->size >= 0 && m->size <= LARGEST_SET)
            return true;
        return reject(log, NOWHERE, "--uncertainty %s: the size must be a number from 0 to %.0f", source, LARGEST_SET);
    }
    return reject(log, NOWHERE, "--uncertainty \"%s\" is unknown; use ball:R, budget:N or l1:R", source);
}

bool measure_parse(const char *kind, const char *uncertainty, measure *m, faults *log)
{
    *m = (measure){0};
    bool ok = parse_kind(kind, m, log);
    if (parse_uncertainty(uncertainty, m, log) && ok)
        return true;
    measure_free(m);
    return false;
}

void measure_free(measure *m)
{
    free(m->weights);
    *m = (measure){0};
}

/* The terms weights[k] phi_(k) do not increase, so a budget or an l1 ball is spent from the first one on.
 * Over the l2 ball the worst z points along the terms; `share` is term k over their norm. */
static double worst_z(const measure *m, int k, double share)
{
    switch (m->uncertainty) {
    case UNCERTAINTY_BALL:
        return m->size * share;
    case UNCERTAINTY_BUDGET:
        return fmin(1, fmax(0, m->size - k));
    case UNCERTAINTY_L1:
        return k == 0 ? m->size : 0;
    default:
        return 0;
    }
}

double measure_tuple(const measure *m, const double *values, int n, double *slopes)
{
    double norm = 0, total = 0;
    if (m->uncertainty == UNCERTAINTY_BALL)
        for (int k = 0; k < n; k++)
            norm = hypot(norm, m->weights[k] * values[k]);
    for (int k = 0; k < n; k++) {
        double share = norm > 0 ? m->weights[k] * values[k] / norm : k == 0;
        double slope = m->weights[k] * (1 + worst_z(m, k, share));
        total += slope * values[k];
        if (slopes)
            slopes[k] = slope;
    }
    return total;
}

double measure_value(const measure *m, features *at)
{
    double worst = 0;
    if (m->count == 1) {
        for (int i = 0; i < at->count; i++)
            worst = fmax(worst, at->items[i].value);
        return measure_tuple(m, &worst, 1, NULL);
    }
    features_sort(at);
    double *values = NEW(double, m->count);
    for (int i = 0; i < at->count;) {
        int group = at->items[i].group, n = 0;
        for (; i < at->count && at->items[i].group == group; i++)
            if (n < m->count)
                values[n++] = at->items[i].value;
        worst = fmax(worst, measure_tuple(m, values, n, NULL));
    }
    free(values);
    return worst;
}

int measure_breadth(const measure *m)
{
    return (int)lround(1 / m->weights[0]);
}

double measure_feature_limit(const measure *m, double risk)
{
    const double alone = 1;
    return risk / measure_tuple(m, &alone, 1, NULL);
}

char *measure_name(const measure *m)
{
    text_buffer name = {0};
    if (m->count == 1)
        text_add(&name, "max");
    else if (m->weights[0] == m->weights[m->count - 1])
        text_add(&name, "top:%d", m->count);
    else
        for (int k = 0; k < m->count; k++)
            text_add(&name, "%s%.10g", k ? "," : "owa:", m->weights[k]);
    if (m->uncertainty != UNCERTAINTY_NONE)
        text_add(&name, " under %s:%.10g", uncertainty_names[m->uncertainty], m->size);
    return text_take(&name);
}
