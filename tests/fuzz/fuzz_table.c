/* The table reader, with a column of every sort. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "tests/fuzz/target.h"

enum {
    TIME,
    DATE,
    FIRST_NUMBER
};

static const ef_column columns[] = {
    [TIME] = {.name = "time", .dimension = EF_DURATION, .is_time = true},
    [DATE] = {.name = "date", .dimension = EF_DURATION, .is_time = true},
    {.name = "wind_speed",
     .aliases = "wind ws",
     .dimension = EF_SPEED,
     .required = true,
     .most = 100},
    {.name = "wind_from", .dimension = EF_DIRECTION},
    {.name = "dead_1h", .dimension = EF_PERCENT, .most = 100, .fraction_below = 1},
    {.name = "temperature", .dimension = EF_TEMPERATURE},
};

static void read_numbers(const ef_table *table, size_t column) {
    const ef_column *wanted = &columns[column];
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        ef_error error = {0};
        double value = NAN;
        if (ef_table_number(table, row, column, &value, &error)) {
            fuzz_require(isfinite(value));
            fuzz_require(wanted->most == 0 || (value >= wanted->least && value <= wanted->most));
        } else {
            fuzz_require_refusal(&error, "fuzz:");
        }
    }
}

static void read_times(const ef_table *table) {
    size_t rows = ef_table_row_count(table);
    double *seconds = calloc(rows + 1, sizeof *seconds);
    fuzz_require(seconds != NULL);
    ef_error error = {0};
    ef_times times;
    if (ef_table_times(table, TIME, DATE, seconds, &times, &error)) {
        for (size_t row = 0; row < rows; row++) {
            fuzz_require(isfinite(seconds[row]));
        }
    } else {
        fuzz_require_refusal(&error, "fuzz:");
    }
    free(seconds);
}

static bool has(const ef_table *table, size_t column) {
    return ef_table_place_of(table, column) != EF_TABLE_ABSENT;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ef_error error = {0};
    char *text = ef_text_decode("fuzz", data, size, &error);
    ef_table *table =
        text == NULL ? NULL : ef_table_parse("fuzz", text, columns, EF_COUNT(columns), &error);
    if (table == NULL) {
        fuzz_require_refusal(&error, "fuzz:");
    } else if (has(table, TIME) || has(table, DATE)) {
        read_times(table);
    }
    for (size_t column = FIRST_NUMBER; table != NULL && column < EF_COUNT(columns); column++) {
        if (has(table, column)) {
            read_numbers(table, column);
        }
    }
    ef_table_free(table);
    free(text);
    return 0;
}
