/* Numbers, sums and section headings in the LP format. */
#ifndef LINEAR_INPUT_LP_TERMS_H
#define LINEAR_INPUT_LP_TERMS_H

#include "base/text.h"
#include "linear/input/builder.h"
#include "linear/input/lp_tokens.h"

enum { LP_UNUSED_CHECKED = 10 };

typedef enum { LP_MINIMISE, LP_MAXIMISE, LP_ROWS, LP_BOUNDS, LP_GENERALS, LP_BINARIES, LP_REFUSED, LP_END } lp_section;

typedef struct {
    const char *first, *second; /* its words; the second may be NULL */
    lp_section section;
    const char *refusal; /* what a refused section holds */
} lp_heading;

typedef struct {
    builder b;        /* its line is that of the last token taken */
    const char *text; /* the whole file */
    lp_token token;
    text_buffer word;
    int *binaries; /* narrowed to 0 … 1 at the end, since Bounds may come after them */
    int binary_count, binary_room;
    int unused[LP_UNUSED_CHECKED], unused_count; /* variables that are first met after the rows */
    bool told_of_joined_name;
} lp_reader;

void lp_take(lp_reader *r);
/* The current token's text, valid until the next call. */
const char *lp_word(lp_reader *r);
/* Rejects the current token. */
bool lp_expected(lp_reader *r, const char *what);
/* The heading that starts at the current token, or NULL. */
const lp_heading *lp_heading_here(lp_reader *r);
bool lp_at_label(const lp_reader *r);

/* A signed number or infinity. */
bool lp_read_limit(lp_reader *r, double *value);
bool lp_read_variable(lp_reader *r, int *variable);
/* Adds terms for as long as signs join them. There may be none. */
bool lp_read_sum(lp_reader *r, bool is_objective, polynomial *sum, double *constant);

#endif
