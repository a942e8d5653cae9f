#include "linear/input/mps_fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "linear/input/builder.h"

mps_fields mps_split_free(char *line)
{
    mps_fields fields = {0};
    char *rest;
    for (char *word = strtok_r(line, " \t", &rest); word && fields.count < MPS_MOST_FIELDS;
         word = strtok_r(NULL, " \t", &rest)) {
        if (fields.count >= 2 && strcmp(word, "$") == 0)
            break;
        fields.text[fields.count++] = word;
    }
    return fields;
}

bool mps_split_fixed(char *line, mps_fields *fields)
{
    static const struct {
        size_t start, end;
    } places[MPS_MOST_FIELDS] = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};
    size_t length = strlen(line), at = 0;
    *fields = (mps_fields){0};
    for (int k = 0; k < MPS_MOST_FIELDS; k++) {
        at += strspn(line + at, " ");
        if (at < length && at < places[k].start)
            return false;
        size_t end = places[k].end < length ? places[k].end : length;
        if (at >= end)
            continue;
        if (end < length && line[end] != ' ')
            return false;
        fields->text[fields->count++] = line + at;
        at = end + (end < length);
        while (line[end - 1] == ' ')
            end--;
        line[end] = '\0';
    }
    return at + strspn(line + at, " ") == length;
}

bool mps_number(const char *field, double *value)
{
    if (text_to_number(field, value))
        return true;
    *value = *field == '-' ? -INFINITY : INFINITY;
    if (spells_infinity(field + (*field == '-' || *field == '+')))
        return true;
    char *copy = text_copy(field), *exponent = strpbrk(copy, "dD");
    if (exponent)
        *exponent = 'e';
    bool ok = text_to_number(copy, value);
    free(copy);
    return ok;
}
