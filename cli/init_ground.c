/* One pass over a landscape, to find where a first fire would spread. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/init.h"
#include "emberfed/fuel.h"

enum {
    WIDE_ENOUGH = 9, /* cells along a side of a square of fuel */
    LEAST_LIVELY_SIDE = 3,
    STRIP_CELLS = 1 << 16,
};

typedef struct {
    const ef_grid *grid;
    init_ground *ground;
    bool wants_lively; /* grass and shrubs, where a first fire has more to show than in litter */
    uint8_t *sides;    /* of the largest square of fuel that ends at each cell of the latest row */
    int best_side;
    double best_distance;
    uint32_t best_cell;
} search;

static bool burns(init_ground *ground, int32_t fuel) {
    if (ef_fuel_unburnable(fuel) != NULL) {
        return false;
    }
    if (ef_fuel_standard(fuel) != NULL) {
        return true;
    }
    size_t at = 0;
    while (at < ground->unknown_count && ground->unknown[at] != fuel) {
        at++;
    }
    if (at == ground->unknown_count && at < INIT_MOST_UNKNOWN) {
        ground->unknown[ground->unknown_count++] = fuel;
    }
    return false;
}

static bool is_lively(int32_t fuel) {
    return (fuel >= 1 && fuel <= 7) || (fuel >= 101 && fuel <= 149);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The best place is the middle of the widest square, and then the nearest to the map's middle. */
static void search_row(search *self, int32_t row, const int32_t *fuels) {
    const ef_grid *grid = self->grid;
    int west = 0;
    int north_west = 0;
    bool fuel_burns = false;
    for (int32_t column = 0; column < grid->columns; column++) {
        if (column == 0 || fuels[column] != fuels[column - 1]) {
            fuel_burns = burns(self->ground, fuels[column]) &&
                         (!self->wants_lively || is_lively(fuels[column]));
        }
        int north = self->sides[column];
        int side = fuel_burns ? least(least(least(west, north), north_west) + 1, WIDE_ENOUGH) : 0;
        self->sides[column] = (uint8_t)side;
        west = side;
        north_west = north;
        int32_t middle_column = column - side / 2;
        int32_t middle_row = row - side / 2;
        double east = middle_column + 0.5 - grid->columns / 2.0;
        double south = middle_row + 0.5 - grid->rows / 2.0;
        double distance = east * east + south * south;
        if (side > self->best_side || (side == self->best_side && distance < self->best_distance)) {
            self->best_side = side;
            self->best_distance = distance;
            self->best_cell =
                (uint32_t)middle_row * (uint32_t)grid->columns + (uint32_t)middle_column;
        }
    }
}

static bool find_place(ef_landscape *landscape, init_ground *ground, ef_error *error) {
    const ef_grid *grid = ef_landscape_grid(landscape);
    size_t columns = (size_t)grid->columns;
    int32_t height = STRIP_CELLS / grid->columns + 1;
    int32_t *fuels = calloc((size_t)height * columns, sizeof *fuels);
    search any = {grid, ground, false, calloc(columns, 1), .best_distance = INFINITY};
    search lively = {grid, ground, true, calloc(columns, 1), .best_distance = INFINITY};
    *ground = (init_ground){0};
    bool ok =
        (fuels != NULL && any.sides != NULL && lively.sides != NULL) || ef_out_of_memory(error);
    for (int32_t row = 0; ok && row < grid->rows; row += height) {
        ef_window strip = {0, row, grid->columns, least(height, grid->rows - row)};
        ok = ef_landscape_check(landscape, strip, fuels, error);
        for (int32_t i = 0; ok && i < strip.rows; i++) {
            search_row(&any, row + i, fuels + (size_t)i * columns);
            search_row(&lively, row + i, fuels + (size_t)i * columns);
        }
    }
    free(fuels);
    free(any.sides);
    free(lively.sides);
    const search *best = lively.best_side >= LEAST_LIVELY_SIDE ? &lively : &any;
    ef_grid_centre(grid, best->best_cell, &ground->x, &ground->y);
    ef_window place = {(int32_t)(best->best_cell % columns), (int32_t)(best->best_cell / columns),
                       1, 1};
    return ok && ef_landscape_to_own(landscape, &ground->x, &ground->y, error) &&
           (best->best_side == 0 || ef_landscape_check(landscape, place, &ground->fuel, error));
}

/* What a landscape's warnings or its error suggest. */
typedef struct {
    bool percent;  /* for the slope */
    long turn_deg; /* for the aspect */
} advice;

static bool try_settings(json_t *settings, init_ground *ground, advice *given, ef_error *error) {
    static const char turn_words[] = "; set aspect_turn = ";
    ef_landscape *landscape = ef_landscape_open(settings, error);
    bool ok = landscape != NULL && find_place(landscape, ground, error);
    const char *said = ok ? ef_landscape_warnings(landscape) : error->message;
    const char *turn = strstr(said, turn_words);
    given->percent =
        strstr(said, ok ? "it looks like percent" : "slope_unit = \"percent\"") != NULL;
    given->turn_deg = turn != NULL ? strtol(turn + strlen(turn_words), NULL, 10) : 0;
    ef_landscape_free(landscape);
    return ok;
}

bool init_survey(json_t *settings, init_ground *ground, ef_buffer *notes, ef_error *error) {
    advice given = {0};
    bool ok = try_settings(settings, ground, &given, error);
    if (given.percent) {
        json_object_set_new(settings, "slope_unit", json_string("percent"));
        ef_buffer_print(notes, "The slope's values look like percent, and are taken so.\n");
        *error = (ef_error){0};
        ok = try_settings(settings, ground, &given, error);
    }
    if (ok && given.turn_deg != 0) {
        json_object_set_new(settings, "aspect_turn", json_sprintf("%ld deg", given.turn_deg));
        ef_buffer_print(
            notes,
            "The aspect has another north than the grid, and is turned to fit the elevation.\n");
    }
    return ok;
}
