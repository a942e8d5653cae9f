#include "cli/templates.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/tree.h"

static bool holds_templates(const char *folder)
{
    char *layout = text_format("%s/layout.html", folder);
    bool found = is_file(layout);
    free(layout);
    return found;
}

static char *templates_ours(void)
{
    static const char *const PLACES[] = {"../share/derisk/web", "../web", "../../web"}; /* from the program's folder */
    char *program = realpath("/proc/self/exe", NULL), *found = NULL;
    for (int i = 0; program && !found && i < LENGTH(PLACES); i++) {
        char *place = text_format("%.*s/%s", (int)(strrchr(program, '/') - program), program, PLACES[i]);
        found = holds_templates(place) ? realpath(place, NULL) : NULL;
        free(place);
    }
    free(program);
    return found;
}

char *templates_find(const options *set)
{
    return option_given(set, "templates") ? text_copy(option_text(set, "templates")) : templates_ours();
}

bool templates_check(const char *templates, faults *log)
{
    if (!templates)
        return reject(log, NOWHERE, "the page templates are not beside the program; name them with --templates DIR");
    return holds_templates(templates) || reject(log, (origin){templates, 0}, "holds no layout.html");
}
