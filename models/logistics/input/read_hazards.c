#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/reader.h"
#include "logistics/input/times.h"

static void read_place(reader *r, const xml_element *e, hazard *h)
{
    int places = !!xml_find(e, "link") + !!xml_find(e, "corridor") + !!xml_find(e, "node") + !!xml_find(e, "scenario");
    if (places != 1)
        xml_reject(r->log, e, NULL, "needs exactly one of link, corridor and node, or a scenario%s",
                   places ? "; for several places, give each a hazard" : "");
    h->node = reader_reference(r, e, "node", &r->ids.nodes, "node");
    h->closes = reader_links(r, e, h->node);
}

static void check_effect(reader *r, const xml_element *e, const hazard *h)
{
    for (const char *const *name = (const char *const[]){"hours", "effect", "share", NULL}; *name; name++)
        if (xml_find(e, "scenario") && xml_text(e, *name, NULL))
            xml_reject(r->log, e, *name, "has no meaning beside a scenario, whose changes say what happens");
    if (xml_text(e, "share", NULL) && !h->destroys)
        xml_reject(r->log, e, "share", "is the part that is destroyed, so it needs effect=\"destroys\"");
}

/* Like a closure, the time in which it may strike grows at both ends. */
static void read_times(reader *r, const xml_element *e, hazard *h)
{
    const dataset *d = r->data;
    bool ordered = reader_window(r, e, "from", "until");
    double from = reader_time(r, e, "from"), until = reader_time(r, e, "until");
    if (!r->has_clock)
        return;
    bool has_scenario = xml_find(e, "scenario");
    if (has_scenario && isnan(until))
        until = isnan(from) ? 0 : from;
    h->first = from > 0 ? time_round_down(from) : 0;
    h->last = until < d->periods ? time_round_up(until) : d->periods;
    h->periods =
        has_scenario ? 0 : time_round_up(fmin(xml_number(e, "hours", INFINITY) / d->period_hours, d->periods + 1));
    if (ordered && (h->first > h->last || h->first == d->periods))
        xml_caution(r->log, e, NULL, "cannot strike during the plan, which runs from %s to %s", time_label(d, 0).text,
                    time_label(d, d->periods).text);
    else if (h->periods == 0 && !h->destroys && !has_scenario)
        xml_caution(r->log, e, "hours", "closes nothing; leave it out if the place is closed for good");
}

void read_hazards(reader *r, const xml_element *root)
{
    dataset *d = r->data;
    const xml_element *first = xml_first(root, "hazard");
    d->hazards = NEW(hazard, xml_count(root, "hazard"));
    long *lines = NEW(long, xml_count(root, "hazard"));
    id_list ids = {0};
    for (const xml_element *e = first; e; e = xml_next(e)) {
        hazard *h = &d->hazards[d->hazard_count++];
        *h = (hazard){.at = e->at,
                      .id = reader_id(r, e, &ids, lines),
                      .destroys = strcasecmp(xml_text(e, "effect", ""), "destroys") == 0,
                      .chance = xml_number(e, "chance", NAN),
                      .share = xml_number(e, "share", 1)};
        h->name = text_copy(xml_text(e, "name", h->id));
        read_place(r, e, h);
        check_effect(r, e, h);
        read_times(r, e, h);
        if (!xml_find(e, "chance") != !xml_find(first, "chance"))
            xml_reject(r->log, e, NULL, "has %s chance, unlike \"%s\"; give all hazards one, or none",
                       xml_find(e, "chance") ? "a" : "no", excerpt_of(d->hazards[0].id).text);
    }
    free(lines);
    ids_free(&ids);
}
