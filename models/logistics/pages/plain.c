#include "logistics/pages/plain.h"

#include <stdlib.h>

#include "logistics/replay/strikes.h"

const char *plain_loss_unit(const writer *out)
{
    bool by_priority = out->a->job->exposure.by == WEIGHTING_PRIORITY && out->loss_unit != out->data->weight_unit;
    return by_priority ? NULL : out->loss_unit;
}

const char *plain_unit(const writer *out)
{
    return out->a->job->by_harm ? out->risk_unit : plain_loss_unit(out);
}

const char *say_plain_change(words *w, double from, double to, const char *unit)
{
    if (unit)
        return say_change(w, from, to, unit);
    if (!clearly_above(from, to) && !clearly_above(to, from))
        return "stays the same";
    if (from <= 0)
        return "rises from nothing";
    return say(w, "%s by %s, " BY_PRIORITY, to < from ? "falls" : "rises", figure_percent(fabs(to / from - 1)).text);
}

const char *say_risk_change(const writer *out, double from, double to)
{
    return say(out->w, "%s %s", out->risk_name, say_plain_change(out->w, from, to, plain_unit(out)));
}

static double cargo_at_risk(const writer *out, int side, weighting by)
{
    strike *worst = worst_strikes(out->a->pair[side]->replay, by);
    double sum = 0;
    for (int h = 0; h < out->data->hazard_count; h++)
        sum += worst[h].exposure;
    free(worst);
    return sum;
}

static int direction(double from, double to)
{
    return clearly_above(to, (1 + NOTABLE_SHARE) * from) - clearly_above((1 - NOTABLE_SHARE) * from, to);
}

plain_risk plain_risk_of(const writer *out)
{
    const assessment *a = out->a;
    exposure e = a->job->exposure;
    const measure *m = &a->job->asked.risk;
    plain_risk own = {out->risk_name, plain_unit(out), a->pair[NOMINAL]->score.risk, a->pair[SAFER]->score.risk};
    weighting by = own.unit ? e.by : WEIGHTING_PLAIN;
    plain_risk plain = {own.name, exposure_unit(out->w, by), a->peaks[e.kind][by][NOMINAL],
                        a->peaks[e.kind][by][SAFER]};
    if (a->job->by_harm || m->uncertainty != UNCERTAINTY_NONE || (m->count > 1 && !e.adds_up))
        return own;
    if (e.adds_up)
        plain = (plain_risk){out->data->hazard_count == 1 ? "cargo at risk from the hazard"
                                                          : "cargo at risk from the hazards",
                             plain.unit, cargo_at_risk(out, NOMINAL, by), cargo_at_risk(out, SAFER, by)};
    return direction(plain.was, plain.is) == direction(own.was, own.is) ? plain : own;
}
