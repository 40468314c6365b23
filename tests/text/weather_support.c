#include "tests/text/weather_support.h"

#include <stdlib.h>

#include "emberfed/weather_file.h"

const char *weather_dump(const json_t *value) {
    if (value == NULL) {
        return NULL;
    }
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(9));
    require(text != NULL);
    const char *kept = test_format("%s", text);
    free(text);
    return kept;
}

weather_outcome weather_parse(const char *name, const char *text, double start_s, double run_s) {
    ef_error error = {0};
    ef_weather_request request = {start_s, run_s, true, 30 * 86400.0, json_array()};
    json_t *weather = ef_weather_parse(name, text, &request, &error);
    assert_int_equal(error.status, weather != NULL ? EF_OK : EF_BAD_INPUT);
    weather_outcome read = {weather_dump(weather), weather_dump(json_object_get(weather, "rows")),
                            weather_dump(json_object_get(weather, "air")),
                            weather != NULL ? weather_dump(request.warnings)
                                            : test_format("%s", error.message)};
    json_decref(weather);
    json_decref(request.warnings);
    return read;
}
