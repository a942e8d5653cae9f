#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "report/template.h"

static char *load(void *text, const char *name, faults *log)
{
    (void)log;
    return text_copy(strcmp(name, "page") == 0 ? text : "{{name}}");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    text_buffer input = {0}, out = {0};
    text_add_bytes(&input, (const char *)bytes, size);
    char *text = text_take(&input);
    json_t *values = json_pack("{ss s[ss] s{sf} sb}", "name", "<&>", "list", "x", "y", "plan", "cost", 1.5, "no", 0);
    faults log = {0};
    if (template_render(&(template_source){load, NULL, text, "web"}, "page", values, &out, &log) != (log.errors == 0))
        abort();
    faults_free(&log);
    json_decref(values);
    free(out.bytes);
    free(text);
    return 0;
}
