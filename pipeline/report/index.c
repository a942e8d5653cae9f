/* The index of all datasets. */
#include <libxml/uri.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/text.h"
#include "report/pages.h"
#include "report/stages.h"
#include "report/stored.h"

static const struct {
    const char *key, *label;
} states[] = {
    [REPORT_CURRENT] = {"current", "Up to date"},  [REPORT_CUT_SHORT] = {"cut-short", "Cut short"},
    [REPORT_STALE] = {"stale", "Stale"},           [REPORT_FAILED] = {"failed", "Failed"},
    [REPORT_NOT_RUN] = {"not-run", "Not run yet"},
};

static json_t *link_to(const char *name)
{
    xmlChar *escaped = xmlURIEscapeStr((const xmlChar *)name, (const xmlChar *)"/");
    json_t *link = json_sprintf("%s/index.html", escaped ? (const char *)escaped : "");
    xmlFree(escaped);
    return link;
}

/* web/script.js words it the same way when the page is opened later. */
static json_t *age_in_words(int64_t seconds)
{
    long long hours = seconds / 3600;
    if (hours < 1)
        return json_string("under an hour old");
    return hours < 48 ? json_sprintf("%lld hour%s old", hours, hours == 1 ? "" : "s")
                      : json_sprintf("%lld days old", hours / 24);
}

static json_t *index_row(const char *folder, const report_entry *entry, int64_t now)
{
    char *path = text_format("%s/%s", folder, entry->name);
    json_t *card = json_find("%s/" VERDICT_FILE, path);
    json_t *row = json_pack("{so ss ss so}", "folder", stored_string(entry->name), "state", states[entry->state].key,
                            "state_label", states[entry->state].label, "reason", stored_string(entry->reason));
    if (json_is_object(card)) {
        int64_t made = json_integer_value(json_object_get(card, "time"));
        json_object_set_new(card, "link", link_to(entry->name));
        json_object_set_new(card, "seconds", json_sprintf("%lld", (long long)made));
        json_object_set_new(card, "made", json_string(figure_time(made).text));
        json_object_set_new(card, "age", age_in_words(now - made));
        json_object_set(row, "report", card);
    }
    json_decref(card);
    free(path);
    return row;
}

/* What needs attention comes first. */
typedef enum { NO_REPORT, OLD_REPORT, MISSED_TARGET, UNFINISHED, WARNED, IN_ORDER } urgency;

static urgency urgency_of(report_state state, const json_t *row)
{
    const json_t *card = json_object_get(row, "report");
    if (state == REPORT_FAILED)
        return NO_REPORT;
    if (state == REPORT_STALE)
        return OLD_REPORT;
    if (strcmp(stored_text(json_object_get(card, "verdict"), "kind"), "missed") == 0)
        return MISSED_TARGET;
    if (state != REPORT_CURRENT)
        return UNFINISHED;
    return json_array_size(json_object_get(card, "warnings")) > 0 ? WARNED : IN_ORDER;
}

bool report_index(const char *folder, const char *web, const report_entry *entries, int n, int64_t now, faults *log)
{
    json_t *by_name = json_array(), *rows = json_array();
    int current = 0;
    for (int i = 0; i < n; i++) {
        json_array_append_new(by_name, index_row(folder, &entries[i], now));
        current += entries[i].state == REPORT_CURRENT;
    }
    for (urgency turn = NO_REPORT; turn <= IN_ORDER; turn++)
        for (int i = 0; i < n; i++)
            if (urgency_of(entries[i].state, json_array_get(by_name, (size_t)i)) == turn)
                json_array_append(rows, json_array_get(by_name, (size_t)i));
    json_decref(by_name);
    json_t *values =
        json_pack("{so si si ss}", "datasets", rows, "count", n, "current", current, "made", figure_time(now).text);
    char *path = text_format("%s/index.html", folder);
    bool written = page_write_plain(web, "datasets.html", values, path, log);
    free(path);
    json_decref(values);
    return written;
}
