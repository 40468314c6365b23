#include "emberfed/weather_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/farsite_rows.h"
#include "lib/text/weather_parts.h"

enum {
    LEAST_TOTAL_ROWS = 4
};

void ef_rain_total_add(ef_rain_total *self, double rain_mm) {
    self->has_fallen |= rain_mm < self->last_mm;
    self->wet_rows += rain_mm > 0;
    self->last_mm = rain_mm;
}

bool ef_rain_is_total(ef_rain_total self) {
    return !self.has_fallen && self.wet_rows >= LEAST_TOTAL_ROWS;
}

bool ef_weather_bears(const ef_weather_request *request, double from_s, double until_s) {
    return from_s <= request->duration_s && until_s > 0;
}

bool ef_air_bears(const ef_weather_request *request, double from_s, double until_s) {
    return request->wants_air && from_s <= request->duration_s &&
           until_s > -request->conditioning_s;
}

bool ef_weather_add(json_t *weather, const char *list, json_t *row, ef_error *error) {
    if (json_object_get(weather, list) == NULL) {
        (void)json_object_set_new(weather, list, json_array());
    }
    json_t *rows = json_object_get(weather, list);
    if (json_array_append_new(rows, row) != 0) {
        return ef_out_of_memory(error);
    }
    return json_array_size(rows) <= EF_WEATHER_ROW_LIMIT ||
           ef_bad_input(error, "at most %d rows may fall within a run; thin them out",
                        EF_WEATHER_ROW_LIMIT);
}

bool ef_weather_add_air(json_t *weather, const ef_weather_request *request, ef_air air,
                        ef_error *error) {
    return ef_weather_add(weather, "air",
                          json_pack("{sfsfsfsf}", "time_s",
                                    fmax(air.time_s, 0 - request->conditioning_s), "temperature_c",
                                    air.temperature_c, "humidity_percent", air.humidity_percent,
                                    "rain_mm_h", air.rain_mm_h),
                          error);
}

bool ef_weather_add_cloud(json_t *weather, const ef_weather_request *request, double from_s,
                          double until_s, double cover_percent, ef_error *error) {
    const json_t *clouds = json_object_get(weather, "clouds");
    const json_t *last =
        json_object_get(json_array_get(clouds, json_array_size(clouds) - 1), "cover_percent");
    return from_s > request->duration_s || until_s <= -request->conditioning_s ||
           (last != NULL && json_number_value(last) == cover_percent) ||
           ef_weather_add(weather, "clouds",
                          json_pack("{sfsf}", "time_s", from_s, "cover_percent", cover_percent),
                          error);
}

bool ef_weather_warn(const ef_weather_request *request, const ef_error *note, ef_error *error) {
    /* A path need not be UTF-8. */
    char *text = ef_text_decode("a warning", note->message, strlen(note->message), error);
    if (text == NULL) {
        return false;
    }
    json_t *line = json_stringn(text, strlen(text) - 1);
    free(text);
    return json_array_append_new(request->warnings, line) == 0 || ef_out_of_memory(error);
}

static const char *misplaced(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending == NULL                    ? NULL
           : strcasecmp(ending, ".fms") == 0 ? "moistures; name it in weather.moisture.file"
           : strcasecmp(ending, ".fmd") == 0 ? "fuel models; name it in forest.custom_fuel_file"
                                             : NULL;
}

json_t *ef_weather_parse(const char *path, const char *text, const ef_weather_request *request,
                         ef_error *error) {
    if (misplaced(path) != NULL) {
        ef_error_set(error, EF_BAD_INPUT, "%s: this is a file of %s", path, misplaced(path));
        return NULL;
    }
    json_t *weather = json_object();
    bool is_farsite = ef_farsite_is_marked(text) ||
                      (ef_is_farsite_weather_path(path) && !ef_is_weather_table(text));
    bool ok = weather == NULL ? ef_out_of_memory(error)
              : is_farsite    ? ef_farsite_weather_read(path, text, request, weather, error)
                              : ef_weather_table_read(path, text, request, weather, error);
    if (!ok) {
        json_decref(weather);
    }
    return ok ? weather : NULL;
}
