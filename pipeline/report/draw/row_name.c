#include "report/draw/row_name.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "report/draw/parts.h"

static const double WIDE_LETTER = 8; /* pixels; more than the mean of ordinary names in the widest usual font */

typedef struct {
    char *text[3];
    int count;
    bool has_detail; /* the last line */
} lines;

static int count_letters(const char *text)
{
    int n = 0;
    for (; *text; text++)
        n += ((unsigned char)*text & 0xc0) != 0x80;
    return n;
}

/* The blank before a route's arrow, or else the one nearest the middle; NULL if there is none. */
static char *best_break(char *text)
{
    char *at = strstr(text, " → "), *middle = text + strlen(text) / 2;
    if (at || (at = strstr(text, " ↔ ")))
        return at;
    for (char *found = text; (found = strchr(found, ' ')); found++)
        if (!at || labs(found - middle) < labs(at - middle))
            at = found;
    return at;
}

/* The caller frees text[0], which holds them all. */
static lines break_name(const char *name, double width)
{
    static const char dot[] = " · ";
    lines out = {{text_copy(name)}, .count = 1};
    char *detail = NULL;
    for (char *found = out.text[0]; (found = strstr(found, dot)); found++)
        detail = found;
    if (detail)
        *detail = 0;
    char *blank = count_letters(out.text[0]) * WIDE_LETTER > width ? best_break(out.text[0]) : NULL;
    if (blank) {
        *blank = 0;
        out.text[out.count++] = blank + 1;
    }
    out.has_detail = detail != NULL;
    if (detail)
        out.text[out.count++] = detail + strlen(dot);
    return out;
}

int row_name_lines(const char *name, double width)
{
    lines all = break_name(name, width);
    free(all.text[0]);
    return all.count;
}

double row_name_width(const canvas *c, const char *name, double width)
{
    lines all = break_name(name, width);
    double widest = 0;
    for (int i = 0; i < all.count; i++)
        widest = fmax(widest, canvas_measure(c, all.text[i], false));
    free(all.text[0]);
    return fmin(widest, width);
}

void row_name_draw(canvas *c, spot at, const char *name, double width)
{
    enum { MOST_NUDGES = 2, NUDGE = 2 }; /* tall accents need a little more room below the line above */
    lines all = break_name(name, width);
    at.y -= (all.count - 1) * NAME_LINE / 2.0;
    for (int i = 0; i < all.count; i++, at.y += NAME_LINE) {
        lettering style = {all.has_detail && i == all.count - 1 ? QUIET_COLOUR : TEXT_COLOUR, .align = 1};
        for (int nudges = 0; nudges <= MOST_NUDGES; nudges++, at.y += NUDGE) {
            style.optional = nudges < MOST_NUDGES;
            if (canvas_label_within(c, at, style, all.text[i], width))
                break;
        }
    }
    free(all.text[0]);
}
