/* Modes and corridors are declared nowhere, so a second spelling of one would quietly make another. */
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/slips.h"
#include "logistics/input/reader.h"

enum { MOST_COMPARED_MODES = 200 };

static id_list modes_of(const xml_element *root, const char *kind)
{
    id_list modes = {0};
    for (const xml_element *e = xml_first(root, kind); e; e = xml_next(e))
        if (xml_text(e, "mode", NULL) && ids_find(&modes, xml_text(e, "mode", NULL)) < 0)
            ids_add(&modes, xml_text(e, "mode", NULL));
    return modes;
}

/* Rejects each `kind` whose mode no `partner` has, but one nearly has. */
static bool check_modes(const xml_element *root, const char *kind, const char *partner, faults *log)
{
    int errors = log->errors;
    id_list theirs = modes_of(root, partner), seen = {0};
    for (const xml_element *e = xml_first(root, kind); e && seen.count < MOST_COMPARED_MODES; e = xml_next(e)) {
        const char *mode = xml_text(e, "mode", NULL);
        if (!mode || ids_find(&theirs, mode) >= 0 || ids_find(&seen, mode) >= 0)
            continue;
        ids_add(&seen, mode);
        int meant = 0;
        while (meant < theirs.count && !is_slip_for(mode, theirs.names[meant]))
            meant++;
        if (meant < theirs.count)
            xml_reject(log, e, "mode",
                       "is that of no %s; write \"%s\" wherever that is meant, or else a word less like it", partner,
                       excerpt_of(theirs.names[meant]).text);
    }
    ids_free(&theirs);
    ids_free(&seen);
    return log->errors == errors;
}

/* Two spellings would hide half of a corridor's exposure, and leave half of it open when it is closed. */
static void check_corridors(const xml_element *root, faults *log)
{
    id_list spellings = {0}, keys = {0};
    for (const xml_element *e = xml_first(root, "link"); e; e = xml_next(e)) {
        const char *corridor = xml_text(e, "corridor", NULL);
        if (!corridor || ids_find(&spellings, corridor) >= 0)
            continue;
        ids_add(&spellings, corridor);
        int earlier = ids_add(&keys, spelling_key(corridor));
        if (earlier >= 0)
            xml_reject(log, e, "corridor",
                       "is another spelling of \"%s\"; use one throughout, or rename one of the two",
                       excerpt_of(spellings.names[earlier]).text);
    }
    for (int i = 0; i < keys.count; i++)
        free((char *)keys.names[i]);
    ids_free(&keys);
    ids_free(&spellings);
}

void check_spellings(const xml_element *network, faults *log)
{
    if (check_modes(network, "link", "vehicle", log))
        check_modes(network, "vehicle", "link", log);
    check_corridors(network, log);
}
