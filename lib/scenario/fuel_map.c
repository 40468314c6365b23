#include "lib/scenario/fuel_map.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "lib/scenario/fuels.h"

enum {
    PAIR_LIMIT = 100000
};

static const ef_setting pair_settings[] = {
    {"from", ef_read_whole, .least = INT32_MIN, .most = INT32_MAX, .required = true,
     .example = "7"},
    {"to", ef_read_fuel_code, .most = EF_FUEL_CODE_LIMIT, .required = true, .example = "102"},
    {0},
};

static const ef_column columns[] = {
    {"from", "code value", .required = true},
    {"to", "fuel fuel_model model", .required = true},
};

static json_t *read_pair(ef_loader *loader, const ef_setting *setting, json_t *written,
                         const char *path) {
    if (!json_is_object(written) && json_array_size(written) != 2) {
        return ef_wrong_type(loader, setting, written, path, "a code and its fuel");
    }
    json_t *group = json_is_object(written)
                        ? json_incref(written)
                        : json_pack("{sOsO}", "from", json_array_get(written, 0), "to",
                                    json_array_get(written, 1));
    json_t *normal = group != NULL ? ef_read_members(loader, pair_settings, group, path) : NULL;
    json_t *pair = ef_is_sound(normal) ? json_pack("[OO]", json_object_get(normal, "from"),
                                                   json_object_get(normal, "to"))
                                       : json_null();
    json_decref(group);
    json_decref(normal);
    return pair;
}

/* A word as a scenario would have written it. */
static json_t *as_written(const char *word, size_t length) {
    double number = 0.0;
    if (length > 0 && ef_number_scan(word, &number) == word + length) {
        return number == floor(number) && fabs(number) < 1e15 ? json_integer((json_int_t)number)
                                                              : json_real(number);
    }
    return json_stringn(word, length);
}

static void add_line(ef_loader *loader, const ef_setting *setting, json_t *pairs, json_t *words,
                     const char *file, size_t line, const char *path) {
    const char *place = ef_phrase(loader, "%s (%s:%zu)", path, ef_short_path(loader, file), line);
    ef_append(loader, pairs, words != NULL ? read_pair(loader, setting, words, place) : NULL);
    json_decref(words);
}

/* FARSITE's conversion file: two words on each line. */
static json_t *read_conversions(ef_loader *loader, const ef_setting *setting, const char *text,
                                const char *file, const char *path) {
    json_t *pairs = json_array();
    for (size_t line = 1; *text != '\0' && json_array_size(pairs) <= PAIR_LIMIT; line++, text++) {
        json_t *words = json_array();
        while (*(text += strspn(text, " \t,;")) != '\n') {
            size_t length = strcspn(text, " \t,;\n");
            if (json_array_size(words) <= 2) {
                ef_append(loader, words, as_written(text, length));
            }
            text += length;
        }
        if (json_array_size(words) > 0) {
            add_line(loader, setting, pairs, json_incref(words), file, line, path);
        }
        json_decref(words);
    }
    return pairs;
}

static json_t *read_table(ef_loader *loader, const ef_setting *setting, const char *text,
                          const char *file, const char *path) {
    ef_error error = {0};
    ef_table *table = ef_table_parse(file, text, columns, EF_COUNT(columns), &error);
    if (table == NULL) {
        return ef_fault_from(loader, path, &error);
    }
    json_t *pairs = json_array();
    for (size_t row = 0; row < ef_table_row_count(table) && row <= PAIR_LIMIT; row++) {
        json_t *words = json_array();
        for (size_t column = 0; column < EF_COUNT(columns); column++) {
            const char *cell = ef_table_cell(table, row, ef_table_place_of(table, column));
            ef_append(loader, words, as_written(cell, strlen(cell)));
        }
        add_line(loader, setting, pairs, words, file, ef_table_line(table, row), path);
    }
    ef_table_free(table);
    return pairs;
}

/* Whether its first line holds only numbers. */
static bool has_no_header(const char *text) {
    text += strspn(text, " \t\n,;");
    return strspn(text, "-0123456789 \t,;") == strcspn(text, "\n");
}

static json_t *read_file(ef_loader *loader, const ef_setting *setting, json_t *written,
                         const char *path) {
    json_t *name = ef_read_path(loader, setting, written, path);
    if (!json_is_string(name)) {
        return name;
    }
    ef_error error = {0};
    const char *file = json_string_value(name);
    char *text = ef_text_read(file, &error);
    json_t *pairs = text == NULL          ? ef_fault_from(loader, path, &error)
                    : has_no_header(text) ? read_conversions(loader, setting, text, file, path)
                                          : read_table(loader, setting, text, file, path);
    if (json_is_array(pairs) && json_array_size(pairs) == 0) {
        json_decref(pairs);
        pairs = ef_fault(loader, path, "%s has no rows; give a code and its fuel on each",
                         ef_short_path(loader, file));
    }
    free(text);
    json_decref(name);
    return pairs;
}

json_t *ef_read_fuel_map(ef_loader *loader, const ef_setting *setting, json_t *written,
                         const char *path) {
    ef_setting list = *setting;
    list.read_item = read_pair;
    json_t *pairs = json_is_string(written) ? read_file(loader, setting, written, path)
                                            : ef_read_list(loader, &list, written, path);
    if (json_array_size(pairs) > PAIR_LIMIT) {
        json_decref(pairs);
        return ef_fault(loader, path, "has over %d codes, which is the limit", PAIR_LIMIT);
    }
    return pairs;
}

void ef_check_fuel_map(ef_loader *loader, json_t *landscape) {
    json_t *pairs = json_object_get(landscape, "fuel_map");
    if (!ef_is_sound(pairs)) {
        return;
    }
    size_t faults = loader->fault_count;
    json_t *seen = json_object();
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        json_t *fuel = json_array_get(json_array_get(pairs, i), 1);
        int32_t to = (int32_t)json_integer_value(fuel);
        const char *from = ef_phrase(
            loader, "%d", (int32_t)json_integer_value(json_array_get(json_array_get(pairs, i), 0)));
        const json_t *earlier = json_object_get(seen, from);
        if (earlier != NULL && json_integer_value(earlier) != to) {
            ef_fault(loader, "landscape.fuel_map", "maps %s to both %d and %d; keep one", from,
                     (int32_t)json_integer_value(earlier), to);
        } else if (ef_fuel_title(loader, to) == NULL) {
            ef_fault(loader, "landscape.fuel_map",
                     "maps %s to %d, which is no fuel; give a standard or custom model, or 99 for "
                     "ground that does not burn",
                     from, to);
        }
        ef_put(loader, seen, from, json_incref(fuel));
    }
    json_decref(seen);
    if (loader->fault_count > faults) {
        ef_put(loader, landscape, "fuel_map", json_null());
    }
}
