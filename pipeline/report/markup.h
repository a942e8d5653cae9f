/* The HTML of a stored document's tables and charts. Each adds nothing if the document has no such id. */
#ifndef REPORT_MARKUP_H
#define REPORT_MARKUP_H

#include <jansson.h>

#include "base/fault.h"
#include "base/text.h"

/* `linked` adds the link to its CSV. */
void markup_table(text_buffer *out, const json_t *stored_document, const char *id, bool linked);
void markup_chart(text_buffer *out, const json_t *stored_document, const char *id);
/* The chart's first picture inside the page itself, for a page that travels alone. */
bool markup_embedded_chart(text_buffer *out, const json_t *stored_document, const char *id, faults *log);

#endif
