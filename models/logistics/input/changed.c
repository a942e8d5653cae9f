#include "logistics/input/changed.h"

#include "base/embed.h"
#include "logistics/input/overlay.h"
#include "logistics/input/scenario_folder.h"

EMBED_TEXT(scenario_schema, "models/logistics/input/scenario.xsd");

xml_element *changes_parse(const char *bytes, size_t size, const char *path, faults *log)
{
    int errors = log->errors;
    xml_element *root = xml_parse(bytes, size, path, log);
    if (root && xml_count(root, NULL) > MOST_CHANGES)
        reject(log, root->at, "there are %d changes; the limit is %d in one scenario", xml_count(root, NULL),
               MOST_CHANGES);
    else if (root)
        xml_validate(root, "scenario", scenario_schema, log);
    if (!root || log->errors > errors) {
        xml_free(root);
        return NULL;
    }
    if (!root->children)
        xml_caution(log, root, NULL, "changes nothing");
    return root;
}

dataset *changes_build(dataset *base, dataset_source *source, xml_element *const *roots, int count, adjustments *rest,
                       faults *log)
{
    int errors = log->errors;
    path_list_take(&source->paths, adjustments_begin(rest, roots, count));
    for (int i = 0; i < count; i++)
        overlay_apply(base, source, roots[i], log);
    source_read_scenarios(source, log);
    dataset *data = dataset_resolve(source, log);
    for (int i = 0; data && i < count; i++)
        adjustments_read(rest, data, roots[i], log);
    if (log->errors == errors)
        return data;
    dataset_free(data);
    return NULL;
}
