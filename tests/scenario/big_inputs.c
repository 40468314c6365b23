#include "tests/scenario/big_inputs.h"

#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

enum {
    SIDE = 1000, /* cells */
    CELL_M = 30,
};

#define WIDE_GRID "landscape = { columns = 1000; rows = 1000; cell = 30; fuel = 1; };\n"

static const char *save(const char *folder, const char *name, ef_buffer *text) {
    require(!text->failed);
    const char *path = test_write(folder, name, text->text);
    free(text->text);
    return path;
}

static const char *weather_for(size_t rows, size_t minutes) {
    const char *folder = test_folder();
    ef_buffer table = {0};
    ef_buffer_print(&table, "time (min),wind_speed,wind_from\n");
    for (size_t row = 0; row < rows; row++) {
        ef_buffer_print(&table, "%zu,%zu,%zu\n", row, row % 9, row % 360);
    }
    save(folder, "wind.csv", &table);
    return test_write(folder, "big.cfg",
                      test_format("duration = \"%zu min\";\n" GRID IGNITION
                                  "weather = { file = \"wind.csv\"; " MOISTURE " };\n",
                                  minutes));
}

const char *big_weather(size_t rows) {
    return weather_for(rows, (size_t)24 * 60);
}

const char *big_run(size_t rows) {
    return weather_for(rows, rows);
}

static size_t x_of(size_t number) {
    return number % SIDE * CELL_M + CELL_M / 2;
}

static size_t y_of(size_t number) {
    return number / SIDE % SIDE * CELL_M + CELL_M / 2;
}

const char *big_agents(size_t count) {
    ef_buffer text = {0};
    ef_buffer_print(&text, DURATION WIDE_GRID WEATHER IGNITION "agents = (\n");
    for (size_t i = 0; i < count; i++) {
        ef_buffer_print(&text, "{ name = \"crew %zu\"; x = %zu; y = %zu; speed = 1; },\n", i,
                        x_of(i), y_of(i));
    }
    ef_buffer_print(&text, ");\n");
    return save(test_folder(), "big.cfg", &text);
}

const char *big_ignitions(size_t count) {
    ef_buffer text = {0};
    ef_buffer_print(&text, DURATION WIDE_GRID WEATHER "ignitions = (\n");
    for (size_t i = 0; i < count; i++) {
        ef_buffer_print(&text, "{ x = %zu; y = %zu; },\n", x_of(i), y_of(i));
    }
    ef_buffer_print(&text, ");\n");
    return save(test_folder(), "big.cfg", &text);
}

const char *big_path(size_t points) {
    ef_buffer text = {0};
    ef_buffer_print(&text, DURATION WIDE_GRID WEATHER IGNITION
                    "agents = ( { name = \"dozer\"; x = 15; y = 15; speed = 1; line_rate = 0.3;\n"
                    "tactic = \"line\"; path = (\n");
    for (size_t i = 0; i < points; i++) {
        ef_buffer_print(&text, "[%zu, %zu],\n", x_of(i), y_of(i));
    }
    ef_buffer_print(&text, "); } );\n");
    return save(test_folder(), "big.cfg", &text);
}

const char *big_nesting(size_t depth) {
    ef_buffer text = {0};
    ef_buffer_print(&text, FIRE "places = ");
    for (size_t i = 0; i < 2 * depth; i++) {
        ef_buffer_add(&text, i < depth ? "(" : ")", 1);
    }
    return save(test_folder(), "big.cfg", &text);
}

const char *big_grid(size_t cells) {
    const char *folder = test_folder();
    size_t side = (size_t)sqrt((double)cells);
    ef_buffer text = {0};
    ef_buffer_print(&text, "ncols %zu\nnrows %zu\nxllcorner 0\nyllcorner 0\ncellsize %d\n", side,
                    side, CELL_M);
    for (size_t cell = 0; cell < side * side; cell++) {
        const char value[] = {(char)('1' + cell % 9), (cell + 1) % side == 0 ? '\n' : ' '};
        ef_buffer_add(&text, value, sizeof value);
    }
    save(folder, "fuel.asc", &text);
    return test_write(folder, "big.cfg",
                      DURATION WEATHER IGNITION "landscape = { fuel = \"fuel.asc\"; };\n");
}
