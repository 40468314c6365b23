/* `emberfed behave`: the surface fire behaviour of each row of a table. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/command.h"
#include "emberfed/surface.h"
#include "emberfed/table.h"

enum {
    FUEL,
    DEAD_1H,
    DEAD_10H,
    DEAD_100H,
    HERB,
    WOODY,
    WIND,
    WIND_FROM,
    SLOPE,
    ASPECT,
    RATE, /* the first result */
    HEADING,
    INTENSITY,
    FLAME,
    LENGTH_TO_WIDTH,
    COLUMN_COUNT
};

enum {
    INPUT_DIGITS = 12,
    RESULT_DIGITS = 6,
    FLUSH_SIZE = 1 << 16,
};

#define DEAD EF_PERCENT, .required = true, .most = 100
#define LIVE EF_PERCENT, .required = true, .most = 500, .fraction_below = 3

static const ef_column columns[COLUMN_COUNT] = {
    [FUEL] = {"fuel_model", "fuel", EF_NUMBER, .required = true, .least = 1, .most = 999},
    [DEAD_1H] = {"m1h", "dead_1h", DEAD},
    [DEAD_10H] = {"m10h", "dead_10h", DEAD},
    [DEAD_100H] = {"m100h", "dead_100h", DEAD, .fraction_below = 1},
    [HERB] = {"mherb", "herb", LIVE},
    [WOODY] = {"mwoody", "woody", LIVE},
    [WIND] = {"wind_midflame_ms", "wind_midflame midflame_wind midflame_wind_speed", EF_SPEED,
              .required = true, .most = 100},
    [WIND_FROM] = {"wind_from_deg", "wind_from", EF_DIRECTION, .required = true, .most = 360},
    [SLOPE] = {"slope_deg", "slope", EF_ANGLE, .required = true, .most = 89},
    [ASPECT] = {"aspect_deg", "aspect", EF_DIRECTION, .required = true, .least = -1, .most = 360},
    [RATE] = {.name = "ros_m_min"},
    [HEADING] = {.name = "direction_deg"},
    [INTENSITY] = {.name = "intensity_kw_m"},
    [FLAME] = {.name = "flame_m"},
    [LENGTH_TO_WIDTH] = {.name = "length_to_width"},
};

/* The places of the user's own columns, which are copied after the results. */
typedef struct {
    size_t places[EF_TABLE_COLUMN_LIMIT];
    size_t count;
} extra_columns;

static bool read_case(const ef_table *table, size_t row, double values[COLUMN_COUNT],
                      ef_error *error) {
    for (size_t column = 0; column < RATE; column++) {
        if (!ef_table_number(table, row, column, &values[column], error)) {
            return false;
        }
    }
    int32_t fuel = (int32_t)values[FUEL];
    if (fuel != values[FUEL] ||
        (ef_fuel_standard(fuel) == NULL && ef_fuel_unburnable(fuel) == NULL)) {
        return ef_table_fail(table, row, ef_table_place_of(table, FUEL), error,
                             "unknown fuel model %g; give the number of an Anderson model (1 to "
                             "13) or of a Scott and Burgan one (101 to 204)",
                             values[FUEL]);
    }
    return values[ASPECT] >= 0 || values[SLOPE] == 0 ||
           ef_table_fail(table, row, ef_table_place_of(table, ASPECT), error,
                         "a negative aspect means flat ground, but the slope is not 0");
}

static void compute(double values[COLUMN_COUNT], bool wind_limit) {
    ef_head_fire fire = {.length_to_width = 1};
    const ef_fuel_model *model = ef_fuel_standard((int32_t)values[FUEL]);
    if (model != NULL) {
        ef_moisture moisture = {values[DEAD_1H], values[DEAD_10H], values[DEAD_100H], values[HERB],
                                values[WOODY]};
        ef_site site = {values[WIND], values[WIND_FROM], values[SLOPE], fmax(values[ASPECT], 0)};
        ef_fuel_bed bed = ef_fuel_bed_at(model, &moisture);
        fire = ef_surface_head(&bed, &site, wind_limit);
    }
    values[RATE] = fire.rate_m_s * 60;
    /* To a thousandth, so that north is 0 and neither 360 nor 1e-14. */
    values[HEADING] = fmod(round(fire.heading_deg * 1000) / 1000, 360);
    values[INTENSITY] = fire.intensity_kw_m;
    values[FLAME] = fire.flame_m;
    values[LENGTH_TO_WIDTH] = fire.length_to_width;
}

static bool flush(ef_csv *csv, ef_error *error) {
    if (csv->buffer.failed) {
        return ef_out_of_memory(error);
    }
    fwrite(csv->buffer.text, 1, csv->buffer.length, stdout);
    csv->buffer.length = 0;
    return true;
}

static bool print_cases(const ef_table *table, bool wind_limit, ef_error *error) {
    ef_csv csv = {0};
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        ef_csv_text(&csv, columns[column].name);
    }
    extra_columns extras = {.count = 0};
    for (size_t place = 0; place < ef_table_place_count(table); place++) {
        if (ef_table_column_at(table, place) == EF_TABLE_ABSENT &&
            !ef_table_is_blank(table, place)) {
            extras.places[extras.count++] = place;
            ef_csv_text(&csv, ef_table_header(table, place));
        }
    }
    ef_csv_end_row(&csv);
    bool ok = true;
    for (size_t row = 0; row < ef_table_row_count(table) && ok; row++) {
        double values[COLUMN_COUNT] = {0};
        ok = read_case(table, row, values, error);
        compute(values, wind_limit);
        for (size_t column = 0; column < COLUMN_COUNT; column++) {
            ef_csv_number(&csv, values[column], column < RATE ? INPUT_DIGITS : RESULT_DIGITS);
        }
        for (size_t i = 0; i < extras.count; i++) {
            ef_csv_text(&csv, ef_table_cell(table, row, extras.places[i]));
        }
        ef_csv_end_row(&csv);
        ok = ok && (csv.buffer.length < FLUSH_SIZE || flush(&csv, error));
    }
    ok = ok && flush(&csv, error);
    free(csv.buffer.text);
    return ok;
}

/* Before anything is printed, so that bad input never leaves half a table. */
static bool check_cases(const ef_table *table, ef_error *error) {
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        double values[COLUMN_COUNT];
        if (!read_case(table, row, values, error)) {
            return false;
        }
    }
    return true;
}

int command_behave(int argc, char **argv) {
    bool no_wind_limit = false;
    const command_option options[] = {
        {"no-wind-limit", .help = "leave out Rothermel's limit on the effective wind",
         .flag = &no_wind_limit},
    };
    const command_usage usage = {
        "behave",
        "CASES.csv",
        1,
        "Prints the head fire's behaviour for each row of a table, as CSV.\n\n"
        "It reads these columns; a header may name another unit, as in \"slope (%)\":\n"
        "  fuel_model               an Anderson or Scott and Burgan number\n"
        "  m1h, m10h, m100h         dead fuel moistures, in percent\n"
        "  mherb, mwoody            live fuel moistures, in percent\n"
        "  wind_midflame_ms         the wind at midflame height, in m/s\n"
        "  wind_from_deg            where the wind blows from\n"
        "  slope_deg, aspect_deg    the slope, and the direction downhill\n\n"
        "It prints them, then ros_m_min, direction_deg, intensity_kw_m, flame_m and\n"
        "length_to_width, which are always computed afresh, then any other columns.",
        options,
        EF_COUNT(options)};
    const char *path = NULL;
    int status = EF_OK;
    if (!command_parse(&usage, argc, argv, &path, &status)) {
        return status;
    }
    ef_error error = {0};
    ef_table *table = ef_table_read(path, columns, COLUMN_COUNT, &error);
    bool ok =
        table != NULL && check_cases(table, &error) && print_cases(table, !no_wind_limit, &error);
    ef_table_free(table);
    return ok ? command_finish_output() : command_fail(&error);
}
