/* The weather: constant, from a table, or generated. */
#include <math.h>

#include "emberfed/weather_file.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/plug_ins.h"
#include "lib/scenario/topics.h"

#define A_DEAD_MOISTURE .dimension = EF_PERCENT, .least = 1, .most = 100
#define A_LIVE_MOISTURE .dimension = EF_PERCENT, .least = 5, .most = 500
#define A_SHARE .dimension = EF_PERCENT, .most = 100

enum {
    HOUR_S = 3600,
    DAY_S = 24 * HOUR_S,
    NOON = 12,
    GENERATED_LIMIT = 1000000,
};

static const ef_setting moisture_settings[] = {
    {"dead_1h", ef_read_fuzzy, "dead_1h_percent", A_DEAD_MOISTURE},
    {"dead_10h", ef_read_fuzzy, "dead_10h_percent", A_DEAD_MOISTURE},
    {"dead_100h", ef_read_fuzzy, "dead_100h_percent", A_DEAD_MOISTURE},
    {"herb", ef_read_fuzzy, "herb_percent", A_LIVE_MOISTURE},
    {"woody", ef_read_fuzzy, "woody_percent", A_LIVE_MOISTURE},
    {0},
};

static const ef_setting generate_settings[] = {
    {"step", ef_read_quantity, "step_s", .dimension = EF_DURATION, .least = 1, .most = DAY_S,
     .fallback = "10 min"},
    {"start_hour", ef_read_quantity, .most = 24},
    {"temperature", ef_read_span, "temperature_c", .dimension = EF_TEMPERATURE, .least = -50,
     .most = 60, .fallback = "[15, 30]"},
    {"humidity", ef_read_span, "humidity_percent", A_SHARE, .least = 1, .fallback = "[20, 60]"},
    {"wind_swing", ef_read_quantity, "wind_swing_percent", A_SHARE, .fallback = "30"},
    {"gust", ef_read_quantity, "gust_percent", A_SHARE, .fallback = "15"},
    {"veer", ef_read_quantity, "veer_deg", .dimension = EF_ANGLE, .most = 180, .fallback = "15"},
    {0},
};

const ef_setting ef_weather_settings[] = {
    {"wind_speed", ef_read_fuzzy, "wind_speed_m_s", .dimension = EF_SPEED, .most = 100},
    {"wind_from", ef_read_fuzzy, "wind_from_deg", EF_A_DIRECTION},
    {"wind_height", ef_read_choice, .choices = EF_CHOICES("20ft", "10m", "midflame"),
     .fallback = "20ft"},
    {"moisture", ef_read_group, .members = moisture_settings, .fallback = "{}",
     .example = "{ dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }"},
    {"file", .read = ef_read_path},
    {"generate", ef_read_group, .members = generate_settings,
     .example = "{ temperature = [15, 30]; }"},
    {"uncertainty", ef_read_group, .members = ef_uncertainty_settings,
     .example = "{ wind_speed = \"20 %\"; wind_from = 15; }"},
    {0},
};

/* A member of the federate's `base` and `rows`. */
typedef struct {
    const char *name;
    const char *key;
    const char *unit;
    double assumed; /* for a moisture that nothing gives */
    bool generated; /* the generator finds it for itself */
} variable;

static const variable wind_speed = {"wind_speed", "wind_speed_m_s", .unit = "m/s"};
static const variable wind_from = {"wind_from", "wind_from_deg", .unit = "degrees"};
static const variable moistures[] = {
    {"dead_1h", "dead_1h_percent", "%", 6, true},
    {"dead_10h", "dead_10h_percent", "%", 7, true},
    {"dead_100h", "dead_100h_percent", "%", 8, true},
    {"herb", "herb_percent", "%", 60, false},
    {"woody", "woody_percent", "%", 90, false},
};

/* The federate's settings, as they are put together. */
typedef struct {
    ef_loader *loader;
    json_t *base;
    json_t *rows;     /* or NULL */
    json_t *generate; /* or NULL */
} weather;

static size_t rows_with(const weather *self, const variable *what) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(self->rows); i++) {
        count += json_object_get(json_array_get(self->rows, i), what->key) != NULL;
    }
    return count;
}

static bool is_in_every_row(const weather *self, const variable *what) {
    return json_array_size(self->rows) > 0 && rows_with(self, what) == json_array_size(self->rows);
}

static bool is_given(const weather *self, const variable *what) {
    return json_object_get(self->base, what->key) != NULL || is_in_every_row(self, what);
}

/* The least and most that a variable takes; NAN if it has no value. */
static void find_range(const weather *self, const variable *what, double *least, double *most) {
    ef_interval base =
        is_in_every_row(self, what) ? ef_crisp(NAN) : ef_interval_in(self->base, what->key);
    *least = base.low;
    *most = base.high;
    for (size_t i = 0; i < json_array_size(self->rows); i++) {
        double value = ef_number_in(json_array_get(self->rows, i), what->key);
        *least = fmin(*least, value);
        *most = fmax(*most, value);
    }
}

static void check_wind(const weather *self) {
    const char *column = self->rows != NULL ? "give the table that column, or " : "";
    if (!is_given(self, &wind_speed)) {
        ef_fault(self->loader, "weather.wind_speed",
                 "is missing; %sadd it, as in wind_speed = \"20 km/h\"; or 0 for calm", column);
    }
    double least = NAN;
    double most = NAN;
    find_range(self, &wind_speed, &least, &most);
    if (is_given(self, &wind_from)) {
        return;
    }
    const json_t *uncertainty =
        json_object_get(json_object_get(self->loader->settings, "weather"), "uncertainty");
    if (most == 0.0 && json_object_get(uncertainty, wind_speed.key) == NULL) {
        ef_put(self->loader, self->base, wind_from.key, json_real(0.0));
    } else {
        ef_fault(self->loader, "weather.wind_from",
                 "is missing; %sadd where the wind blows from, as in wind_from = 270;", column);
    }
}

static void assume_moistures(const weather *self) {
    const char *assumed = "";
    for (const variable *what = moistures; what < moistures + EF_COUNT(moistures); what++) {
        if (!is_given(self, what) && !(what->generated && self->generate != NULL)) {
            ef_put(self->loader, self->base, what->key, json_real(what->assumed));
            assumed = ef_phrase(self->loader, "%s%s = %g; ", assumed, what->name, what->assumed);
        }
    }
    if (*assumed != '\0') {
        ef_warn(self->loader, "weather.moisture",
                "dry summer fuel is assumed where no moisture is given: { %s}; set your own",
                assumed);
    }
}

static bool read_rows(weather *self, const char *file) {
    ef_loader *loader = self->loader;
    double duration_s = ef_run_duration_s(loader);
    if (*file == '\0' || isnan(duration_s) ||
        json_is_null(json_object_get(loader->settings, "start"))) {
        return false;
    }
    json_t *warnings = json_array();
    ef_error error = {0};
    if (ef_allocated(loader, warnings != NULL)) {
        self->rows =
            ef_weather_file_read(file, ef_run_start_s(loader), duration_s, warnings, &error);
        if (self->rows == NULL) {
            ef_fault_from(loader, "weather.file", &error);
        }
    }
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        ef_warn(loader, "weather.file", "%s", json_string_value(json_array_get(warnings, i)));
    }
    json_decref(warnings);
    return self->rows != NULL;
}

static void check_generator(const weather *self) {
    ef_loader *loader = self->loader;
    double start_s = ef_run_start_s(loader);
    double start_hour = (start_s - DAY_S * floor(start_s / DAY_S)) / HOUR_S;
    double hour = ef_number_in(self->generate, "start_hour");
    if (fabs(hour - start_hour) > 1.0 / 60.0) {
        ef_fault(loader, "weather.generate.start_hour",
                 "differs from the hour of start; remove it");
    }
    hour = !isnan(hour) ? fmod(hour, 24.0) : !isnan(start_hour) ? start_hour : NOON;
    ef_put(loader, self->generate, "start_hour", json_real(hour));
    if (ef_run_duration_s(loader) / ef_number_in(self->generate, "step_s") > GENERATED_LIMIT) {
        ef_fault(loader, "weather.generate.step", "gives over %d steps; give a longer one",
                 GENERATED_LIMIT);
    }
}

/* Also warns of a setting that the table overrules, since changing it would change nothing. */
static const char *summarise(const weather *self, const variable *what, const char *group) {
    ef_loader *loader = self->loader;
    if (is_in_every_row(self, what) && json_object_get(self->base, what->key) != NULL) {
        ef_warn(loader, ef_member_path(loader, group, what->name),
                "is not used, because the table has that column");
    }
    ef_interval base = ef_interval_in(self->base, what->key);
    if (base.low < base.high && rows_with(self, what) == 0) {
        return what == &wind_from ? ef_fuzzy_direction_phrase(loader, base)
                                  : ef_fuzzy_phrase(loader, base, 1.0, what->unit);
    }
    double least = NAN;
    double most = NAN;
    find_range(self, what, &least, &most);
    if (isnan(least)) {
        return "from the air";
    }
    return least == most ? ef_phrase(loader, "%.4g %s", least, what->unit)
                         : ef_phrase(loader, "%.4g to %.4g %s", least, most, what->unit);
}

static const char *generator_phrase(ef_loader *loader, const json_t *generate) {
    const json_t *temperature = json_object_get(generate, "temperature_c");
    const json_t *humidity = json_object_get(generate, "humidity_percent");
    return ef_phrase(loader,
                     "generated every %s from hour %.4g: %.4g to %.4g C, humidity %g to %g %%\n"
                     "daily wind swing %g %%, gusts %g %%, veering %g degrees, about:",
                     ef_duration_phrase(loader, ef_number_in(generate, "step_s")),
                     ef_number_in(generate, "start_hour"),
                     json_number_value(json_array_get(temperature, 0)),
                     json_number_value(json_array_get(temperature, 1)),
                     json_number_value(json_array_get(humidity, 0)),
                     json_number_value(json_array_get(humidity, 1)),
                     ef_number_in(generate, "wind_swing_percent"),
                     ef_number_in(generate, "gust_percent"), ef_number_in(generate, "veer_deg"));
}

static void describe(const weather *self, const json_t *given) {
    ef_loader *loader = self->loader;
    if (self->rows != NULL) {
        size_t count = json_array_size(self->rows);
        ef_describe(loader, "Weather", "%zu row%s of %s", count, count == 1 ? "" : "s",
                    ef_short_path(loader, ef_text_in(given, "file")));
    } else {
        ef_describe(loader, "Weather", "%s",
                    self->generate != NULL ? generator_phrase(loader, self->generate) : "constant");
    }
    const char *speed = summarise(self, &wind_speed, "weather");
    ef_describe(loader, "", "wind %s at %s, from %s", speed, ef_text_in(given, "wind_height"),
                summarise(self, &wind_from, "weather"));
    const char *list = "moisture:";
    for (size_t i = 0; i < EF_COUNT(moistures); i++) {
        list = ef_phrase(loader, "%s%s %s %s", list, i == 0 ? "" : ",", moistures[i].name,
                         summarise(self, &moistures[i], "weather.moisture"));
    }
    ef_describe(loader, "", "%s", list);
}

static json_t *gather_base(ef_loader *loader, json_t *given) {
    json_t *moisture = json_object_get(given, "moisture");
    json_t *base = json_is_object(moisture) ? json_copy(moisture) : json_object();
    const variable *winds[] = {&wind_speed, &wind_from};
    for (size_t i = 0; i < EF_COUNT(winds); i++) {
        json_t *value = json_object_get(given, winds[i]->key);
        if (value != NULL) {
            ef_put(loader, base, winds[i]->key, json_incref(value));
        }
    }
    return base;
}

void ef_expand_weather(ef_loader *loader) {
    json_t *given = json_object_get(loader->settings, "weather");
    if (!json_is_object(given)) {
        return;
    }
    if (ef_has_own_settings(loader, "weather")) {
        ef_plan_add_federate(loader, "weather", "weather", json_object(), false);
        return;
    }
    weather self = {.loader = loader, .generate = json_object_get(given, "generate")};
    bool tabled = json_object_get(given, "file") != NULL;
    if (tabled && self.generate != NULL) {
        ef_fault(loader, "weather.generate", "does not go with file; remove one of them");
        return;
    }
    if (tabled && !read_rows(&self, ef_text_in(given, "file"))) {
        return;
    }
    self.base = gather_base(loader, given);
    check_wind(&self);
    assume_moistures(&self);
    if (json_is_object(self.generate)) {
        check_generator(&self);
    }
    describe(&self, given);
    ef_plan_add_federate(loader, "weather", "weather",
                         json_pack("{sssoso*sO*}", "wind_height", ef_text_in(given, "wind_height"),
                                   "base", self.base, "rows", self.rows, "generate", self.generate),
                         false);
}
