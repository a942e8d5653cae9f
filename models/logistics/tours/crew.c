#include "logistics/tours/crew.h"

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "logistics/tours/describe.h"
#include "logistics/tours/reroute.h"

enum { TRIMMED_FROM = 1 << 14 }; /* edits */

typedef struct {
    long seen;  /* LONG_MAX while nobody sits here */
    bool waits; /* for a member to write the plan into `own` */
    edit_list own;
} member;

struct crew {
    pthread_mutex_t lock;
    pthread_cond_t written;
    atomic_bool is_asked; /* somebody waits */
    edit *log;
    int count, room;
    long first; /* the number of log[0] */
    atomic_long end;
    member *members;
    int member_count;
};

crew *crew_create(int most_members)
{
    crew *all = NEW(crew, 1);
    *all = (crew){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .members = NEW(member, most_members),
                  .member_count = most_members};
    for (int i = 0; i < most_members; i++)
        all->members[i].seen = LONG_MAX;
    return all;
}

void crew_free(crew *all)
{
    if (!all)
        return;
    for (int i = 0; i < all->member_count; i++)
        free(all->members[i].own.items);
    FREE_ALL(all->log, all->members, all);
}

static bool is_anyone_at_work(const crew *all)
{
    bool found = false;
    for (const member *m = all->members; m < all->members + all->member_count; m++)
        found |= m->seen != LONG_MAX;
    return found;
}

int crew_join(crew *all, board *b, bool *takes_over)
{
    pthread_mutex_lock(&all->lock);
    member *own = all->members;
    while (own->seen != LONG_MAX || own->waits)
        own++;
    own->waits = true;
    while (own->waits && is_anyone_at_work(all)) {
        atomic_store(&all->is_asked, true);
        pthread_cond_wait(&all->written, &all->lock);
    }
    *takes_over = !own->waits;
    if (own->waits)
        *own = (member){all->first + all->count, false, own->own};
    pthread_mutex_unlock(&all->lock);
    for (int i = 0; *takes_over && i < own->own.count; i++, b->edit_count = 0)
        board_edit(b, own->own.items[i]);
    return (int)(own - all->members);
}

void crew_leave(crew *all, int seat)
{
    pthread_mutex_lock(&all->lock);
    all->members[seat].seen = LONG_MAX;
    pthread_cond_broadcast(&all->written);
    pthread_mutex_unlock(&all->lock);
}

/* The lock is held for microseconds, less than it takes to be put to sleep and woken. */
static void lock(crew *all)
{
    for (int tries = 0; tries < 2000; tries++)
        if (pthread_mutex_trylock(&all->lock) == 0)
            return;
    pthread_mutex_lock(&all->lock);
}

static void follow_log(crew *all, member *own, board *b)
{
    for (; own->seen < all->first + all->count; own->seen++)
        board_edit(b, all->log[own->seen - all->first]);
    b->edit_count = 0;
}

void crew_catch_up(crew *all, int seat, board *b)
{
    if (atomic_load(&all->end) == all->members[seat].seen && !atomic_load(&all->is_asked))
        return;
    lock(all);
    follow_log(all, &all->members[seat], b);
    if (atomic_exchange(&all->is_asked, false)) {
        for (member *m = all->members; m < all->members + all->member_count; m++)
            if (m->waits) {
                board_describe(b, &m->own);
                *m = (member){all->members[seat].seen, false, m->own};
            }
        pthread_cond_broadcast(&all->written);
    }
    pthread_mutex_unlock(&all->lock);
}

static bool may_drop_trips(const board *b, const run *r, int dropped)
{
    bool fits = r && r->trips >= dropped;
    for (int k = 0; fits && r->trips == dropped && k < b->p->data->commodity_count; k++)
        fits = r->cargo[k] == 0;
    for (int j = 0; fits && j < b->p->dimension_count; j++)
        fits = r->left[j] >= dropped * b->p->lanes[r->lane].room[j] - WEIGHT_EPSILON;
    return fits && (r->trips - dropped < 2 || !b->p->has_items ||
                    loads_trips_needed(&b->packing, r->lane * b->points + r->leaves) <= r->trips - dropped);
}

static bool may_edit(const board *b, edit e)
{
    if (e.kind == EDIT_LEG) {
        const tour *t = &b->tours[e.of];
        int i = tour_find(t, e.from);
        bool is_taken = i < t->count && t->legs[i].leaves == e.from;
        return e.change > 0 ? !is_taken : is_taken && t->legs[i].lane == e.at;
    }
    if (e.kind != EDIT_TRIPS)
        return board_room(b, e) >= labs(e.change);
    const run *r = run_at(b, (leg){e.at, e.from});
    return e.change < 0 ? may_drop_trips(b, r, (int)-e.change)
                        : (r ? r->trips : 0) + e.change <= b->p->most_trips[e.at * b->points + e.from];
}

/* What single edits cannot tell. */
static bool keeps_rules(const board *b)
{
    for (const edit *e = b->journal; e < b->journal + b->edit_count; e++) {
        bool ends_tour =
            e->kind == EDIT_LEG && (e + 1 == b->journal + b->edit_count || e[1].kind != EDIT_LEG || e[1].of != e->of);
        if (ends_tour && !tour_is_drivable(b->p, &b->tours[e->of]))
            return false;
        if (e->kind == EDIT_HANDOVER && b->accounts[e->of].delivered > b->accounts[e->of].most)
            return false;
    }
    return true;
}

static bool make_again(crew *all, member *own, cargo *flow, const board_mark *from, double allowance)
{
    board *b = flow->b;
    int count = b->edit_count;
    RESERVE(own->own.items, own->own.room, count);
    memcpy(own->own.items, b->journal, (size_t)count * sizeof *b->journal);
    board_undo(b, from);
    follow_log(all, own, b);
    double ceiling = cargo_value(flow) + allowance;
    int broken = b->limits.over.count, overworked = b->bill.overworked;
    board_mark now = board_mark_now(b);
    while (b->edit_count < count && may_edit(b, own->own.items[b->edit_count]))
        board_edit(b, own->own.items[b->edit_count]);
    bool holds = b->edit_count == count && cargo_value(flow) <= ceiling && b->limits.over.count <= broken &&
                 b->bill.overworked <= overworked && b->totals.unpinned <= now.totals.unpinned && keeps_rules(b);
    if (!holds)
        board_undo(b, &now);
    return holds;
}

static void trim(crew *all)
{
    long seen = all->first + all->count;
    for (const member *m = all->members; m < all->members + all->member_count; m++)
        seen = m->seen < seen ? m->seen : seen;
    int gone = (int)(seen - all->first);
    if (gone < TRIMMED_FROM)
        return;
    memmove(all->log, all->log + gone, (size_t)(all->count -= gone) * sizeof *all->log);
    all->first = seen;
}

bool crew_share(crew *all, int seat, cargo *flow, const board_mark *from, double allowance)
{
    board *b = flow->b;
    member *own = &all->members[seat];
    lock(all);
    bool holds = own->seen == all->first + all->count || make_again(all, own, flow, from, allowance);
    if (holds && b->edit_count) {
        RESERVE(all->log, all->room, all->count + b->edit_count);
        memcpy(all->log + all->count, b->journal, (size_t)b->edit_count * sizeof *all->log);
        all->count += b->edit_count;
        atomic_store(&all->end, own->seen = all->first + all->count);
        trim(all);
    }
    pthread_mutex_unlock(&all->lock);
    return holds;
}
