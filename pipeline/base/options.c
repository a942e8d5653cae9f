#include "base/options.h"

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

typedef struct {
    const option *row;
    char **values; /* those that the user gave */
    int count, room;
    char *preset; /* in place of the row's, or NULL */
} setting;

struct options {
    setting *items;
    int count, room;
};

options *options_create(void)
{
    return NEW(options, 1);
}

static void forget_values(setting *s)
{
    while (s->count > 0)
        free(s->values[--s->count]);
}

void options_free(options *set)
{
    if (!set)
        return;
    for (int i = 0; i < set->count; i++) {
        forget_values(&set->items[i]);
        free(set->items[i].values);
        free(set->items[i].preset);
    }
    free(set->items);
    free(set);
}

static setting *find(const options *set, const char *name)
{
    for (int i = 0; i < set->count; i++)
        if (strcmp(set->items[i].row->name, name) == 0)
            return &set->items[i];
    return NULL;
}

static const setting *known(const options *set, const char *name)
{
    const setting *s = find(set, name);
    assert(s && "the option is in no table of this run");
    return s;
}

void options_add_table(options *set, const option *table)
{
    for (const option *row = table; row->name; row++)
        if (!find(set, row->name))
            *APPEND(set->items, set->count, set->room) = (setting){.row = row};
}

const option *options_find(const options *set, const char *name)
{
    const setting *s = find(set, name);
    return s ? s->row : NULL;
}

int options_count(const options *set)
{
    return set->count;
}

const option *options_row(const options *set, int i)
{
    return set->items[i].row;
}

/* NAN if `text` is no number of the row's kind. A bare share of 1 or more could mean percent, so it is refused. */
static double read_number(const option *row, const char *text)
{
    size_t length = strlen(text);
    bool percent = row->kind == OPTION_SHARE && length > 0 && text[length - 1] == '%';
    char *digits = text_format("%.*s", (int)(length - percent), text);
    double value = NAN;
    bool ok = text_to_number(digits, &value);
    free(digits);
    if (!ok || (row->kind == OPTION_INTEGER && value != floor(value)) ||
        (row->kind == OPTION_SHARE && !percent && value >= 1))
        return NAN;
    return percent ? value / 100 : value;
}

static int place_among_choices(const char *choices, const char *word)
{
    for (int place = 0;; place++) {
        size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncmp(choices, word, length) == 0)
            return place;
        if (!choices[length])
            return -1;
        choices += length + 1;
    }
}

static bool check_number(const option *row, const char *text, faults *log)
{
    bool share = row->kind == OPTION_SHARE, whole = row->kind == OPTION_INTEGER;
    double value = read_number(row, text), most = row->most != 0 ? row->most : whole ? INT_MAX : HUGE_VAL;
    double scale = share ? 100 : 1;
    const char *unit = share ? "%" : "";
    if (isnan(value))
        return reject(log, NOWHERE, "--%s needs %s, not \"%s\"", row->name,
                      share ? "a percentage such as 5%" : (whole ? "a whole number" : "a number"), text);
    if (value < row->least)
        return reject(log, NOWHERE, "--%s must be at least %.10g%s, not %s", row->name, scale * row->least, unit, text);
    if (value > most)
        return reject(log, NOWHERE, "--%s must be at most %.10g%s, not %s", row->name, scale * most, unit, text);
    return true;
}

static bool check_value(const option *row, const char *text, faults *log)
{
    if (row->kind == OPTION_FLAG)
        return !text || reject(log, NOWHERE, "--%s takes no value, but was given \"%s\"", row->name, text);
    if (!text || !*text)
        return reject(log, NOWHERE, "--%s needs a value: --%s %s", row->name, row->name, row->argument);
    switch (row->kind) {
    case OPTION_INTEGER:
    case OPTION_NUMBER:
    case OPTION_SHARE:
        return check_number(row, text, log);
    case OPTION_CHOICE:
        return place_among_choices(row->argument, text) >= 0 ||
               reject(log, NOWHERE, "--%s must be one of %s, not \"%s\"", row->name, row->argument, text);
    case OPTION_PATH:
    case OPTION_PATHS:
        return access(text, R_OK) == 0 ||
               reject(log, (origin){text, 0}, "given as --%s, cannot be read: %s", row->name, strerror(errno));
    default:
        return true;
    }
}

static bool reject_unknown(const options *set, const char *name, faults *log)
{
    const char **names = NEW(const char *, set->count);
    for (int i = 0; i < set->count; i++)
        names[i] = set->items[i].row->name;
    int nearest = text_nearest(name, names, set->count);
    if (nearest >= 0)
        reject(log, NOWHERE, "unknown option --%s; did you mean --%s?", name, names[nearest]);
    else
        reject(log, NOWHERE, "unknown option --%s; --help lists the options", name);
    free(names);
    return false;
}

char *options_split_word(const options *set, const char *word, const char *next, const char **value)
{
    const char *start = word + strspn(word, "-");
    size_t length = strcspn(start, "=");
    char *name = text_format("%.*s", (int)length, start);
    const option *row = options_find(set, name);
    bool takes_next = next && strncmp(next, "--", 2) != 0 && (!row || row->kind != OPTION_FLAG);
    *value = start[length] ? start + length + 1 : takes_next ? next : NULL;
    return name;
}

bool options_set(options *set, const char *name, const char *value, faults *log)
{
    setting *s = find(set, name);
    if (!s)
        return reject_unknown(set, name, log);
    if (!check_value(s->row, value, log))
        return false;
    if (s->row->kind != OPTION_LIST && s->row->kind != OPTION_PATHS)
        forget_values(s);
    *APPEND(s->values, s->count, s->room) = text_copy(value ? value : "");
    return true;
}

void options_preset(options *set, const char *name, const char *value)
{
    setting *s = find(set, name);
    assert(s && "the option is in no table of this run");
    free(s->preset);
    s->preset = text_copy(value);
}

void options_unset(options *set, const char *name)
{
    setting *s = find(set, name);
    if (s)
        forget_values(s);
}

bool option_given(const options *set, const char *name)
{
    const setting *s = find(set, name);
    return s && s->count > 0;
}

bool option_flag(const options *set, const char *name)
{
    return known(set, name)->count > 0;
}

const char *option_text(const options *set, const char *name)
{
    const setting *s = known(set, name);
    if (s->count > 0)
        return s->values[s->count - 1];
    return s->preset ? s->preset : s->row->preset;
}

double option_number(const options *set, const char *name)
{
    const char *text = option_text(set, name);
    return text ? read_number(known(set, name)->row, text) : NAN;
}

int option_integer(const options *set, const char *name)
{
    double value = option_number(set, name);
    return isnan(value) ? 0 : (int)value;
}

int option_choice(const options *set, const char *name)
{
    const char *text = option_text(set, name);
    return text ? place_among_choices(known(set, name)->row->argument, text) : -1;
}

const char *option_item(const options *set, const char *name, int i)
{
    const setting *s = known(set, name);
    return i < s->count ? s->values[i] : NULL;
}

char *options_describe(const options *set)
{
    text_buffer text = {0};
    for (int i = 0; i < set->count; i++) {
        const setting *s = &set->items[i];
        for (int j = 0; j < s->count && s->row->affects != STAGE_NONE; j++)
            text_add(&text, "%s--%s%s%s", text.length ? " " : "", s->row->name, *s->values[j] ? " " : "", s->values[j]);
    }
    return text_take(&text);
}
