/* Weather from files. The winds may come from one file and the rest from another. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/text.h"
#include "emberfed/weather_file.h"
#include "lib/scenario/topics.h"
#include "lib/scenario/weather.h"

#define NOTABLE_TURN_DEG 5.0

char *ef_text_of_file(ef_loader *loader, const char *file, const char *path) {
    ef_error error = {0};
    char *text = *file != '\0' ? ef_text_read(file, &error) : NULL;
    if (text == NULL && *file != '\0') {
        ef_fault_from(loader, path, &error);
    }
    return text;
}

static json_t *parse(const ef_weather_draft *self, const char *file, const char *path,
                     bool wants_air) {
    ef_loader *loader = self->loader;
    ef_weather_request request = {
        .start_s = ef_run_start_s(loader),
        .duration_s = ef_run_duration_s(loader),
        .wants_air = wants_air,
        .conditioning_s = fmax(ef_number_in(self->given, "conditioning_s"), 0),
        .warnings = json_array(),
    };
    char *text = ef_text_of_file(loader, file, path);
    json_t *parsed = NULL;
    if (text != NULL && ef_allocated(loader, request.warnings != NULL)) {
        ef_error error = {0};
        parsed = ef_weather_parse(file, text, &request, &error);
        if (parsed == NULL) {
            ef_fault_from(loader, path, &error);
        }
    }
    for (size_t i = 0; i < json_array_size(request.warnings); i++) {
        ef_warn(loader, path, "%s", json_string_value(json_array_get(request.warnings, i)));
    }
    json_decref(request.warnings);
    free(text);
    return parsed;
}

static double time_of(const json_t *rows, size_t row) {
    return row < json_array_size(rows) ? ef_number_in(json_array_get(rows, row), "time_s")
                                       : INFINITY;
}

/* Puts `winds` over the draft's rows, with a row for each time in either. Takes them over. */
static void lay_over(ef_weather_draft *self, json_t *winds) {
    json_t *under = self->rows;
    if (under == NULL) {
        self->rows = winds;
        return;
    }
    self->rows = json_array();
    size_t i = 0;
    size_t j = 0;
    for (bool more = true; more;) {
        json_t *row = json_copy(json_array_get(under, i));
        json_t *wind = json_array_get(winds, j);
        if (json_object_get(wind, "wind_from_deg") != NULL) {
            json_object_del(row, "slope_wind");
        }
        json_object_del(row, "wind_grid");
        ef_allocated(self->loader, json_object_update(row, wind) == 0);
        ef_put(self->loader, row, "time_s", json_real(fmax(time_of(under, i), time_of(winds, j))));
        ef_append(self->loader, self->rows, row);
        double next_s = fmin(time_of(under, i + 1), time_of(winds, j + 1));
        more = !isinf(next_s);
        i += time_of(under, i + 1) == next_s;
        j += time_of(winds, j + 1) == next_s;
    }
    json_decref(under);
    json_decref(winds);
}

static bool first_row_has(const json_t *rows, const char *key) {
    return json_object_get(json_array_get(rows, 0), key) != NULL;
}

static void note_source(ef_weather_draft *self, const char *file, const json_t *parsed) {
    ef_loader *loader = self->loader;
    size_t count = json_array_size(json_object_get(parsed, "rows"));
    const char *form = ef_text_in(parsed, "form");
    const char *rows =
        count > 0 ? ef_phrase(loader, "%zu row%s of ", count, count == 1 ? "" : "s") : "";
    self->sources = ef_phrase(loader, "%s%s%s%s%s\n", self->sources, rows,
                              ef_short_path(loader, file), *form != '\0' ? ", " : "", form);
}

static bool read_file(ef_weather_draft *self, const char *name, bool is_for_wind) {
    ef_loader *loader = self->loader;
    if (json_object_get(self->given, name) == NULL) {
        return true;
    }
    const char *file = ef_text_in(self->given, name);
    const char *path = ef_member_path(loader, "weather", name);
    bool wants_air = !is_for_wind && !json_is_false(json_object_get(self->given, "follow_air"));
    json_t *parsed = parse(self, file, path, wants_air);
    bool has_grids = json_object_get(parsed, "grids") != NULL;
    note_source(self, file, parsed);
    json_t *rows = has_grids ? ef_rows_of_filed_grids(self, parsed, file, path)
                             : json_incref(json_object_get(parsed, "rows"));
    bool ok = parsed != NULL && (!has_grids || rows != NULL);
    bool has_speed = first_row_has(rows, "wind_speed_m_s");
    if (ok && is_for_wind && !has_speed && !first_row_has(rows, "wind_from_deg")) {
        ef_fault(loader, path, "%s has no winds; name it in weather.file",
                 ef_short_path(loader, file));
        ok = false;
    }
    if (has_speed) {
        const char *height = ef_text_in(parsed, "wind_height");
        self->wind_height = *height != '\0' ? ef_phrase(loader, "%s", height) : NULL;
    }
    if (rows != NULL) {
        lay_over(self, rows);
    }
    if (json_object_get(parsed, "air") != NULL) {
        self->air =
            json_pack("{sfsO}", "step_s", fmax(ef_number_in(self->given, "moisture_step_s"), 1),
                      "rows", json_object_get(parsed, "air"));
        ef_allocated(loader, self->air != NULL);
        self->is_in_utc = json_is_true(json_object_get(parsed, "is_in_utc"));
    }
    if (self->clouds == NULL) {
        self->clouds = json_incref(json_object_get(parsed, "clouds"));
    }
    json_decref(parsed);
    return ok;
}

static bool read_listed_grids(ef_weather_draft *self) {
    if (json_object_get(self->given, "wind_grids") == NULL) {
        return true;
    }
    if (json_object_get(self->given, "wind_file") != NULL) {
        ef_fault(self->loader, "weather.wind_grids",
                 "does not go with wind_file; remove one of them");
        return false;
    }
    json_t *rows = ef_rows_of_listed_grids(self);
    if (rows != NULL) {
        self->wind_height = NULL;
        lay_over(self, rows);
    }
    return rows != NULL;
}

/* A station measures from true north, and FARSITE takes its directions as from the grid's. */
static void settle_north(ef_weather_draft *self) {
    ef_loader *loader = self->loader;
    const json_t *given = json_object_get(self->given, "true_north");
    double north_deg = loader->landscape != NULL ? ef_landscape_north_deg(loader->landscape) : 0;
    bool is_true = json_is_true(given);
    bool any = false;
    for (size_t i = 0; i < json_array_size(self->rows); i++) {
        json_t *row = json_array_get(self->rows, i);
        double from_deg = ef_number_in(row, "wind_from_deg");
        bool is_measured = !isnan(from_deg) && json_object_get(row, "wind_grid") == NULL;
        if (is_measured && is_true) {
            ef_put(loader, row, "wind_from_deg", json_real(fmod(from_deg - north_deg + 360, 360)));
        }
        any |= is_measured;
    }
    if (any && is_true) {
        self->sources = ef_phrase(
            loader, "%sdirections turned by %+.1f degrees, from true north to the grid's\n",
            self->sources, 0 - north_deg);
    } else if (is_true) {
        ef_warn(loader, "weather.true_north",
                "is not used, because no table or stream gives the wind's direction");
    } else if (any && given == NULL && fabs(north_deg) > NOTABLE_TURN_DEG) {
        ef_warn(loader, "weather",
                "the file's directions are taken from the grid's north, as in FARSITE, and that is "
                "%.0f degrees off true north; set true_north = true for a station or a "
                "forecast, or false to keep this",
                fabs(north_deg));
    }
}

bool ef_read_weather_files(ef_weather_draft *self) {
    ef_loader *loader = self->loader;
    bool has_file = false;
    for (const char *const *name = EF_CHOICES("file", "wind_file", "wind_grids"); *name != NULL;
         name++) {
        if (json_object_get(self->given, *name) != NULL &&
            json_object_get(self->given, "generate") != NULL) {
            ef_fault(loader, "weather.generate", "does not go with %s; remove one of them", *name);
            return false;
        }
        has_file |= json_object_get(self->given, *name) != NULL;
    }
    if (has_file && (isnan(ef_run_duration_s(loader)) ||
                     json_is_null(json_object_get(loader->settings, "start")))) {
        return false;
    }
    bool ok = read_file(self, "file", false);
    ok = read_file(self, "wind_file", true) && ok;
    ok = read_listed_grids(self) && ok;
    if (ok) {
        ef_finish_wind_grids(self);
        settle_north(self);
    }
    return ok;
}
