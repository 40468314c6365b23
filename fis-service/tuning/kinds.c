#include "fis-service/tuning/kinds.h"

#include <stdlib.h>

ef_fis *tuning_rules(json_t *settings, const char **name, ef_error *error) {
    json_t *rules = json_object_get(settings, "rules");
    const char *text = json_string_value(json_object_iter_value(json_object_iter(rules)));
    if (json_object_size(rules) != 1 || text == NULL) {
        ef_error_set(error, EF_BAD_INPUT, "rules must hold exactly one rule file");
        return NULL;
    }
    *name = json_object_iter_key(json_object_iter(rules));
    return ef_fis_parse(*name, text, error);
}

void tuning_report(ef_context *context, json_t *report) {
    char *text = json_dumps(report, JSON_COMPACT);
    if (text != NULL) {
        ef_report(context, text);
    } else {
        (void)ef_out_of_memory(ef_context_error(context));
    }
    free(text);
    json_decref(report);
}

json_t *tuning_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}
