/* Fuel moistures: the settings, a FARSITE .fms file, and those of single fuel models. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/fuel.h"
#include "emberfed/weather_file.h"
#include "lib/scenario/fuels.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/weather.h"

#define A_DEAD_MOISTURE .dimension = EF_PERCENT, .least = 1, .most = 100
#define A_LIVE_MOISTURE .dimension = EF_PERCENT, .least = 5, .most = 500

enum {
    DESCRIBED_LIMIT = 12
};

static const ef_setting classes[] = {
    {"dead_1h", ef_read_fuzzy, "dead_1h_percent", A_DEAD_MOISTURE},
    {"dead_10h", ef_read_fuzzy, "dead_10h_percent", A_DEAD_MOISTURE},
    {"dead_100h", ef_read_fuzzy, "dead_100h_percent", A_DEAD_MOISTURE},
    {"herb", ef_read_fuzzy, "herb_percent", A_LIVE_MOISTURE},
    {"woody", ef_read_fuzzy, "woody_percent", A_LIVE_MOISTURE},
    {0},
};

static const ef_setting fuel_settings[] = {
    {"fuel", ef_read_fuel_code, .least = 1, .most = EF_FUEL_CODE_LIMIT, .required = true,
     .example = "102"},
    {.members = classes},
    {0},
};

const ef_setting ef_moisture_settings[] = {
    {.members = classes},
    {"file", .read = ef_read_path},
    {"fuels", ef_read_list, .members = fuel_settings, .example = "( { fuel = 102; herb = 40; } )"},
    {0},
};

static bool burns(const ef_loader *loader, int32_t fuel) {
    return ef_fuel_title(loader, fuel) != NULL && ef_fuel_unburnable(fuel) == NULL;
}

static int32_t fuel_of(const json_t *entry) {
    return (int32_t)json_integer_value(json_object_get(entry, "fuel"));
}

static bool is_in_rows(const ef_weather_draft *self, const ef_setting *kind) {
    return json_object_get(json_array_get(self->rows, 0), kind->key) != NULL;
}

static json_t *find_entry(const json_t *entries, int32_t fuel) {
    for (size_t i = 0; i < json_array_size(entries); i++) {
        if (fuel_of(json_array_get(entries, i)) == fuel) {
            return json_array_get(entries, i);
        }
    }
    return NULL;
}

static void set_own(ef_weather_draft *self, int32_t fuel, const ef_setting *kind, json_t *value) {
    if (self->fuels == NULL) {
        self->fuels = json_array();
    }
    if (find_entry(self->fuels, fuel) == NULL) {
        ef_append(self->loader, self->fuels, json_pack("{si}", "fuel", fuel));
    }
    ef_put(self->loader, find_entry(self->fuels, fuel), kind->key, json_incref(value));
}

static void take_class_from_file(ef_weather_draft *self, const json_t *entries,
                                 const ef_setting *kind) {
    ef_loader *loader = self->loader;
    if (is_in_rows(self, kind)) {
        ef_warn(loader, "weather.moisture.file",
                "its %s is not used, because the table has that column", kind->name);
        return;
    }
    json_t *general = json_object_get(find_entry(entries, 0), kind->key);
    if (general != NULL && json_object_get(self->base, kind->key) != NULL) {
        ef_warn(loader, ef_member_path(loader, "weather.moisture", kind->name),
                "is not used, because the file of moistures has a row for model 0");
    }
    if (general != NULL) {
        ef_put(loader, self->base, kind->key, json_incref(general));
    }
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        json_t *value = json_object_get(entry, kind->key);
        if (burns(loader, fuel_of(entry)) && !json_equal(value, general)) {
            set_own(self, fuel_of(entry), kind, value);
        }
    }
}

static bool take_file(ef_weather_draft *self, const char *file) {
    static const char *const path = "weather.moisture.file";
    char *text = ef_text_of_file(self->loader, file, path);
    if (text == NULL) {
        return false;
    }
    ef_error error = {0};
    json_t *entries = ef_moistures_parse(file, text, &error);
    free(text);
    if (entries == NULL) {
        ef_fault_from(self->loader, path, &error);
        return false;
    }
    for (const ef_setting *kind = classes; kind->name != NULL; kind++) {
        take_class_from_file(self, entries, kind);
    }
    size_t count = json_array_size(entries);
    self->sources =
        ef_phrase(self->loader, "%s%zu row%s of %s, FARSITE moistures%s\n", self->sources, count,
                  count == 1 ? "" : "s", ef_short_path(self->loader, file),
                  find_entry(entries, 0) == NULL ? " with none for other fuels" : "");
    json_decref(entries);
    return true;
}

static void take_listed(ef_weather_draft *self, const json_t *list, size_t index) {
    ef_loader *loader = self->loader;
    json_t *entry = json_array_get(list, index);
    const char *path = ef_item_path(loader, "weather.moisture.fuels", index);
    int32_t fuel = fuel_of(entry);
    if (!ef_is_sound(entry)) {
        return;
    }
    if (!burns(loader, fuel) || find_entry(list, fuel) != entry) {
        ef_fault(loader, ef_member_path(loader, path, "fuel"), "%d %s", fuel,
                 burns(loader, fuel)
                     ? "is listed twice; keep one"
                     : "is not a fuel that burns; give a standard or custom model's number");
        return;
    }
    for (const ef_setting *kind = classes; kind->name != NULL; kind++) {
        json_t *value = json_object_get(entry, kind->key);
        if (value != NULL) {
            set_own(self, fuel, kind, value);
        }
    }
}

bool ef_gather_moistures(ef_weather_draft *self) {
    const json_t *given = json_object_get(self->given, "moisture");
    for (const ef_setting *kind = classes; kind->name != NULL; kind++) {
        json_t *value = json_object_get(given, kind->key);
        if (value != NULL) {
            ef_put(self->loader, self->base, kind->key, json_incref(value));
        }
    }
    bool ok = json_object_get(given, "file") == NULL || take_file(self, ef_text_in(given, "file"));
    const json_t *list = json_object_get(given, "fuels");
    for (size_t i = 0; i < json_array_size(list); i++) {
        take_listed(self, list, i);
    }
    return ok;
}

void ef_describe_fuel_moistures(const ef_weather_draft *self) {
    ef_loader *loader = self->loader;
    size_t count = json_array_size(self->fuels);
    for (size_t i = 0; i < count && i < DESCRIBED_LIMIT; i++) {
        const json_t *entry = json_array_get(self->fuels, i);
        const char *list = "";
        for (const ef_setting *kind = classes; kind->name != NULL; kind++) {
            ef_interval value = ef_interval_in(entry, kind->key);
            if (!isnan(value.low)) {
                list = ef_phrase(loader, "%s%s %s %s", list, *list != '\0' ? "," : "", kind->name,
                                 ef_fuzzy_phrase(loader, value, 1.0, "%"));
            }
        }
        ef_describe(loader, "", "but in fuel %d:%s", fuel_of(entry), list);
    }
    if (count > DESCRIBED_LIMIT) {
        ef_describe(loader, "", "and others in %zu more fuels", count - DESCRIBED_LIMIT);
    }
}
