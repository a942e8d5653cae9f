/* Names that no installed font can draw give way to their ids. */
#ifndef REPORT_LEGIBLE_H
#define REPORT_LEGIBLE_H

#include <jansson.h>

#include "base/fault.h"
#include "report/draw/font.h"

/* A document of the charts and their tables, for drawing only, which the caller releases. Each kind of font that is
 * lacking gets one warning. */
json_t *legible_charts(const json_t *stored_document, const fonts *set, faults *log);

#endif
