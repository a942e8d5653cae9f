/* The stored form of a document, shared by the code that writes it and the code that renders it.
 *   table: {id, caption, columns: [{heading, kind}], rows: [[text | number | null]], groups: [{row, text}], stressed}
 */
#ifndef REPORT_STORED_H
#define REPORT_STORED_H

#include <jansson.h>

#include "base/fault.h"
#include "report/document.h"

enum { DOCUMENT_FORMAT = 1 };

struct table {
    json_t *stored, *columns, *rows;
};

/* A JSON string, with bytes that are not UTF-8 replaced. */
json_t *stored_string(const char *text);
json_t *stored_vformat(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));
const char *stored_text(const json_t *object, const char *key); /* "" where absent */
int stored_int(const json_t *object, const char *key);

const json_t *document_stored(const document *doc);
bool stored_write(const json_t *value, const char *path, faults *log);

table table_start(const char *id, const char *caption); /* the caller owns .stored */
column_kind table_column_kind(const json_t *stored, int column);
bool table_column_is_share(const json_t *stored, int column);
int table_row_count(const json_t *stored);
const json_t *table_cell(const json_t *stored, int row, int column);
double table_value(const json_t *stored, int row, int column);       /* NAN unless it is a number */
double table_shown_value(const json_t *stored, int row, int column); /* the same, but a share in percent */
const char *table_label(const json_t *stored, int row, int column);  /* "" unless it is text */
bool table_save_csv(const json_t *stored, const char *path, faults *log);
bool table_write_csv(const json_t *stored, const char *out, faults *log); /* as `out`/tables/ID.csv */

#endif
