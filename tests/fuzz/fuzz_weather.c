/* Every reader of weather, moistures and fuels gives sound rows, or bad input that names the file.
 */
#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "emberfed/text.h"
#include "emberfed/weather_file.h"
#include "tests/fuzz/target.h"

#define START_S 1785585600.0 /* 2026-08-01T12:00 */

static void check_outcome(json_t *read, const ef_error *error) {
    if (read == NULL) {
        fuzz_require_refusal(error, "fuzz");
    }
    json_decref(read);
}

static void check_times(const json_t *rows) {
    double last_s = -INFINITY;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        double time_s = json_number_value(json_object_get(json_array_get(rows, i), "time_s"));
        fuzz_require(time_s > last_s && (i > 0 || time_s <= 0));
        last_s = time_s;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"fuzz", "fuzz.wxs", "fuzz.wtr", "fuzz.wnd", "fuzz.atm"};
    ef_error error = {0};
    char *text = ef_text_decode("fuzz", size > 0 ? data : (const uint8_t *)"", size, &error);
    if (text == NULL) {
        return 0;
    }
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        ef_weather_request request = {START_S, 7200, true, 86400, json_array()};
        json_t *weather = ef_weather_parse(names[i], text, &request, &error);
        check_times(json_object_get(weather, "rows"));
        check_times(json_object_get(weather, "air"));
        check_times(json_object_get(weather, "clouds"));
        check_times(json_object_get(weather, "grids"));
        check_outcome(weather, &error);
        json_decref(request.warnings);
    }
    check_outcome(ef_moistures_parse("fuzz", text, &error), &error);
    check_outcome(ef_fuel_models_parse("fuzz", text, &error), &error);
    free(text);
    return 0;
}
