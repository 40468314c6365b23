#include "lib/fire/terrain.h"

#include <stdlib.h>
#include <string.h>

#include "lib/fire/pages.h"

/* Keeps the rows of a column out of each other's cache sets. */
enum {
    STRIDE_SKEW = 4
};

static int by_number(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first;
    uint32_t b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static bool lay_out(ef_terrain *self, ef_error *error) {
    const ef_grid *grid = &self->grid;
    if (grid->columns < 1 || grid->rows < 1 || !(grid->cell_m > 0.0) || !isfinite(grid->cell_m)) {
        return ef_bad_input(error, "the grid is empty; give it columns, rows and a cell size");
    }
    uint64_t across = ((uint64_t)grid->columns + EF_BLOCK - 1) / EF_BLOCK + 2;
    uint64_t down = ((uint64_t)grid->rows + EF_BLOCK - 1) / EF_BLOCK + 2;
    uint64_t stride = across * EF_BLOCK + STRIDE_SKEW;
    if (stride * down * EF_BLOCK > UINT32_MAX) {
        return ef_bad_input(error, "a grid of %d by %d cells is too large; crop the landscape",
                            grid->columns, grid->rows);
    }
    self->stride = (uint32_t)stride;
    self->by_stride = ef_divisor_of(self->stride);
    self->by_columns = ef_divisor_of((uint32_t)grid->columns);
    self->place_count = stride * down * EF_BLOCK;
    self->blocks_across = (uint32_t)across;
    self->block_count = across * down;
    return true;
}

static bool take_fuels(ef_terrain *self, const ef_fire_options *options, ef_error *error) {
    if (options->custom_fuel_count > INT16_MAX) {
        return ef_bad_input(error, "there are more than %d custom fuel models", INT16_MAX);
    }
    if (!EF_PUSH(self->models, (ef_fuel_model){.number = EF_FUEL_NODATA})) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < options->custom_fuel_count; i++) {
        ef_fuel_model model = options->custom_fuels[i];
        model.code = model.name = NULL;
        if (!ef_fuel_check(&model, error)) {
            return false;
        }
        if (!EF_PUSH(self->models, model)) {
            return ef_out_of_memory(error);
        }
    }
    for (int32_t number = 0; number <= UINT8_MAX; number++) {
        const ef_fuel_model *model = ef_fuel_standard(number);
        if (model != NULL && !EF_PUSH(self->models, *model)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

static bool take_barriers(ef_terrain *self, const ef_fire_options *options, ef_error *error) {
    self->barriers = calloc(options->barrier_count + 1, sizeof *self->barriers);
    if (self->barriers == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < options->barrier_count; i++) {
        self->barriers[i] = options->barriers[i];
        if (self->barriers[i] / (uint32_t)self->grid.columns >= (uint32_t)self->grid.rows) {
            return ef_bad_input(error, "the barrier at cell %u is off the map", self->barriers[i]);
        }
    }
    self->barrier_count = options->barrier_count;
    qsort(self->barriers, self->barrier_count, sizeof *self->barriers, by_number);
    return true;
}

bool ef_terrain_open(ef_terrain *self, const ef_fire_options *options, ef_error *error) {
    self->grid = options->grid;
    self->read = options->read;
    self->source = options->source;
    if (!lay_out(self, error) || !take_fuels(self, options, error) ||
        !take_barriers(self, options, error)) {
        return false;
    }
    self->blocks = calloc(self->block_count, sizeof *self->blocks);
    self->steps = ef_steps_new((int32_t)self->stride, options->eight_neighbours);
    self->flanks = calloc(self->models.count, sizeof *self->flanks);
    return (self->blocks != NULL && self->steps != NULL && self->flanks != NULL) ||
           ef_out_of_memory(error);
}

void ef_terrain_close(ef_terrain *self) {
    for (size_t i = 0; self->blocks != NULL && i < self->block_count; i++) {
        if (self->blocks[i] != NULL) {
            free(self->blocks[i]->marks);
            free(self->blocks[i]);
        }
    }
    for (size_t i = 0; self->flanks != NULL && i < self->models.count; i++) {
        free(self->flanks[i]);
    }
    free(self->flanks);
    free(self->blocks);
    free(self->steps);
    free(self->models.items);
    free(self->marks.items);
    free(self->wettings.items);
    free(self->barriers);
}

void *ef_terrain_reserve(const ef_terrain *self, size_t item_size) {
    return ef_pages_reserve(self->place_count * item_size);
}

void ef_terrain_release(const ef_terrain *self, void *items, size_t item_size) {
    if (items != NULL) {
        ef_pages_release(items, self->place_count * item_size);
    }
}

ef_window ef_terrain_window(const ef_terrain *self, uint32_t block) {
    int32_t column = ((int32_t)(block % self->blocks_across) - 1) * EF_BLOCK;
    int32_t row = ((int32_t)(block / self->blocks_across) - 1) * EF_BLOCK;
    int32_t columns = self->grid.columns - column;
    int32_t rows = self->grid.rows - row;
    if (column < 0 || row < 0 || columns <= 0 || rows <= 0) {
        return (ef_window){0};
    }
    return (ef_window){column, row, columns < EF_BLOCK ? columns : EF_BLOCK,
                       rows < EF_BLOCK ? rows : EF_BLOCK};
}

/* Fails if the code is unknown. `at` is its cell. */
static bool find_fuel(ef_terrain *self, int32_t code, ef_window at, uint16_t *fuel,
                      ef_error *error) {
    for (size_t i = 0; i < self->models.count; i++) {
        if (self->models.items[i].number == code) {
            *fuel = (uint16_t)i;
            if (i != EF_NO_FUEL && self->flanks[i] == NULL) {
                self->flanks[i] = ef_flanks_new(&self->models.items[i]);
            }
            return i == EF_NO_FUEL || self->flanks[i] != NULL || ef_out_of_memory(error);
        }
    }
    *fuel = EF_NO_FUEL;
    return ef_fuel_unburnable(code) != NULL ||
           ef_bad_input(error,
                        "row %d, column %d of the landscape: unknown fuel code %d; use a standard "
                        "model, or define it as a custom fuel",
                        at.row, at.column, code);
}

static bool fill_block(ef_terrain *self, ef_block *block, ef_window window, const ef_ground *cells,
                       ef_error *error) {
    struct {
        int32_t code;
        uint16_t fuel;
    } known[64] = {{EF_FUEL_NODATA, EF_NO_FUEL}};
    block->ground[0] = *cells;
    for (int32_t row = 0; row < window.rows; row++) {
        if (!block->single) {
            memcpy(&block->ground[(ptrdiff_t)row * EF_BLOCK], cells,
                   (size_t)window.columns * sizeof *cells);
        }
        for (int32_t column = 0; column < window.columns; column++, cells++) {
            size_t slot = (uint32_t)cells->fuel % EF_COUNT(known);
            if (known[slot].code != cells->fuel) {
                ef_window at = {window.column + column, window.row + row, 1, 1};
                if (!find_fuel(self, cells->fuel, at, &known[slot].fuel, error)) {
                    return false;
                }
                known[slot].code = cells->fuel;
            }
            block->fuels[row * EF_BLOCK + column] = known[slot].fuel;
        }
    }
    return true;
}

static size_t first_barrier_from(const ef_terrain *self, uint32_t cell) {
    size_t low = 0;
    for (size_t high = self->barrier_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (self->barriers[middle] < cell) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static void lay_barriers(const ef_terrain *self, ef_block *block, ef_window window) {
    for (uint32_t row = 0; row < (uint32_t)window.rows; row++) {
        uint32_t first =
            ((uint32_t)window.row + row) * (uint32_t)self->grid.columns + (uint32_t)window.column;
        for (size_t i = first_barrier_from(self, first);
             i < self->barrier_count && self->barriers[i] - first < (uint32_t)window.columns; i++) {
            block->fuels[row * EF_BLOCK + self->barriers[i] - first] = EF_NO_FUEL;
            block->alike = false;
        }
    }
}

bool ef_terrain_load(ef_terrain *self, uint32_t block, ef_error *error) {
    if (self->blocks[block] != NULL) {
        return true;
    }
    ef_window window = ef_terrain_window(self, block);
    ef_ground cells[EF_BLOCK_CELLS];
    if (!self->read(self->source, window, cells, error)) {
        return false;
    }
    bool alike = true;
    bool level = true;
    size_t count = (size_t)window.columns * (size_t)window.rows;
    bool repeats = memcmp(cells, cells + 1, (count - 1) * sizeof *cells) == 0;
    for (size_t i = 1; !repeats && alike && i < count; i++) {
        alike = ef_ground_burns_alike(&cells[i], &cells[0]);
        level = level && cells[i].elevation_m == cells[0].elevation_m;
    }
    bool single = alike && level;
    ef_block *loaded = calloc(1, sizeof *loaded + sizeof *cells * (single ? 1 : EF_BLOCK_CELLS));
    if (loaded == NULL) {
        return ef_out_of_memory(error);
    }
    loaded->single = single;
    if (!fill_block(self, loaded, window, cells, error)) {
        free(loaded);
        return false;
    }
    loaded->alike = alike && loaded->fuels[0] != EF_NO_FUEL;
    lay_barriers(self, loaded, window);
    self->blocks[block] = loaded;
    return true;
}

static ef_marks *marks_to_change(ef_terrain *self, uint32_t place) {
    ef_spot spot = ef_terrain_spot(self, place);
    ef_block *block = self->blocks[spot.block];
    if (block->marks == NULL) {
        block->marks = calloc(EF_BLOCK_CELLS, sizeof *block->marks);
        if (block->marks == NULL) {
            return NULL;
        }
    }
    if (block->marks[spot.within] == 0) {
        ef_marks none = {.cleared_s = INFINITY};
        for (size_t i = 0; i < EF_ROLE_COUNT; i++) {
            none.put_out_s[i] = INFINITY;
        }
        if (!EF_PUSH(self->marks, none)) {
            return NULL;
        }
        block->marks[spot.within] = (uint32_t)self->marks.count;
    }
    return ef_terrain_marks(self, place);
}

bool ef_terrain_clear(ef_terrain *self, uint32_t place, double time_s) {
    ef_marks *marks = marks_to_change(self, place);
    if (marks != NULL) {
        marks->cleared_s = fmin(marks->cleared_s, time_s);
    }
    return marks != NULL;
}

bool ef_terrain_put_out(ef_terrain *self, uint32_t place, size_t front, double time_s) {
    ef_marks *marks = marks_to_change(self, place);
    if (marks != NULL) {
        marks->put_out_s[front] = fmin(marks->put_out_s[front], time_s);
    }
    return marks != NULL;
}

bool ef_terrain_wet(ef_terrain *self, uint32_t place, ef_wetting wetting) {
    ef_marks *marks = marks_to_change(self, place);
    if (marks == NULL) {
        return false;
    }
    wetting.earlier = marks->wetting;
    if (!EF_PUSH(self->wettings, wetting)) {
        return false;
    }
    marks->wetting = (uint32_t)self->wettings.count;
    return true;
}

ef_wetness ef_terrain_wetness(const ef_terrain *self, uint32_t place, double time_s) {
    ef_wetness wetness = {.until_s = INFINITY};
    for (uint32_t number = ef_terrain_marks(self, place)->wetting; number != 0;) {
        const ef_wetting *wetting = &self->wettings.items[number - 1];
        if (time_s < wetting->from_s) {
            wetness.until_s = fmin(wetness.until_s, wetting->from_s);
        } else if (time_s < wetting->until_s) {
            wetness.wet = true;
            wetness.holds_kw_m = fmax(wetness.holds_kw_m, wetting->holds_kw_m);
            wetness.until_s = fmin(wetness.until_s, wetting->until_s);
        }
        number = wetting->earlier;
    }
    return wetness;
}
