/* The weather: constant, from files, or generated. */
#include <math.h>
#include <string.h>

#include "lib/scenario/fuzzy.h"
#include "lib/scenario/plug_ins.h"
#include "lib/scenario/topics.h"
#include "lib/scenario/weather.h"

#define A_SHARE .dimension = EF_PERCENT, .most = 100

enum {
    HOUR_S = 3600,
    DAY_S = 24 * HOUR_S,
    NOON = 12,
    GENERATED_LIMIT = 1000000,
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
    {"wind_height", ef_read_choice, .choices = EF_CHOICES("20ft", "10m", "midflame")},
    {"moisture", ef_read_group, .members = ef_moisture_settings, .fallback = "{}",
     .example = "{ dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }"},
    {"file", .read = ef_read_path},
    {"wind_file", .read = ef_read_path},
    {"true_north", .read = ef_read_flag},
    {"wind_grids", ef_read_list, .members = ef_wind_grid_settings,
     .example = "( { speed = \"vel.asc\"; direction = \"ang.asc\"; speed_unit = \"mph\"; } )"},
    {"follow_air", ef_read_flag, .fallback = "true"},
    {"sun", .read = ef_read_flag},
    {"noon_hour", ef_read_quantity, .most = 24},
    {"conditioning", ef_read_quantity, "conditioning_s", .dimension = EF_DURATION,
     .most = 366 * DAY_S, .fallback = "30 d"},
    {"moisture_step", ef_read_quantity, "moisture_step_s", .dimension = EF_DURATION, .least = 60,
     .most = DAY_S, .fallback = "15 min"},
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
    bool is_dead;   /* and so may follow the air */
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

typedef ef_weather_draft weather;

/* NULL if there is none. */
static json_t *generator_of(const weather *self) {
    return json_object_get(self->given, "generate");
}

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
        if (!is_given(self, what) &&
            !(what->is_dead && (generator_of(self) != NULL || self->air != NULL))) {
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

static void check_generator(const weather *self) {
    ef_loader *loader = self->loader;
    json_t *generate = generator_of(self);
    double start_s = ef_run_start_s(loader);
    double start_hour = (start_s - DAY_S * floor(start_s / DAY_S)) / HOUR_S;
    double hour = ef_number_in(generate, "start_hour");
    if (json_is_false(json_object_get(self->given, "follow_air"))) {
        ef_fault(loader, "weather.follow_air",
                 "dead moistures always follow generated air; remove the setting");
    }
    if (fabs(hour - start_hour) > 1.0 / 60.0) {
        ef_fault(loader, "weather.generate.start_hour",
                 "differs from the hour of start; remove it");
    }
    hour = !isnan(hour) ? fmod(hour, 24.0) : !isnan(start_hour) ? start_hour : NOON;
    ef_put(loader, generate, "start_hour", json_real(hour));
    if (ef_run_duration_s(loader) / ef_number_in(generate, "step_s") > GENERATED_LIMIT) {
        ef_fault(loader, "weather.generate.step", "gives over %d steps; give a longer one",
                 GENERATED_LIMIT);
    }
}

/* Also warns of a setting that the table overrules, since changing it would change nothing. */
static const char *summarise(const weather *self, const variable *what, const char *group) {
    ef_loader *loader = self->loader;
    if (is_in_every_row(self, what) && json_object_get(self->base, what->key) != NULL) {
        ef_warn(loader, ef_member_path(loader, group, what->name), "is not used, because %s",
                self->wind_grids != NULL && what->assumed == 0 ? "the wind is gridded"
                                                               : "the table has that column");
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

/* A file's form says where its wind was measured, unless the scenario does. */
static const char *settle_wind_height(const weather *self) {
    const char *given = ef_text_in(self->given, "wind_height");
    if (*given == '\0') {
        return self->wind_height != NULL ? self->wind_height : "20ft";
    }
    if (self->wind_height != NULL && strcmp(given, self->wind_height) != 0) {
        ef_warn(self->loader, "weather.wind_height",
                "is %s, though a file in this form has its wind at %s; remove the "
                "setting unless yours does not",
                given, self->wind_height);
    }
    return given;
}

static void describe_air(const weather *self) {
    ef_loader *loader = self->loader;
    const json_t *rows = json_object_get(self->air, "rows");
    double least[] = {INFINITY, INFINITY};
    double most[] = {-INFINITY, -INFINITY};
    double rain_mm = 0;
    double until_s = ef_run_duration_s(loader);
    for (size_t i = json_array_size(rows); i-- > 0;) {
        const json_t *row = json_array_get(rows, i);
        const double values[] = {ef_number_in(row, "temperature_c"),
                                 ef_number_in(row, "humidity_percent")};
        for (size_t j = 0; j < EF_COUNT(values); j++) {
            least[j] = fmin(least[j], values[j]);
            most[j] = fmax(most[j], values[j]);
        }
        rain_mm +=
            ef_number_in(row, "rain_mm_h") * (until_s - ef_number_in(row, "time_s")) / HOUR_S;
        until_s = ef_number_in(row, "time_s");
    }
    ef_describe(loader, "", "air: %.3g to %.3g C, humidity %.3g to %.3g %%, %.4g mm of rain",
                least[0], most[0], least[1], most[1], rain_mm);
    ef_describe(loader, "", "dead fuel follows it from %s%s",
                until_s < 0 ? ef_duration_phrase(loader, -until_s) : "",
                until_s < 0 ? " before the start" : "the start");
    if (ef_run_duration_s(loader) / ef_number_in(self->air, "step_s") > GENERATED_LIMIT) {
        ef_fault(loader, "weather.moisture_step", "gives over %d steps; give a longer one",
                 GENERATED_LIMIT);
    }
}

static void describe(const weather *self, const char *wind_height) {
    ef_loader *loader = self->loader;
    const json_t *generate = generator_of(self);
    const char *kind = generate != NULL ? generator_phrase(loader, generate) : "constant";
    if (self->rows != NULL || self->air != NULL) {
        ef_describe(loader, "Weather", "%s", self->sources);
    } else {
        ef_describe(loader, "Weather", "%s%s", self->sources, kind);
    }
    const char *speed = summarise(self, &wind_speed, "weather");
    ef_describe(loader, "", "%swind %s at %s, from %s", self->wind_grids != NULL ? "mean " : "",
                speed, wind_height, summarise(self, &wind_from, "weather"));
    if (self->air != NULL) {
        describe_air(self);
        ef_add_sun(self);
    } else if (generate != NULL) {
        ef_describe(loader, "", EF_SHADE_NOTE);
    }
    const char *list = self->air != NULL ? "moisture then:" : "moisture:";
    for (size_t i = 0; i < EF_COUNT(moistures); i++) {
        list = ef_phrase(loader, "%s%s %s %s", list, i == 0 ? "" : ",", moistures[i].name,
                         summarise(self, &moistures[i], "weather.moisture"));
    }
    ef_describe(loader, "", "%s", list);
    ef_describe_fuel_moistures(self);
}

static void gather_wind(const weather *self) {
    const variable *winds[] = {&wind_speed, &wind_from};
    for (size_t i = 0; i < EF_COUNT(winds); i++) {
        json_t *value = json_object_get(self->given, winds[i]->key);
        if (value != NULL) {
            ef_put(self->loader, self->base, winds[i]->key, json_incref(value));
        }
    }
}

static void warn_of_unused_sun(const weather *self) {
    bool is_shaded = json_is_false(json_object_get(self->given, "sun"));
    for (const char *const *name = EF_CHOICES("sun", "noon_hour"); *name != NULL; name++) {
        const json_t *value = json_object_get(self->given, *name);
        if (value != NULL && !json_is_false(value) && (self->air == NULL || is_shaded)) {
            ef_warn(self->loader, ef_member_path(self->loader, "weather", *name),
                    "is not used, because %s",
                    is_shaded ? "sun is false" : "dead fuel follows no file's air");
        }
    }
}

static void warn_of_replacement(const weather *self) {
    if (json_object_get(self->loader->replacements, "weather") != NULL &&
        (self->air != NULL || self->fuels != NULL || self->wind_grids != NULL)) {
        ef_warn(self->loader, "weather",
                "the air, the moistures of single fuels and the wind grids count only if your "
                "program sends what follows from them");
    }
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
    weather self = {.loader = loader, .given = given, .base = json_object(), .sources = ""};
    bool has_files = ef_read_weather_files(&self);
    if (ef_gather_moistures(&self) && has_files) {
        gather_wind(&self);
        check_wind(&self);
        assume_moistures(&self);
        if (json_is_object(generator_of(&self))) {
            check_generator(&self);
        }
        const char *wind_height = settle_wind_height(&self);
        describe(&self, wind_height);
        warn_of_unused_sun(&self);
        warn_of_replacement(&self);
        ef_plan_add_federate(loader, "weather", "weather",
                             json_pack("{sssOsO*sO*sO*sO*}", "wind_height", wind_height, "base",
                                       self.base, "rows", self.rows, "air", self.air, "fuels",
                                       self.fuels, "generate", generator_of(&self)),
                             false);
    }
    json_t *owned[] = {self.base, self.rows, self.air, self.clouds, self.fuels, self.wind_grids};
    for (size_t i = 0; i < EF_COUNT(owned); i++) {
        json_decref(owned[i]);
    }
}
