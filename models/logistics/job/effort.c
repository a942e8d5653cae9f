#include "logistics/job/effort.h"

const effort_row EFFORT_ROWS[] = {
    {"rounds", "Rounds of the cut loop", offsetof(effort, rounds), true},
    {"cuts", "Cuts", offsetof(effort, cuts), true},
    {"greedy_fallbacks", "Rounds that fell back on a greedy cut", offsetof(effort, greedy_fallbacks), true},
    {"search_moves", "Moves of the plan search", offsetof(effort, search_moves), true},
    {"cbc_calls", "Calls of Cbc", offsetof(effort, cbc_calls), true},
    {"cbc_improvements", "Calls of Cbc that improved a plan", offsetof(effort, cbc_improvements), true},
    {"cbc_gain", "Cost that those calls saved", offsetof(effort, cbc_gain), false},
    {"cbc_risk_gain", "Risk that those calls removed", offsetof(effort, cbc_risk_gain), false},
    {"offers", "Candidate plans", offsetof(effort, offers), true},
    {"replays", "Candidate plans that were replayed", offsetof(effort, replays), true},
    {"refused_plans", "Candidate plans that the replay refused", offsetof(effort, refused_plans), true},
    {0},
};

void effort_stash(stash *s, effort *done)
{
    for (const effort_row *row = EFFORT_ROWS; row->key; row++)
        STASH(s, *effort_at(done, row));
}
