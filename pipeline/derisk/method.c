#include "derisk/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { GREEDY_CUTS = 30, CLIPPED_TO = 10, LARGEST_COUNT = 10000 };

method method_default(void)
{
    return (method){.greedy = GREEDY_CUTS,
                    .starts = 30,
                    .window = 10,
                    .absolute_gap = 1e-9,
                    .relative_gap = 1e-8,
                    .most_rounds = 10000,
                    .jobs = 1};
}

method method_paper(void)
{
    method how = method_default();
    how.greedy = 0;
    how.synthetic = SYNTHETIC_BUDGET;
    how.flatten = true;
    how.alpha = 1;
    return how;
}

double method_tolerance(const method *how, double risk)
{
    return fmax(how->absolute_gap, how->relative_gap * risk);
}

/* Each reader is given what follows the kernel's colon, or NULL, and says whether that makes sense. */
static bool read_count(const char *argument, int preset, int *count)
{
    double value = preset;
    if (argument && (!text_to_number(argument, &value) || value != floor(value) || value < 1 || value > LARGEST_COUNT))
        return false;
    *count = (int)value;
    return true;
}

static bool read_softmax(const char *argument, method *how)
{
    how->softmax = true;
    return !argument;
}

static bool read_greedy(const char *argument, method *how)
{
    return read_count(argument, 1, &how->greedy);
}

static bool read_flatten(const char *argument, method *how)
{
    how->flatten = true;
    return !argument;
}

static bool read_clip(const char *argument, method *how)
{
    return read_count(argument, CLIPPED_TO, &how->clip);
}

static bool read_synthetic(const char *argument, method *how)
{
    how->synthetic = argument && strcmp(argument, "ball") == 0 ? SYNTHETIC_BALL : SYNTHETIC_BUDGET;
    return !argument || how->synthetic == SYNTHETIC_BALL || strcmp(argument, "budget") == 0;
}

static const struct {
    const char *name, *usage;
    bool (*read)(const char *argument, method *how);
} kernels[] = {
    {"softmax", "softmax", read_softmax},
    {"greedy", "greedy or greedy:N, with a whole N from 1 to 10000", read_greedy},
    {"flatten", "flatten", read_flatten},
    {"clip", "clip or clip:K, with a whole K from 1 to 10000", read_clip},
    {"synthetic", "synthetic, synthetic:budget or synthetic:ball", read_synthetic},
};

static bool reject_unknown(const char *name, faults *log)
{
    const char *names[LENGTH(kernels)];
    text_buffer all = {0};
    for (int k = 0; k < LENGTH(kernels); k++) {
        names[k] = kernels[k].name;
        text_add(&all, "%s%s", k ? ", " : "", names[k]);
    }
    int near = text_nearest(name, names, LENGTH(kernels));
    if (near >= 0)
        text_add(&all, "; did you mean \"%s\"?", names[near]);
    reject(log, NOWHERE, "--kernel: \"%s\" is an unknown kernel; the kernels are %s", name, all.bytes);
    free(all.bytes);
    return false;
}

static bool read_kernel(char *word, method *how, bool *seen, faults *log)
{
    const char *name = strsep(&word, ":");
    for (int k = 0; k < LENGTH(kernels); k++) {
        if (strcmp(name, kernels[k].name) != 0)
            continue;
        if (seen[k])
            return reject(log, NOWHERE, "--kernel names %s twice", name);
        seen[k] = true;
        return kernels[k].read(word, how) ||
               reject(log, NOWHERE, "--kernel %s:%s: write %s", name, word ? word : "", kernels[k].usage);
    }
    return reject_unknown(name, log);
}

bool method_parse_kernels(const char *list, method *how, faults *log)
{
    bool seen[LENGTH(kernels)] = {0}, ok = true;
    how->softmax = how->flatten = false;
    how->greedy = how->clip = 0;
    how->synthetic = SYNTHETIC_NONE;
    char *copy = text_copy(list), *rest = copy;
    for (char *word; ok && (word = strsep(&rest, ",+"));)
        ok = read_kernel(word, how, seen, log);
    free(copy);
    if ((how->flatten || how->clip) && how->synthetic == SYNTHETIC_NONE) /* they need a mix to act on */
        how->softmax = true;
    return ok;
}

char *method_kernels_name(const method *how)
{
    text_buffer name = {0};
    if (how->softmax)
        text_add(&name, "softmax,");
    if (how->greedy)
        text_add(&name, "greedy:%d,", how->greedy);
    if (how->synthetic != SYNTHETIC_NONE)
        text_add(&name, "synthetic:%s,", how->synthetic == SYNTHETIC_BALL ? "ball" : "budget");
    if (how->flatten)
        text_add(&name, "flatten,");
    if (how->clip)
        text_add(&name, "clip:%d,", how->clip);
    if (name.length)
        name.bytes[--name.length] = '\0';
    return text_take(&name);
}
