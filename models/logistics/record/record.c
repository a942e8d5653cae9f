#include "logistics/record/record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/zone.h"
#include "logistics/input/times.h"
#include "report/document.h"

#define ISSUED_FOLDER RECORD_FOLDER "/issued"
#define HELD_FOLDER RECORD_FOLDER "/held"
#define FACTS_OF_1_1 "kept-facts.json"

enum { FORMAT = 1 };

const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

json_t *record_list(const record *rec, const char *key)
{
    if (!json_is_array(json_object_get(rec->book, key)))
        json_object_set_new(rec->book, key, json_array());
    return json_object_get(rec->book, key);
}

json_t *record_map(const record *rec, const char *key)
{
    if (!json_is_object(json_object_get(rec->book, key)))
        json_object_set_new(rec->book, key, json_object());
    return json_object_get(rec->book, key);
}

static int point_at(const json_t *object, const char *key)
{
    return (int)fmax(DID_NOT_LEAVE, fmin(json_figure_at(object, key, DID_NOT_LEAVE), FARTHEST_POINT));
}

const json_t *record_held_run(const record *rec)
{
    return json_array_get(record_list(rec, "runs"), (size_t)point_at(json_object_get(rec->book, "held"), "run"));
}

int record_point(const record *rec, const dataset *data, const char *key)
{
    return (int)fmax(0, fmin(point_at(rec->book, key), data->periods));
}

static json_t *start_of(const dataset *data)
{
    return data->dated ? json_string(time_stamp(data, 0).text) : json_null();
}

record record_create(const dataset *data)
{
    char *here = zone_here();
    record rec = {.book = json_pack("{si so sf ss}", "format", FORMAT, "start", start_of(data), "period_hours",
                                    data->period_hours, "zone", data->zone ? data->zone : here)};
    free(here);
    return rec;
}

static int find_commodity(const dataset *data, const char *id)
{
    int c = data->commodity_count - 1;
    while (c >= 0 && strcmp(data->commodities[c].id, id) != 0)
        c--;
    return c;
}

static int find_node(const dataset *data, const char *id)
{
    int n = data->node_count - 1;
    while (n >= 0 && strcmp(data->nodes[n].id, id) != 0)
        n--;
    return n;
}

static bool reject_unknown(const record *rec, const char *id, faults *log)
{
    return reject(log, (origin){rec->path, 0}, "tells of \"%s\", which the dataset no longer has; put it back",
                  excerpt_of(id).text);
}

static json_t *store_fact(const dataset *data, const fact *f)
{
    return json_pack("{so si si si so so sb ss sf sf si sb so}", "name", document_string(f->name.text), "planned",
                     f->planned, "leg", f->leg, "leaves", f->leaves, "left", json_figure(f->left), "arrived",
                     json_figure(f->arrived), "cancelled", f->cancelled, "commodity",
                     f->commodity < 0 ? "" : data->commodities[f->commodity].id, "weight", f->weight, "total", f->total,
                     "run", f->run, "settled", f->is_settled, "sentence", document_string(f->sentence));
}

static bool restore_fact(const dataset *data, const json_t *stored, record *rec, faults *log)
{
    const char *goods = text_at(stored, "commodity");
    fact *f = APPEND(rec->facts, rec->fact_count, rec->fact_room);
    *f = (fact){{rec->path, 0},
                .planned = point_at(stored, "planned"),
                point_at(stored, "leg"),
                point_at(stored, "leaves"),
                json_figure_at(stored, "left", NAN),
                json_figure_at(stored, "arrived", NAN),
                json_is_true(json_object_get(stored, "cancelled")),
                find_commodity(data, goods),
                json_figure_at(stored, "weight", 0),
                json_figure_at(stored, "total", 0),
                point_at(stored, "run"),
                json_is_true(json_object_get(stored, "settled")),
                text_copy(text_at(stored, "sentence"))};
    snprintf(f->name.text, sizeof f->name.text, "%s", text_at(stored, "name"));
    return f->commodity >= 0 || !*goods || reject_unknown(rec, goods, log);
}

static json_t *store_amount(const dataset *data, int node, int commodity_index, double time, double weight)
{
    return json_pack("{ss ss sf so}", "node", data->nodes[node].id, "commodity", data->commodities[commodity_index].id,
                     "time", time, "weight", json_figure(weight));
}

static stock_count restore_amount(const record *rec, const dataset *data, const json_t *stored)
{
    return (stock_count){{rec->path, 0},
                         find_node(data, text_at(stored, "node")),
                         find_commodity(data, text_at(stored, "commodity")),
                         fmax(0, fmin(json_figure_at(stored, "time", 0), FARTHEST_POINT)),
                         .weight = json_figure_at(stored, "weight", NAN)};
}

static bool restore_count(const dataset *data, const json_t *stored, record *rec, faults *log)
{
    stock_count row = restore_amount(rec, data, stored);
    row.note = text_copy(json_string_value(json_object_get(stored, "note")));
    *APPEND(rec->counted.rows, rec->counted.count, rec->counted.room) = row;
    return (row.node >= 0 && row.commodity >= 0) ||
           reject_unknown(rec, text_at(stored, row.node < 0 ? "node" : "commodity"), log);
}

supply *record_differences(const record *rec, const dataset *data, int *count)
{
    const json_t *list = record_list(rec, "differences");
    supply *all = NEW(supply, json_array_size(list));
    *count = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        stock_count row = restore_amount(rec, data, json_array_get(list, i));
        if (row.node >= 0 && row.commodity >= 0 && isfinite(row.weight))
            all[(*count)++] = (supply){NOWHERE, row.commodity, row.node, (int)row.time, row.weight};
    }
    return all;
}

void record_add_difference(record *rec, const dataset *data, supply difference)
{
    json_array_append_new(record_list(rec, "differences"), store_amount(data, difference.node, difference.commodity,
                                                                        difference.ready, difference.weight));
}

/* Release 1.1 kept {name, planned, leaves, says}, the last as "LEFT ARRIVED CANCELLED COMMODITY WEIGHT". */
static json_t *migrate_fact(const json_t *old)
{
    char *rest = NULL;
    double left = strtod(text_at(old, "says"), &rest), arrived = strtod(rest, &rest);
    bool cancelled = strtol(rest, &rest, 10) != 0;
    rest += *rest == ' ';
    size_t length = strcspn(rest, " ");
    json_t *stored =
        json_pack("{so so sb ss% so sO? sb}", "left", json_figure(left), "arrived", json_figure(arrived), "cancelled",
                  cancelled, "commodity", rest, length, "total", json_figure(strtod(rest + length, NULL)), "leg",
                  json_object_get(old, "leaves"), "settled", true);
    json_object_update_missing(stored, (json_t *)old);
    return stored;
}

static void migrate(const char *report, record *rec)
{
    json_t *kept = json_find("%s/" FACTS_OF_1_1, report), *old = json_object_get(kept, "actuals");
    for (size_t i = 0; i < json_array_size(old); i++)
        json_array_append_new(record_list(rec, "facts"), migrate_fact(json_array_get(old, i)));
    json_object_del(kept, "actuals");
    json_object_set_new(rec->book, "known", kept);
}

static bool keeps_calendar(const dataset *data, const record *rec, faults *log)
{
    json_t *start = start_of(data), *was = json_object_get(rec->book, "start");
    double hours = json_figure_at(rec->book, "period_hours", 0);
    bool keeps = json_equal(start, was) && hours == data->period_hours;
    json_decref(start);
    return keeps || reject(log, (origin){rec->path, 0},
                           "this operation has %s%s and period-hours %g, and the dataset's would move its history to "
                           "other times; put those back or, " TO_START_AFRESH,
                           json_is_string(was) ? "the start " : "no start", text_at(rec->book, "start"), hours);
}

static bool load_plan(const dataset *data, const char *report, const char *name, plan *p, faults *log)
{
    char *folder = path_join(report, name);
    bool ok = plan_read(data, folder, p, log);
    plan_sort(p);
    free(folder);
    return ok;
}

static bool load_book(const dataset *data, const char *report, record *rec, faults *log)
{
    json_t *book = json_find("%s", rec->path);
    if (json_figure_at(book, "format", 0) != FORMAT) {
        bool is_newer = json_figure_at(book, "format", 0) > FORMAT;
        json_decref(book);
        return reject(log, (origin){rec->path, 0}, "%s or, " TO_START_AFRESH,
                      is_newer ? "was written by a newer derisk; upgrade"
                               : "is missing or damaged; restore the report from a backup");
    }
    json_decref(rec->book);
    rec->book = book;
    return keeps_calendar(data, rec, log) &&
           (point_at(book, "now") < 0 || (load_plan(data, report, ISSUED_FOLDER, &rec->issued, log) &&
                                          load_plan(data, report, HELD_FOLDER, &rec->held, log)));
}

static bool should_have_record(const char *report)
{
    json_t *summary = json_find("%s/summary.json", report);
    bool should = json_is_true(json_object_get(summary, "has_record"));
    json_decref(summary);
    return should;
}

bool record_read(const dataset *data, const char *report, record *rec, faults *log)
{
    *rec = record_create(data);
    rec->path = path_join(report, RECORD_FILE);
    bool ok = true;
    if (is_file(rec->path) || should_have_record(report))
        ok = load_book(data, report, rec, log);
    else
        migrate(report, rec);
    const json_t *facts = record_list(rec, "facts"), *counted = record_list(rec, "counts");
    for (size_t i = 0; ok && i < json_array_size(facts); i++)
        ok = restore_fact(data, json_array_get(facts, i), rec, log);
    for (size_t i = 0; ok && i < json_array_size(counted); i++)
        ok = restore_count(data, json_array_get(counted, i), rec, log);
    return ok;
}

static bool save_plan(const dataset *data, const plan *p, const char *report, const char *name, faults *log)
{
    char *folder = path_join(report, name);
    bool ok = plan_write(data, p, folder, log);
    free(folder);
    return ok;
}

bool record_write(const record *rec, const dataset *data, const char *report, faults *log)
{
    json_t *facts = record_list(rec, "facts"), *counted = record_list(rec, "counts");
    json_array_clear(facts);
    json_array_clear(counted);
    for (int i = 0; i < rec->fact_count; i++)
        json_array_append_new(facts, store_fact(data, &rec->facts[i]));
    for (int i = 0; i < rec->counted.count; i++) {
        const stock_count *row = &rec->counted.rows[i];
        json_t *stored = store_amount(data, row->node, row->commodity, row->time, row->weight);
        json_object_set_new(stored, "note", row->note ? document_string(row->note) : json_null());
        json_array_append_new(counted, stored);
    }
    char *path = path_join(report, RECORD_FILE);
    bool ok = json_save(rec->book, path, log) &&
              (point_at(rec->book, "now") < 0 || (save_plan(data, &rec->issued, report, ISSUED_FOLDER, log) &&
                                                  save_plan(data, &rec->held, report, HELD_FOLDER, log)));
    free(path);
    return ok;
}

void record_free(record *rec)
{
    for (int i = 0; i < rec->fact_count; i++)
        free(rec->facts[i].sentence);
    json_decref(rec->book);
    plan_free(&rec->issued);
    plan_free(&rec->held);
    counts_free(&rec->counted);
    FREE_ALL(rec->facts, rec->path);
    *rec = (record){0};
}
