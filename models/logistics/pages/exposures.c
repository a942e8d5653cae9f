/* A test of the headline: risk that was only moved shows up in an exposure that the run did not lower. */
#include <math.h>

#include "logistics/pages/pages.h"

static const double WORSE = 0.001; /* the rise that earns a flag */

void describe_other_exposures(const writer *out)
{
    static const char *const kinds[EXPOSURE_KINDS] = {"Departure", "Corridor", "Mean site stock"};
    const assessment *a = out->a;
    words *w = out->w;
    table *t = document_table(out->doc, "exposures", "The largest exposure, counted in other ways");
    table_column(t, "Exposure", COLUMN_TEXT);
    add_both_columns(out, t, "", "");
    table_columns(t, (table_heading[]){{"Change", COLUMN_PERCENT_CHANGE}, {"Flag", COLUMN_FLAG}, {0}});
    bool weightings_differ = exposure_unit(w, WEIGHTING_PRIORITY) != exposure_unit(w, WEIGHTING_PLAIN);
    weighting own =
        a->job->exposure.by == WEIGHTING_PRIORITY && !weightings_differ ? WEIGHTING_PLAIN : a->job->exposure.by;
    weighting last = own == WEIGHTING_VALUE ? WEIGHTING_VALUE : WEIGHTING_PLAIN;
    int rows = 0, worse = 0;
    for (exposure_kind kind = 0; kind < (int)EXPOSURE_KINDS; kind++)
        for (weighting by = weightings_differ ? WEIGHTING_PRIORITY : WEIGHTING_PLAIN; by <= last; by++, rows++) {
            const double *peaks = a->peaks[kind][by];
            const char *unit = exposure_unit(w, by);
            double share = share_changed(peaks[NOMINAL], peaks[SAFER]), rise = isnan(share) ? INFINITY : share;
            if (kind == a->job->exposure.kind && by == own)
                table_stress(t);
            table_text(t, "%s", titled(w, kinds[kind], unit));
            table_number(t, peaks[NOMINAL]);
            table_number(t, peaks[SAFER]);
            table_number(t, share);
            table_text(t, "%s", rise > WORSE ? "worse" : "");
            worse += rise > WORSE;
        }
    document_set(out->doc, "exposures_finding", "Of these %d ways to count, %s worse in the %s.", rows,
                 worse == 0 ? "none is" : say(w, "%d %s", worse, worse == 1 ? "is" : "are"),
                 out->side[SAFER]->in_words);
}
