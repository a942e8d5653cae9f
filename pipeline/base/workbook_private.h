/* What the files of the workbook reader share. */
#ifndef BASE_WORKBOOK_PRIVATE_H
#define BASE_WORKBOOK_PRIVATE_H

#include <zip.h>

#include "base/tree.h"
#include "base/workbook.h"

/* A style may have several of these. */
typedef enum { SHOWN_AS_NUMBER, SHOWN_AS_DATE = 1, SHOWN_AS_CLOCK = 2, SHOWN_WITH_SECONDS = 4 } number_style;

typedef struct {
    number_style shown;
    char *unit; /* the words that it shows beside a number, or NULL */
    bool is_struck;
} cell_style;

struct workbook {
    const char *path;
    zip_t *archive;
    size_t unpacked;
    path_list names, parts; /* of each sheet */
    path_list strings;      /* that cells share */
    bool *struck_strings;
    int struck_room;
    cell_style *styles;
    int style_count, style_room;
    bool *rule_strikes; /* of each style that a conditional format may apply */
    int rule_count, rule_room;
    bool is_as_exported; /* and has no date that was typed over another */
    bool counts_from_1904;
    bool is_uncalculated; /* it asks to be calculated on opening, so a formula's 0 is only a stand-in */
};

/* Counts bytes against the limit; false, with an error, once it is passed. */
bool workbook_spend(workbook *book, size_t bytes, faults *log);

bool workbook_read_styles(workbook *book, const char *part, faults *log);

/* An element of one of the archive's XML files. Names are without their prefixes. */
typedef struct {
    const char *name;
    int attribute_count;
    const unsigned char **fields;
} part_tag;

typedef struct {
    char text[512];
} part_value;

part_value part_attribute(const part_tag *tag, const char *name); /* "" if absent */
bool part_flag(const part_tag *tag, const char *name);
bool part_switches_on(const part_tag *tag); /* as <strike/> does, unless its val says otherwise */

/* Either may be NULL. `end` is given the text since the latest tag. Reading stops once `log` has gained an error. */
typedef struct {
    void (*start)(void *context, const part_tag *tag);
    void (*end)(void *context, const char *name, const char *text);
    void *context;
} part_handler;

bool workbook_read_part(workbook *book, const char *part, part_handler handler, faults *log);

/* Gathers a string from its runs. Starts as {0}. */
typedef struct {
    text_buffer text;
    bool in_pronunciation;
    bool is_struck; /* any of it */
} rich_text;

void rich_text_start(rich_text *rich, const part_tag *tag);
void rich_text_end(rich_text *rich, const char *name, const char *text);
bool rich_text_is_escape(const char *text);
/* Appends text in which _x000D_ and the like stand for characters. */
void rich_text_add(rich_text *rich, const char *text);

#endif
