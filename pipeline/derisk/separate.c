#include "derisk/separate.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "derisk/boost.h"
#include "derisk/candidates.h"
#include "derisk/kernels.h"

enum { MIXED_TUPLES = 10 };                /* the fewest that a softmax is offered */
static const double WEAK_CUT = 0.1;        /* a cut that closes less of the gap than this calls for the greedy one */
static const double BOOST_SCALE = 10;      /* the largest w, which balances the boosting term and the barrier */
static const double WORK_PER_TERM = 3e-7;  /* sorting and mixing one feature */
static const double WORK_PER_BOOST = 6e-8; /* one step of one coordinate */

typedef struct {
    const method *how;
    candidates list;
    double *score;    /* by candidate */
    double violated;  /* a cut must exceed this value */
    double strongest; /* the largest value of a violated cut so far */
    cut_pool *pool;
    int added;
} separator;

static int by_id(const void *left, const void *right)
{
    const cut_term *a = left, *b = right;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

static bool add_terms(cut_pool *pool, cut_term *terms, int n)
{
    qsort(terms, (size_t)n, sizeof *terms, by_id);
    cut c = {0, NEW(feature_id, n), NEW(double, n)};
    for (int i = 0; i < n; i++) {
        if (c.count == 0 || c.ids[c.count - 1] != terms[i].id)
            c.ids[c.count++] = terms[i].id;
        c.weights[c.count - 1] += terms[i].weight;
    }
    bool is_new = cut_pool_add(pool, &c);
    free(c.ids);
    free(c.weights);
    return is_new;
}

/* Line 9: mixes the n candidates from `first` on. Each is a valid cut and pi sums to 1, so the mix is valid too. */
static void add_if_violated(separator *s, int first, int n, const double *pi)
{
    const candidate *mixed = &s->list.items[first];
    double value = 0;
    int size = 0;
    for (int i = 0; i < n; i++) {
        value += pi[i] * mixed[i].value;
        size += mixed[i].count;
    }
    if (value <= s->violated)
        return;
    cut_term *terms = NEW(cut_term, size);
    size = 0;
    for (int i = 0; i < n; i++)
        for (int k = 0; pi[i] > 0 && k < mixed[i].count; k++) {
            cut_term term = s->list.terms[mixed[i].first + k];
            terms[size++] = (cut_term){term.id, pi[i] * term.weight};
        }
    s->added += add_terms(s->pool, terms, size);
    s->strongest = fmax(s->strongest, value);
    free(terms);
}

static void greedy_cuts(separator *s, int most)
{
    const double whole = 1;
    for (int i = 0; i < most && i < s->list.count; i++)
        add_if_violated(s, i, 1, &whole);
}

static void softmax_cut(separator *s)
{
    double *pi = NEW(double, s->list.count);
    kernel_softmax(s->list.count, s->score, pi);
    kernel_clip(s->list.count, s->how->clip, pi);
    add_if_violated(s, 0, s->list.count, pi);
    free(pi);
}

typedef struct {
    const separator *shared;
    int size, steps;
    double pi[LARGEST_WINDOW];
} boost_start;

/* Start h sees only the window of candidates from the h-th largest on. The synthetic z shapes pi, never the cut. */
static void boost_one(void *starts, int h)
{
    boost_start *start = (boost_start *)starts + h;
    const separator *s = start->shared;
    double w[LARGEST_WINDOW], z[LARGEST_WINDOW];
    for (int i = 0; i < start->size; i++)
        w[i] = BOOST_SCALE * exp(s->score[h + i]);
    start->steps = boost_window(s->how->synthetic, start->size, w, true, z).steps;
    for (int i = 0; i < start->size; i++)
        z[i] += s->score[h + i];
    kernel_softmax(start->size, z, start->pi);
    kernel_clip(start->size, s->how->clip, start->pi);
}

static void synthetic_cuts(separator *s, meter *limit)
{
    int n = 0;
    boost_start *starts = NEW(boost_start, s->how->starts);
    for (; n < s->how->starts && n < s->list.count && s->list.items[n].value > s->violated; n++) {
        starts[n].shared = s;
        starts[n].size = s->how->window < s->list.count - n ? s->how->window : s->list.count - n;
    }
    parallel_for(n, s->how->jobs, boost_one, starts);
    for (int h = 0; h < n; h++) {
        add_if_violated(s, h, starts[h].size, starts[h].pi);
        meter_charge(limit, WORK_PER_BOOST * starts[h].steps * starts[h].size);
    }
    free(starts);
}

static double *scores(const candidates *list, const method *how, double phi_l)
{
    double *phi = NEW(double, list->count), *score = NEW(double, list->count);
    for (int i = 0; i < list->count; i++)
        phi[i] = list->items[i].value;
    double alpha = how->alpha > 0 ? how->alpha : kernel_alpha(list->count, phi[0], phi_l, how->flatten);
    kernel_scores(list->count, phi, alpha, how->flatten, score);
    free(phi);
    return score;
}

/* With a fixed alpha the mixed cuts cease to be violated before the stopping tests hold. Returns whether they had. */
static bool run_kernels(separator *s, double phi_l, meter *limit)
{
    s->score = scores(&s->list, s->how, phi_l);
    if (s->how->softmax)
        softmax_cut(s);
    if (s->how->synthetic != SYNTHETIC_NONE)
        synthetic_cuts(s, limit);
    greedy_cuts(s, s->how->greedy);
    free(s->score);
    if (s->strongest > phi_l + WEAK_CUT * (s->list.items[0].value - phi_l))
        return false;
    greedy_cuts(s, 1);
    return true;
}

static int tuples_wanted(const method *how)
{
    int wanted = how->softmax && how->greedy < MIXED_TUPLES ? MIXED_TUPLES : how->greedy;
    int boosted = how->synthetic == SYNTHETIC_NONE ? 0 : how->starts + how->window - 1;
    return wanted > boosted ? wanted : boosted;
}

separation separate(const measure *m, const method *how, features *at, double phi_l, cut_pool *pool, meter *limit)
{
    phi_l = fmax(phi_l, 0);
    separator s = {.how = how, .list = candidates_at(m, at, phi_l, tuples_wanted(how)), .pool = pool};
    double risk = s.list.count ? s.list.items[0].value : 0;
    s.violated = phi_l + method_tolerance(how, risk) / 4;
    bool fell_back = risk > s.violated && run_kernels(&s, phi_l, limit);
    meter_charge(limit, WORK_PER_TERM * (at->count + s.list.term_count));
    candidates_free(&s.list);
    return (separation){s.added, fell_back};
}
