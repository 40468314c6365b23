/* The readers of single values. */
#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "lib/scenario/schema.h"

/* Doubles hold every whole number up to this. */
#define EXACT_LIMIT 9007199254740992.0

static const char *const base_units[] = {
    [EF_NUMBER] = "",    [EF_LENGTH] = " m",          [EF_DURATION] = " s",
    [EF_SPEED] = " m/s", [EF_DIRECTION] = " degrees", [EF_ANGLE] = " degrees",
    [EF_PERCENT] = " %", [EF_INTENSITY] = " kW/m",    [EF_TEMPERATURE] = " C",
    [EF_VOLUME] = " L",
};

const char *ef_base_unit_phrase(ef_dimension dimension) {
    return base_units[dimension];
}

static bool check_range(ef_loader *loader, const ef_setting *setting, double value,
                        const char *path) {
    if (value >= setting->least && value <= setting->most && !(setting->positive && value <= 0.0)) {
        return true;
    }
    const char *unit = base_units[setting->dimension];
    ef_fault(loader, path, "%.10g%s is out of range; give a value %s %.10g %s %.10g%s", value, unit,
             setting->positive ? "above" : "from", setting->least,
             setting->positive ? "and up to" : "to", setting->most, unit);
    return false;
}

json_t *ef_read_quantity(ef_loader *loader, const ef_setting *setting, json_t *written,
                         const char *path) {
    double value = json_number_value(written);
    ef_error error = {0};
    if (json_is_string(written)) {
        if (!ef_quantity_parse(json_string_value(written), setting->dimension, &value, &error)) {
            return ef_fault_from(loader, path, &error);
        }
    } else if (!json_is_number(written)) {
        return ef_wrong_type(loader, setting, written, path, "a number");
    }
    return check_range(loader, setting, value, path) ? json_real(value) : json_null();
}

json_t *ef_read_span(ef_loader *loader, const ef_setting *setting, json_t *written,
                     const char *path) {
    if (!json_is_array(written)) {
        json_t *both = ef_read_quantity(loader, setting, written, path);
        return json_is_number(both) ? json_pack("[Oo]", both, both) : both;
    }
    if (json_array_size(written) != 2) {
        return ef_fault(loader, path, "has %zu values; write [least, most], or one value for both",
                        json_array_size(written));
    }
    ef_setting ends = *setting;
    ends.read_item = ef_read_quantity;
    json_t *span = ef_read_list(loader, &ends, written, path);
    if (ef_is_sound(span) &&
        json_number_value(json_array_get(span, 0)) > json_number_value(json_array_get(span, 1))) {
        json_decref(span);
        return ef_fault(loader, path, "its first value is above its second; write [least, most]");
    }
    return span;
}

json_t *ef_read_whole(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *path) {
    double value = json_number_value(written);
    bool exact = json_is_real(written) && value == floor(value) && fabs(value) <= EXACT_LIMIT;
    if (!json_is_integer(written) && !exact) {
        return ef_wrong_type(loader, setting, written, path, "a whole number");
    }
    if (!check_range(loader, setting, value, path)) {
        return json_null();
    }
    return json_integer(exact ? (json_int_t)value : json_integer_value(written));
}

json_t *ef_read_flag(ef_loader *loader, const ef_setting *setting, json_t *written,
                     const char *path) {
    if (!json_is_boolean(written)) {
        return ef_wrong_type(loader, setting, written, path, "true or false, without quotes");
    }
    return json_incref(written);
}

json_t *ef_read_text(ef_loader *loader, const ef_setting *setting, json_t *written,
                     const char *path) {
    if (json_is_integer(written)) { /* as --set name=2026 gives */
        return json_sprintf("%" JSON_INTEGER_FORMAT, json_integer_value(written));
    }
    const char *text = json_string_value(written);
    if (text == NULL) {
        return ef_wrong_type(loader, setting, written, path, "text in quotes");
    }
    if (text[strspn(text, " ")] == '\0') {
        return ef_fault(loader, path, "is empty; write something between the quotes");
    }
    for (const char *at = text; *at != '\0'; at++) {
        if ((unsigned char)*at < ' ' || *at == '\x7F') {
            return ef_fault(loader, path, "holds a tab or other control character; remove it");
        }
    }
    return json_incref(written);
}

/* Case and spaces do not count, so that "20 ft" is "20ft". */
static bool same_word(const char *text, const char *word) {
    for (text += strspn(text, " "); *word != '\0'; word++) {
        if (strncasecmp(text, word, 1) != 0) {
            return false;
        }
        text += 1 + strspn(text + 1, " ");
    }
    return *text == '\0';
}

json_t *ef_read_choice(ef_loader *loader, const ef_setting *setting, json_t *written,
                       const char *path) {
    const char *text = json_is_string(written) ? json_string_value(written) : "";
    size_t count = 0;
    for (; setting->choices[count] != NULL; count++) {
        if (same_word(text, setting->choices[count])) {
            return json_string(setting->choices[count]);
        }
    }
    const char *known = ef_suggest(loader, "", setting->choices, count);
    if (!json_is_string(written)) {
        return ef_fault(loader, path, "is not text; %s, in quotes", known);
    }
    return ef_fault(loader, path, "unknown value \"%s\"; %s", text,
                    ef_suggest(loader, text, setting->choices, count));
}

static const char *absolute_path(ef_loader *loader, const char *text) {
    return *text == '/' ? text : ef_phrase(loader, "%s/%s", loader->folder, text);
}

static const char *with_forward_slashes(ef_loader *loader, const char *text) {
    char *copy = ef_arena_text(&loader->arena, text);
    if (!ef_allocated(loader, copy != NULL) || copy == NULL) {
        return text;
    }
    for (char *slash = strchr(copy, '\\'); slash != NULL; slash = strchr(slash, '\\')) {
        *slash = '/';
    }
    return copy;
}

json_t *ef_read_path(ef_loader *loader, const ef_setting *setting, json_t *written,
                     const char *path) {
    if (!json_is_string(written) || json_string_length(written) == 0) {
        return ef_wrong_type(loader, setting, written, path, "a file's path in quotes");
    }
    const char *text = json_string_value(written);
    const char *file = absolute_path(loader, text);
    if (access(file, F_OK) != 0) {
        file = absolute_path(loader, with_forward_slashes(loader, text));
    }
    if (access(file, R_OK) != 0) {
        const char *cause = strerror(errno);
        if (*text == '/') {
            return ef_fault(loader, path, "cannot read %s: %s; correct the path", text, cause);
        }
        return ef_fault(loader, path,
                        "cannot read %s: %s; give a path from the scenario's folder, %s/", text,
                        cause, loader->folder);
    }
    ef_allocated(loader, EF_PUSH(loader->files, ef_phrase(loader, "%s", file)));
    json_t *normal = json_string(file);
    return normal != NULL ? normal
                          : ef_fault(loader, path, "the path %s is not UTF-8; rename it", file);
}

const char *ef_short_path(const ef_loader *loader, const char *absolute) {
    size_t length = strlen(loader->folder);
    bool inside = strncmp(absolute, loader->folder, length) == 0 && absolute[length] == '/';
    return inside ? absolute + length + 1 : absolute;
}
