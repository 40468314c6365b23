#include "lib/scenario/source.h"

#include <libconfig.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "lib/scenario/syntax.h"

static json_t *to_json(ef_loader *loader, const config_setting_t *setting) {
    switch (config_setting_type(setting)) {
    case CONFIG_TYPE_INT64:
        return json_integer(config_setting_get_int64(setting));
    case CONFIG_TYPE_FLOAT:
        return json_real(config_setting_get_float(setting));
    case CONFIG_TYPE_BOOL:
        return json_boolean(config_setting_get_bool(setting));
    case CONFIG_TYPE_STRING: {
        const char *text = config_setting_get_string(setting);
        return json_string(text != NULL ? text : "");
    }
    default:
        break;
    }
    bool group = config_setting_is_group(setting);
    json_t *whole = group ? json_object() : json_array();
    for (int i = 0; i < config_setting_length(setting); i++) {
        const config_setting_t *part = config_setting_get_elem(setting, (unsigned)i);
        if (group) {
            ef_put(loader, whole, config_setting_name(part), to_json(loader, part));
        } else {
            ef_append(loader, whole, to_json(loader, part));
        }
    }
    return whole;
}

static json_t *parse(ef_loader *loader, const ef_buffer *text, const char *path) {
    if (!ef_allocated(loader, !text->failed)) {
        return NULL;
    }
    config_t config;
    config_init(&config);
    locale_t locale = uselocale((locale_t)0); /* libconfig does not put it back */
    bool parsed = config_read_string(&config, text->text) == CONFIG_TRUE;
    uselocale(locale);
    json_t *value = NULL;
    if (parsed) {
        value = to_json(loader, config_lookup(&config, "value"));
        ef_allocated(loader, value != NULL);
    } else {
        ef_fault(loader, path, "%s; no setting may be named true or false",
                 config_error_text(&config));
    }
    config_destroy(&config);
    return value;
}

json_t *ef_source_file(ef_loader *loader) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "value=");
    json_t *written = ef_syntax_file(loader, &text) ? parse(loader, &text, "") : NULL;
    free(text.text);
    return written;
}

json_t *ef_source_value(ef_loader *loader, const char *text, const char *place, const char *path) {
    size_t scalar = ef_syntax_scalar_length(text);
    bool is_scalar = scalar > 0 && (text[scalar] == '\0' || strcmp(text + scalar, ";") == 0);
    if (!is_scalar && strspn(text, "\"{([") == 0) {
        json_t *words = json_string(text);
        ef_allocated(loader, words != NULL);
        return words;
    }
    ef_buffer clean = {0};
    ef_buffer_print(&clean, "value=");
    bool ok = ef_syntax_value(loader, text, place, path, &clean);
    json_t *value = ok ? parse(loader, &clean, path) : NULL;
    free(clean.text);
    return value;
}
