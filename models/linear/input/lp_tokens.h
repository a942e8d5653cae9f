/* The words of the LP format. */
#ifndef LINEAR_INPUT_LP_TOKENS_H
#define LINEAR_INPUT_LP_TOKENS_H

#include <stdbool.h>

typedef enum {
    LP_END_OF_FILE,
    LP_NAME,
    LP_NUMBER, /* without a sign; not yet known to be well formed */
    LP_SIGN,
    LP_AT_MOST,
    LP_AT_LEAST,
    LP_EQUALS,
    LP_IMPLIES,
    LP_SYMBOL /* one character, such as : [ ] * ^ / */
} lp_token_kind;

/* A token is also a place in the text: a copy of it is all that looking ahead needs. */
typedef struct {
    lp_token_kind kind;
    const char *text; /* not terminated */
    int length;
    long line;
    bool starts_line;
} lp_token;

lp_token lp_first_token(const char *text);
lp_token lp_next_token(lp_token t);
bool lp_token_is(lp_token t, const char *word); /* in any case */
bool lp_token_compares(lp_token t);

#endif
