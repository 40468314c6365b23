/* Relief and fuels under the fire. Only what is sampled is read. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "emberfed/fuel.h"
#include "lib/report/parts.h"

typedef struct {
    int32_t first;
    int32_t last;
    const char *name;
    uint32_t colour;
} fuel_group;

/* Pale, so that the fire stands out. The last takes every other code. */
static const fuel_group groups[] = {
    {0, 0, "No data", 0xF4F4F4},
    {1, 3, "Grass", 0xECE6B4},
    {4, 7, "Shrub", 0xCDBB94},
    {8, 9, "Timber litter", 0xA9C7A4},
    {10, 10, "Timber understory", 0x7FA88C},
    {11, 13, "Slash", 0xB79FB0},
    {91, 91, "Built up or road", 0x8C8C94},
    {93, 93, "Farmland", 0xF3F0DF},
    {98, 98, "Water", 0x7FB8E0},
    {92, 99, "Bare or snow", 0xDEDEDE},
    {101, 109, "Grass", 0xECE6B4},
    {121, 124, "Grass and shrub", 0xD3D79E},
    {141, 149, "Shrub", 0xCDBB94},
    {161, 165, "Timber understory", 0x7FA88C},
    {181, 189, "Timber litter", 0xA9C7A4},
    {201, 204, "Slash", 0xB79FB0},
    {0, 0, "Custom fuel", 0xBFD0C8},
};

static const fuel_group *group_of(int32_t number) {
    size_t i = 0;
    while (i + 1 < EF_COUNT(groups) && (number < groups[i].first || number > groups[i].last)) {
        i++;
    }
    return &groups[i];
}

uint32_t ef_fuel_colour(int32_t number) {
    return group_of(number)->colour;
}

static bool list_fuel(json_t *fuels, int32_t number) {
    char key[sizeof "-2147483648"];
    snprintf(key, sizeof key, "%d", number);
    if (json_object_get(fuels, key) != NULL) {
        return true;
    }
    const ef_fuel_model *model = ef_fuel_standard(number);
    const fuel_group *group = group_of(number);
    return json_object_set_new(fuels, key,
                               json_pack("{ss? ss si sb}", "name",
                                         model ? model->name : ef_fuel_unburnable(number), "group",
                                         group->name, "colour", (int)group->colour, "burns",
                                         ef_fuel_unburnable(number) == NULL)) == 0;
}

/* Lit from the north-west, 45 degrees up. */
static int32_t shade_of(const ef_ground *cell) {
    if (cell->slope_deg == 0.0F) {
        return EF_FLAT_SHADE;
    }
    const float rad_per_deg = (float)EF_RAD_PER_DEG;
    float slope = cell->slope_deg * rad_per_deg;
    float light = cosf(slope) + sinf(slope) * cosf((cell->aspect_deg - 315.0F) * rad_per_deg);
    return light > 0.0F ? (int32_t)(light * EF_FLAT_SHADE) : 0;
}

/* Fills in at least the sampled cells of a row of the window. A file is best read a row at a time.
 * Generated ground costs by the cell, and a cell alone as much as three in a row. */
static bool read_row(const ef_page *self, const ef_page_ground *ground, int32_t row,
                     ef_ground *cells, ef_error *error) {
    ef_window strip = {self->window.column, row, self->window.columns, 1};
    if (self->step < 3 || json_object_get(ground->settings, "generate") == NULL) {
        return ground->on_main_thread ? ef_landscape_scan(ground->opened, strip, cells, error)
                                      : ef_landscape_read(ground->opened, strip, cells, error);
    }
    bool ok = true;
    for (int32_t i = 0; ok && i < self->columns; i++) {
        ef_window cell = {ef_page_column(self, i), row, 1, 1};
        ok = ef_landscape_read(ground->opened, cell, cells + (cell.column - strip.column), error);
    }
    return ok;
}

static bool read_rows(ef_page *self, const ef_page_ground *ground, ef_ground *cells,
                      ef_error *error) {
    json_t *fuels = json_object();
    if (!ef_page_put(self, "fuels", fuels, error)) {
        return false;
    }
    int32_t *fuel = self->layers[EF_PAGE_FUEL];
    size_t at = 0;
    for (int32_t row = 0; row < self->rows; row++) {
        if (ground->on_row != NULL) {
            ground->on_row(ground->data);
        }
        if (!read_row(self, ground, ef_page_row(self, row), cells, error)) {
            return false;
        }
        for (int32_t column = 0; column < self->columns; column++, at++) {
            const ef_ground *cell = &cells[ef_page_column(self, column) - self->window.column];
            fuel[at] = cell->fuel;
            self->layers[EF_PAGE_SHADE][at] = shade_of(cell);
            if ((at == 0 || fuel[at] != fuel[at - 1]) && !list_fuel(fuels, fuel[at])) {
                return ef_out_of_memory(error);
            }
        }
    }
    return true;
}

static bool open_ground(ef_page_ground *ground, const ef_grid *wanted, ef_error *error) {
    if (ground->settings == NULL) {
        return ef_fail(error, "the recorder was given no landscape");
    }
    if (ground->opened == NULL) {
        ground->opened = ef_landscape_open(ground->settings, error);
    }
    if (ground->opened == NULL) {
        return false;
    }
    const ef_grid *grid = ef_landscape_grid(ground->opened);
    double apart_m = hypot(grid->west_m - wanted->west_m, grid->north_m - wanted->north_m) +
                     fabs(grid->cell_m - wanted->cell_m) * grid->columns;
    return (grid->columns == wanted->columns && grid->rows == wanted->rows &&
            apart_m < 0.01 * grid->cell_m) ||
           ef_fail(error, "the landscape on the recorder's host has another grid");
}

bool ef_page_add_ground(ef_page *self, ef_page_ground *ground, ef_error *error) {
    size_t count = (size_t)self->columns * (size_t)self->rows;
    self->layers[EF_PAGE_FUEL] = calloc(count, sizeof(int32_t));
    self->layers[EF_PAGE_SHADE] = calloc(count, sizeof(int32_t));
    ef_ground *cells = calloc((size_t)self->window.columns, sizeof *cells);
    ef_error cause = {0};
    bool drawn = ((cells && self->layers[EF_PAGE_FUEL] && self->layers[EF_PAGE_SHADE]) ||
                  ef_out_of_memory(&cause)) &&
                 open_ground(ground, &self->grid, &cause) && read_rows(self, ground, cells, &cause);
    free(cells);
    if (drawn) {
        return true;
    }
    free(self->layers[EF_PAGE_FUEL]);
    free(self->layers[EF_PAGE_SHADE]);
    self->layers[EF_PAGE_FUEL] = self->layers[EF_PAGE_SHADE] = NULL;
    json_t *why = json_string(cause.message);
    return ef_page_put(self, "no_ground", why ? why : json_string("it cannot be read"), error);
}
