/* Bin completion (Korf 2002), with restarts in place of backtracking from one vehicle to the one before.
 *
 * Vehicles are filled one by one. Each must take, in every dimension, at least what the later ones have no room for. A
 * depth-first search chooses its number of each kind of item, the largest kind first, and divisible cargo fills the
 * gap. The first try takes as many as fit, which is first fit decreasing; the second aims at equal loads; the others
 * draw their aims at random. */
#include "logistics/plan/stow.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"

enum {
    STEPS_PER_VEHICLE = 2000, /* of one search, beyond one for each kind */
    MOST_STEPS = 100000,      /* after which no further try starts: about a millisecond */
    MOST_TRIES = 100,
    QUICK_TRIES = 4,
    MOST_COUNTED_KINDS = 100 /* counting takes the square of their number */
};

typedef enum { FIRST_FIT, EQUAL_LOADS } aim; /* later tries are random */

typedef struct {
    double of[STOW_DIMENSIONS];
} fill;

typedef struct {
    const stow_kind *kinds;
    int kind_count, item_kinds;
    int *order;           /* items by falling size, then divisible cargo */
    double *left, *taken; /* by place in that order: still to be loaded, and on this vehicle */
    fill *rest;           /* by place: what is left from there on */
    fill least, slack;    /* what this vehicle must take, and the rounding that is let pass */
    int vehicles_left, attempt;
    long steps, last_step;
    rng random;
} stower;

double stow_room(const stow_kind *kind, const double used[STOW_DIMENSIONS], double wanted)
{
    double room = INFINITY;
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        if (kind->use[j] > 0)
            room = fmin(room, (1 - used[j]) / kind->use[j]);
    if (wanted <= room + STOW_SLACK)
        return wanted;
    if (kind->piece > 0)
        return fmax(0, kind->piece * floor((room + STOW_SLACK) / kind->piece));
    return room > STOW_SLACK ? room : 0;
}

static const stow_kind *kind_at(const stower *s, int place)
{
    return &s->kinds[s->order[place]];
}

static fill with(fill f, const stow_kind *kind, double weight)
{
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        f.of[j] += weight * kind->use[j];
    return f;
}

/* The largest share of `mix` that completes a vehicle which holds `used`; negative if none does. */
static double completing_share(const stower *s, fill used, fill mix)
{
    double most = 1;
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        if (used.of[j] + most * mix.of[j] > 1 + s->slack.of[j])
            most = mix.of[j] > s->slack.of[j] ? fmax(0, (1 - used.of[j]) / mix.of[j]) : 0;
    for (int j = 0; j < STOW_DIMENSIONS; j++) {
        double total = used.of[j] + most * mix.of[j];
        if (total < s->least.of[j] - s->slack.of[j] || total > 1 + 2 * s->slack.of[j])
            return -1;
    }
    return most;
}

/* The same share of every divisible kind is the fallback. A kind leaves that mix wherever the vehicle can take its fill
 * of it, or none, so that few kinds are split. */
static bool pour(stower *s, fill used)
{
    fill mix = s->rest[s->item_kinds];
    for (int i = s->item_kinds; i < s->kind_count; i++) {
        const stow_kind *kind = kind_at(s, i);
        fill others = with(mix, kind, -s->left[i]);
        double most = stow_room(kind, used.of, s->left[i]);
        if (completing_share(s, with(used, kind, most), others) >= 0)
            s->taken[i] = most;
        else
            s->taken[i] = completing_share(s, used, others) >= 0 ? 0 : NAN;
        if (!isnan(s->taken[i])) {
            used = with(used, kind, s->taken[i]);
            mix = others;
        }
    }
    double share = completing_share(s, used, mix);
    for (int i = s->item_kinds; i < s->kind_count; i++)
        s->taken[i] = isnan(s->taken[i]) ? share * s->left[i] : s->taken[i];
    s->steps += s->kind_count - s->item_kinds;
    return share >= 0;
}

/* The fewest items at this place with which the vehicle can still be completed, and the others can take the rest. */
static double fewest_items(const stower *s, int place, fill used)
{
    const stow_kind *kind = kind_at(s, place);
    double weight = s->left[place] - (s->vehicles_left - 1) * stow_room(kind, (fill){0}.of, s->left[place]);
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        if (kind->use[j] > 0)
            weight =
                fmax(weight, (s->least.of[j] - s->slack.of[j] - used.of[j] - s->rest[place + 1].of[j]) / kind->use[j]);
    return fmax(0, ceil((weight - STOW_SLACK) / kind->piece));
}

static double aimed_items(stower *s, int place, double most)
{
    double even = s->left[place] / kind_at(s, place)->piece / s->vehicles_left;
    if (s->attempt == FIRST_FIT)
        return most;
    if (s->attempt == EQUAL_LOADS)
        return ceil(even - STOW_SLACK);
    return s->attempt % 2 ? floor(even + rng_unit(&s->random)) : floor((most + 1) * sqrt(rng_unit(&s->random)));
}

static bool complete(stower *s, int place, fill used)
{
    if (place == s->item_kinds)
        return pour(s, used);
    const stow_kind *kind = kind_at(s, place);
    double fewest = fewest_items(s, place, used), most = round(stow_room(kind, used.of, s->left[place]) / kind->piece);
    double start = fmax(fewest, fmin(most, aimed_items(s, place, most)));
    for (long turn = 0; fewest <= most && ++s->steps <= s->last_step; turn++) {
        double away = ceil((double)turn / 2), items = turn % 2 ? start + away : start - away;
        if (start + away > most && start - away < fewest)
            break;
        s->taken[place] = items * kind->piece;
        if (items >= fewest && items <= most && complete(s, place + 1, with(used, kind, s->taken[place])))
            return true;
    }
    return false;
}

static bool load_vehicle(stower *s)
{
    for (int i = s->kind_count - 1; i >= 0; i--)
        s->rest[i] = with(s->rest[i + 1], kind_at(s, i), s->left[i]);
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        s->least.of[j] = s->rest[0].of[j] - (s->vehicles_left - 1);
    s->last_step = s->steps + s->kind_count + STEPS_PER_VEHICLE;
    return complete(s, 0, (fill){0});
}

static bool try_once(stower *s, int vehicles, double *shares)
{
    for (int i = 0; i < s->kind_count; i++)
        s->left[i] = kind_at(s, i)->weight;
    for (int v = 0; v < vehicles; v++) {
        s->vehicles_left = vehicles - v;
        if (!load_vehicle(s))
            return false;
        for (int i = 0; i < s->kind_count; i++) {
            s->left[i] = fmax(0, s->left[i] - s->taken[i]);
            if (shares)
                shares[(size_t)v * (size_t)s->kind_count + (size_t)s->order[i]] = s->taken[i];
        }
    }
    return true;
}

static double largest_use(const stow_kind *kind)
{
    double most = 0;
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        most = fmax(most, kind->use[j]);
    return most;
}

static int by_falling_size(const void *a, const void *b, void *kinds)
{
    int i = *(const int *)a, k = *(const int *)b;
    const stow_kind *x = (const stow_kind *)kinds + i, *y = (const stow_kind *)kinds + k;
    double larger = x->piece * largest_use(x) - y->piece * largest_use(y);
    if (larger == 0)
        larger = x->weight * largest_use(x) - y->weight * largest_use(y);
    return larger != 0 ? (larger < 0) - (larger > 0) : i - k;
}

/* Spares the search most loads that cannot be packed: in any dimension, a vehicle takes no more of the items that are
 * at least as large as one kind than it takes of that kind. */
static bool counts_allow(const stow_kind *kinds, int kind_count, int vehicles)
{
    for (const stow_kind *least = kinds; kind_count <= MOST_COUNTED_KINDS && least < kinds + kind_count; least++)
        for (int j = 0; j < STOW_DIMENSIONS; j++) {
            double size = least->piece * least->use[j], items = 0;
            for (const stow_kind *k = kinds; size > 0 && k < kinds + kind_count; k++)
                items += k->piece * k->use[j] >= size ? round(k->weight / k->piece) : 0;
            if (size > 0 && items > vehicles * floor((1 + STOW_SLACK * least->use[j]) / size))
                return false;
        }
    return true;
}

static bool stow_in_tries(const stow_kind *kinds, int kind_count, int vehicles, double *shares, int tries)
{
    stower s = {kinds,
                kind_count,
                .order = NEW(int, kind_count),
                .left = NEW(double, kind_count),
                .taken = NEW(double, kind_count),
                .rest = NEW(fill, kind_count + 1),
                .random = {1}};
    for (int k = 0; k < kind_count; k++) {
        s.order[k] = k;
        s.item_kinds += kinds[k].piece > 0;
        for (int j = 0; j < STOW_DIMENSIONS; j++)
            s.slack.of[j] = fmax(s.slack.of[j], STOW_SLACK * kinds[k].use[j]);
    }
    qsort_r(s.order, (size_t)kind_count, sizeof *s.order, by_falling_size, (void *)kinds);
    bool found = false, may_fit = counts_allow(kinds, kind_count, vehicles);
    for (; may_fit && !found && s.attempt < tries && (s.attempt <= EQUAL_LOADS || s.steps < MOST_STEPS); s.attempt++)
        found = try_once(&s, vehicles, shares);
    free(s.order);
    free(s.left);
    free(s.taken);
    free(s.rest);
    return found;
}

bool stow(const stow_kind *kinds, int kind_count, int vehicles, double *shares)
{
    return stow_in_tries(kinds, kind_count, vehicles, shares, MOST_TRIES);
}

bool stows_quickly(const stow_kind *kinds, int kind_count, int vehicles)
{
    return stow_in_tries(kinds, kind_count, vehicles, NULL, QUICK_TRIES);
}
