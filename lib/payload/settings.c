/* The forms that several kinds' settings share. */
#include "emberfed/kind.h"

bool ef_settings_unpack(json_t *settings, ef_error *error, const char *format, ...) {
    json_error_t cause;
    va_list arguments;
    va_start(arguments, format);
    int result = json_vunpack_ex(settings, &cause, 0, format, arguments);
    va_end(arguments);
    return result == 0 || ef_bad_input(error, "bad settings: %s", cause.text);
}

bool ef_settings_interval(const json_t *settings, const char *key, ef_interval *value,
                          ef_error *error) {
    json_t *member = json_object_get(settings, key);
    if (member == NULL) {
        return true;
    }
    ef_interval read = ef_crisp(json_number_value(member));
    if (!json_is_number(member) && (json_unpack(member, "[FFFF!]", &read.low, &read.core_low,
                                                &read.core_high, &read.high) != 0 ||
                                    !ef_interval_is_ordered(read))) {
        return ef_bad_input(error, "bad settings: %s must be a number, or four in rising order",
                            key);
    }
    *value = read;
    return true;
}

bool ef_settings_grid(json_t *settings, ef_grid *grid, ef_error *error) {
    if (!ef_settings_unpack(settings, error, "{s:{s:i, s:i, s:F, s:F, s:F}}", "grid", "columns",
                            &grid->columns, "rows", &grid->rows, "cell_m", &grid->cell_m, "west_m",
                            &grid->west_m, "north_m", &grid->north_m)) {
        return false;
    }
    if (grid->columns < 1 || grid->rows < 1 || !(grid->cell_m > 0.0) ||
        (int64_t)grid->columns * grid->rows > UINT32_MAX) {
        return ef_bad_input(error, "bad settings: a grid of %d x %d cells of %g m cannot be",
                            grid->columns, grid->rows, grid->cell_m);
    }
    return true;
}

json_t *ef_interval_to_json(ef_interval value) {
    if (ef_interval_is_crisp(value)) {
        return json_real(value.low);
    }
    return json_pack("[ffff]", value.low, value.core_low, value.core_high, value.high);
}

json_t *ef_grid_to_json(const ef_grid *grid) {
    return json_pack("{s:i, s:i, s:f, s:f, s:f}", "columns", grid->columns, "rows", grid->rows,
                     "cell_m", grid->cell_m, "west_m", grid->west_m, "north_m", grid->north_m);
}
