/* What a run concludes: derisk/verdict.h decides it, and report/document.h shows it. */
#ifndef BASE_VERDICT_KIND_H
#define BASE_VERDICT_KIND_H

typedef enum { VERDICT_RECOMMENDED, VERDICT_NOT_WORTH_IT, VERDICT_NOTHING_FOUND, VERDICT_CHOSEN } verdict_kind;

#endif
