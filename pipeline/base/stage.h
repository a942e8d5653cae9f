/* The stages of a run, in order. Each reads only the input and what earlier ones wrote. */
#ifndef BASE_STAGE_H
#define BASE_STAGE_H

typedef enum {
    STAGE_CHECK,
    STAGE_MODEL,
    STAGE_NOMINAL,
    STAGE_CUTS,
    STAGE_RESOLVE,
    STAGE_STRESS,
    STAGE_ASSESS,
    STAGE_CHARTS,
    STAGE_REPORT,
    STAGE_NONE /* also how many there are */
} stage;

/* What a stage has learnt of the time that others need. The schedule grants it as far as it can. */
typedef struct {
    double nominal_seconds; /* at least, even in a short run */
    double report_seconds;  /* on top of the usual reserve */
    double stress_share;    /* of the run, if the usual one is too little */
} time_needs;

static inline const char *stage_name(stage which)
{
    static const char *const names[] = {"check",  "model",  "nominal", "cuts",   "resolve",
                                        "stress", "assess", "charts",  "report", "none"};
    return names[which];
}

#endif
