#include "cli/json.h"

#include <stdlib.h>

#include "cli/notes.h"
#include "cli/terminal.h"

json_t *json_of_text(const char *text)
{
    char shown[SHOWN_SIZE];

    return text != NULL ? json_string(show(text, shown)) : json_null();
}

static json_t *json_of_offset(uint64_t offset)
{
    return offset != CMSK_NO_OFFSET ? json_integer((json_int_t)offset) : json_null();
}

json_t *json_of_finding(const cmsk_finding *finding, cmsk_profile profile)
{
    const cmsk_rule *rule = finding->rule;

    return json_pack("{ss ss ss ss so so sI so}", "rule", rule->id, "severity",
                     cmsk_severity_name(rule->severity), "source", cmsk_rule_source(rule, profile), "section",
                     cmsk_rule_section(rule, profile), "path", json_of_text(finding->path), "offset",
                     json_of_offset(finding->offset), "layer", (json_int_t)finding->layer, "message",
                     json_of_text(finding->message));
}

json_t *json_of_error(const struct args *args, const cmsk_error *error)
{
    char way_out[ADVICE_SIZE];

    return json_pack("{so so so so sI so}", "message", json_of_text(error->message), "rule",
                     json_of_text(error->rule), "path", json_of_text(error->path), "offset",
                     json_of_offset(error->offset), "layer", (json_int_t)error->layer, "advice",
                     json_of_text(*advice(args, error, way_out) != '\0' ? way_out : NULL));
}

void json_push(json_t **array, json_t *item)
{
    if (json_array_append_new(*array, item) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

bool json_print(FILE *stream, json_t *value, size_t flags, cmsk_error *error)
{
    char *text = value != NULL ? json_dumps(value, flags) : NULL;

    json_decref(value);
    if (text == NULL)
        return refuse_memory(error);
    fprintf(stream, "%s\n", text);
    free(text);
    return true;
}
