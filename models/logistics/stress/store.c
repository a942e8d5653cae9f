/* What the stress stage leaves for assess. */
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/stress/stress.h"

/* The fields of a damage, for json_pack and json_unpack. */
static const char DAMAGE_FORM[] = "[b i b i i f f f f f f f o]";

static json_t *damage_to_json(const damage *hit, int demand_count)
{
    return json_pack(DAMAGE_FORM, hit->has_place, hit->at.place, hit->at.reverse, hit->at.period, hit->point,
                     hit->extra_cost, hit->undelivered, hit->late, hit->unpriced, hit->destroyed, hit->unvalued,
                     hit->calm_gain, json_figures(hit->short_of, hit->short_of ? demand_count : 0));
}

static bool damage_from_json(json_t *saved, int demand_count, damage *hit)
{
    int has_place = 0, reverse = 0;
    json_t *short_of = NULL;
    bool ok = json_unpack(saved, DAMAGE_FORM, &has_place, &hit->at.place, &reverse, &hit->at.period, &hit->point,
                          &hit->extra_cost, &hit->undelivered, &hit->late, &hit->unpriced, &hit->destroyed,
                          &hit->unvalued, &hit->calm_gain, &short_of) == 0;
    hit->has_place = has_place;
    hit->at.reverse = reverse;
    hit->short_of = json_to_figures(short_of, demand_count);
    return ok;
}

static bool save_plans(const dataset *data, const stress_event *event, const char *folder, faults *log)
{
    bool ok = true;
    for (int side = 0; ok && side < SIDES; side++) {
        char *path = text_format("%s/plans/%s/%s", folder, event->id, side == NOMINAL ? "nominal" : "derisked");
        ok = plan_write(data, &event->to[side].repaired, path, log);
        free(path);
    }
    return ok;
}

bool stress_save(const stress_test *test, const char *folder, faults *log)
{
    json_t *list = json_array();
    bool ok = true;
    for (int i = 0; ok && i < test->count; i++) {
        const stress_event *event = &test->events[i];
        json_array_append_new(list, json_pack("[s i i i o o]", event->id, event->kind, event->index, event->state,
                                              damage_to_json(&event->to[NOMINAL], test->data->demand_count),
                                              damage_to_json(&event->to[DERISKED], test->data->demand_count)));
        ok = event->state != EVENT_TRIED || save_plans(test->data, event, folder, log);
    }
    char *path = path_join(folder, "result.json");
    ok = ok && json_save(list, path, log);
    free(path);
    json_decref(list);
    return ok;
}

static bool load_event(stress_test *test, json_t *saved)
{
    const char *id = NULL;
    int kind = 0, index = 0, state = 0;
    json_t *sides[SIDES];
    if (json_unpack(saved, "[s i i i o o]", &id, &kind, &index, &state, &sides[NOMINAL], &sides[DERISKED]) != 0)
        return false;
    stress_event *event = APPEND(test->events, test->count, test->room);
    *event = (stress_event){text_copy(id), (exposure_kind)kind, index, .state = (event_state)state};
    return damage_from_json(sides[NOMINAL], test->data->demand_count, &event->to[NOMINAL]) &&
           damage_from_json(sides[DERISKED], test->data->demand_count, &event->to[DERISKED]);
}

bool stress_load(stress_test *test, const char *folder, faults *log)
{
    char *path = path_join(folder, "result.json");
    json_t *list = json_restore(path, log);
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < json_array_size(list); i++)
        ok = load_event(test, json_array_get(list, i)) ||
             fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "is damaged; run the stress stage again");
    json_decref(list);
    free(path);
    return ok;
}
