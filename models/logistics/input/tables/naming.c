/* Gives each row an id, and turns the names by which rows refer to each other into those ids. */
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/reading.h"

enum { MOST_COMPARISONS = 200000 }; /* for suggestions, after which the errors are too many to be read */

/* Keeps the cell's place, for later messages. Takes over `value`. */
static void set_value(xml_element *e, const char *name, char *value)
{
    xml_attribute *old = xml_find(e, name);
    if (old) {
        free(old->value);
        old->value = value;
        return;
    }
    xml_set(e, name, value, e->at);
    free(value);
    xml_attribute added = e->attributes[e->attribute_count - 1]; /* an id reads best in front */
    memmove(e->attributes + 1, e->attributes, (size_t)(e->attribute_count - 1) * sizeof added);
    e->attributes[0] = added;
}

static void give_id_from_name(reading *r, int s, row_register *known, int row, const char *label)
{
    xml_element *e = r->rows[s].items[row].element;
    int namesake = register_find(known, label, BY_NAME);
    const xml_element *other = namesake >= 0 ? r->rows[s].items[namesake].element : NULL;
    if (other) {
        xml_reject(r->log, e, xml_find(e, "id") ? "id" : "name", "is a duplicate: row %ld is called that already",
                   other->at.line);
        return;
    }
    char *id = register_derive_id(known, label);
    register_id(known, id, row);
    register_name(known, label, row);
    if (layout_column(s, "name") >= 0 && !xml_find(e, "name"))
        xml_set(e, "name", label, e->at);
    set_value(e, "id", id);
}

/* A link is called after its ends, and a demand after its place. */
static void give_fresh_id(reading *r, int s, row_register *known, int row)
{
    xml_element *e = r->rows[s].items[row].element;
    if (layout_column(s, "name") >= 0) {
        xml_reject(r->log, e, NULL, "needs an id or a name");
        return;
    }
    char *stem = xml_find(e, "to") ? text_format("%s-%s", xml_text(e, "from", ""), xml_text(e, "to", ""))
                                   : text_copy(xml_text(e, "node", ""));
    char *id = register_fresh_id(known, is_valid_id(stem) ? stem : e->name);
    register_id(known, id, row);
    set_value(e, "id", id);
    free(stem);
}

static void register_ends(row_register *known, const xml_element *link, int row)
{
    const char *ends[] = {xml_text(link, "from", ""), xml_text(link, "to", "")};
    for (int back = 0; back <= xml_flag(link, "both-ways", false); back++) {
        char *name = text_format("%s-%s", ends[back], ends[!back]);
        register_name(known, name, row);
        free(name);
    }
}

typedef enum { TYPED_IDS, NAMES_THAT_ARE_IDS, OTHER_NAMES, UNNAMED, ROUNDS } naming_round;

static const char *label_of(const xml_element *e)
{
    return xml_text(e, "id", xml_text(e, "name", NULL));
}

static naming_round round_of(const xml_element *e)
{
    if (!label_of(e))
        return UNNAMED;
    return !is_valid_id(label_of(e)) ? OTHER_NAMES : xml_find(e, "id") ? TYPED_IDS : NAMES_THAT_ARE_IDS;
}

/* Ids that the user typed come first, so that a derived one never takes their place. */
void naming_give_ids(reading *r, int s)
{
    row_list *rows = &r->rows[s];
    int owners = sheets[s].owner ? r->rows[sheet_of_element(sheets[s].owner)].count : 0;
    row_register *within_owner = NEW(row_register, owners);
    naming_round *rounds = NEW(naming_round, rows->count);
    for (int i = 0; i < rows->count; i++)
        rounds[i] = rows->items[i].element ? round_of(rows->items[i].element) : ROUNDS;
    for (naming_round round = TYPED_IDS; round < ROUNDS; round++)
        for (int i = 0; i < rows->count; i++) {
            if (rounds[i] != round)
                continue;
            const table_row *row = &rows->items[i];
            row_register *known = row->owner >= 0 ? &within_owner[row->owner] : &rows->known;
            if (round == TYPED_IDS)
                register_id(known, label_of(row->element), i);
            else if (round == UNNAMED)
                give_fresh_id(r, s, known, i);
            else
                give_id_from_name(r, s, known, i, label_of(row->element));
        }
    for (int i = 0; i < rows->count; i++) {
        const xml_element *e = rows->items[i].element;
        if (e && xml_text(e, "name", NULL))
            register_name(&rows->known, xml_text(e, "name", NULL), i);
        if (e && xml_find(e, "to"))
            register_ends(&rows->known, e, i);
    }
    for (int i = 0; i < owners; i++)
        register_free(&within_owner[i]);
    free(within_owner);
    free(rounds);
}

typedef struct {
    reading *reading;
    xml_element *element;
    const char *column;
    int table; /* that it refers to */
    bool is_owner;
} reference;

static void reject_unknown(reference ref, const char *name, int found)
{
    const row_list *rows = &ref.reading->rows[ref.table];
    int compared = (double)rows->count * ref.reading->log->errors < MOST_COMPARISONS ? rows->count : 0, count = 0;
    const char **labels = NEW(const char *, compared), *kind = sheets[ref.table].element;
    for (int i = 0; i < compared; i++)
        if (rows->items[i].element && label_of(rows->items[i].element))
            labels[count++] = label_of(rows->items[i].element);
    excerpt advice = excerpt_suggestion(name, labels, count, ref.reading->log);
    if (found == SEVERAL_ROWS)
        xml_reject(ref.reading->log, ref.element, ref.column, "is ambiguous: \"%s\" fits several rows of %s; use an id",
                   excerpt_of(name).text, sheets[ref.table].name);
    else if (strcmp(name, xml_find(ref.element, ref.column)->value) == 0)
        xml_reject(ref.reading->log, ref.element, ref.column, "is an unknown %s%s", kind, advice.text);
    else
        xml_reject(ref.reading->log, ref.element, ref.column, "names the unknown %s \"%s\"%s", kind,
                   excerpt_of(name).text, advice.text);
    free(labels);
}

/* Appends the id of the row that is so called, and returns that row; or NO_ROW. */
static int follow(reference ref, const char *name, text_buffer *ids)
{
    row_list *rows = &ref.reading->rows[ref.table];
    int row = register_find(&rows->known, name, BY_LIKENESS);
    if (row == NO_ROW && is_valid_id(name) && !ref.is_owner) { /* the dataset's reader tells of it, with all else */
        text_add(ids, "%s%s", ids->length ? " " : "", name);
        return NO_ROW;
    }
    if (row < 0) {
        reject_unknown(ref, name, row);
        return NO_ROW;
    }
    const char *id = xml_text(rows->items[row].element, "id", "");
    rows->items[row].is_named = true;
    text_add(ids, "%s%s", ids->length ? " " : "", id);
    return row;
}

static bool are_all_ids(const row_register *known, const char *text)
{
    char *words = text_copy(text), *rest = NULL;
    bool all = true;
    for (char *word = strtok_r(words, " \t\n,;", &rest); word && all; word = strtok_r(NULL, " \t\n,;", &rest))
        all = register_find(known, word, BY_ID) >= 0;
    free(words);
    return all;
}

/* Ids need only blanks between them. Names, which may hold blanks, need commas, semicolons or new lines. */
static void follow_list(reference ref, const char *text, text_buffer *ids)
{
    const row_register *known = &ref.reading->rows[ref.table].known;
    bool has_ids = are_all_ids(known, text);
    bool is_one_name = !has_ids && register_find(known, text, BY_LIKENESS) != NO_ROW;
    const char *separators = is_one_name ? "" : has_ids || !strpbrk(text, ",;\n") ? " \t\n,;" : ",;\n";
    char *names = text_copy(text), *rest = NULL;
    for (char *name = strtok_r(names, separators, &rest); name; name = strtok_r(NULL, separators, &rest)) {
        name += strspn(name, " ");
        for (size_t n = strlen(name); n > 0 && name[n - 1] == ' '; n--)
            name[n - 1] = '\0';
        if (*name)
            follow(ref, name, ids);
    }
    free(names);
}

void naming_follow_names(reading *r, int s)
{
    const sheet_layout *layout = layout_of(s);
    for (table_row *row = r->rows[s].items; row < r->rows[s].items + r->rows[s].count; row++)
        for (int c = 0; row->element && c < layout->count; c++) {
            reference ref = {r, row->element, layout->columns[c].name, layout->roles[c].refers_to,
                             !layout->roles[c].use};
            const char *text = ref.table >= 0 ? xml_text(row->element, ref.column, NULL) : NULL;
            if (!text)
                continue;
            text_buffer ids = {0};
            if (layout->roles[c].is_list)
                follow_list(ref, text, &ids);
            else if (!ref.is_owner)
                follow(ref, text, &ids);
            else
                row->owner = follow(ref, text, &ids);
            if (xml_text(row->element, ref.column, NULL))
                set_value(row->element, ref.column, text_take(&ids));
            free(ids.bytes);
        }
}
