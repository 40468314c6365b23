/* Generated hills: what grows on the relief, and what is built on it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/geo/noise.h"
#include "lib/geo/relief.h"
#include "lib/geo/source.h"

/* Raise this when the same settings give other cells, so that hosts that differ are told so. */
static const double hills_version = 1.0;

/* Scott and Burgan's fuel models. */
enum {
    URBAN = 91,
    WATER = 98,
    ROCK = 99,
    SPARSE_GRASS = 101,
    GRASS = 102,
    MEADOW = 104,
    LOW_GRASS_SHRUB = 121,
    GRASS_SHRUB = 122,
    SHRUB = 142,
    CHAPARRAL = 145,
    OPEN_TIMBER = 161,
    DENSE_TIMBER = 165,
    CONIFER_LITTER = 183,
    BROADLEAF_LITTER = 186,
    PINE_LITTER = 188,
};

/* Keys of random fields, apart from the relief's. */
enum {
    STANDS = 50,
    SPECKS,
    HOUSES,
};

typedef struct {
    ef_relief relief;
    EF_LIST(ef_landform) forms; /* three rows of the window in hand, with a border */
    EF_LIST(double) elevations_m;
    ef_window in_hand; /* the last row read, which the middle one of those three is */
} hills;

/* A cell, and what decides its cover. */
typedef struct {
    const ef_relief *relief;
    double x_m;
    double y_m;
    double cell_m;
    ef_landform form;
    ef_gradient gradient;
} site;

/* From dry to damp. Each has two fuels, which alternate in patches. */
static const struct {
    double up_to_dampness;
    int32_t fuels[2];
    float canopy_cover;
    float canopy_height_m;
} communities[] = {
    {-0.62, {GRASS, SPARSE_GRASS}, 0.0F, 0.0F},
    {-0.30, {GRASS, LOW_GRASS_SHRUB}, 0.0F, 0.0F},
    {-0.02, {GRASS_SHRUB, GRASS_SHRUB}, 0.0F, 0.0F},
    {0.22, {CHAPARRAL, SHRUB}, 0.0F, 0.0F},
    {0.45, {PINE_LITTER, OPEN_TIMBER}, 0.35F, 16.0F},
    {INFINITY, {DENSE_TIMBER, CONIFER_LITTER}, 0.62F, 25.0F},
};

typedef double (*course)(const ef_relief *relief, ef_valley_place place);

/* Whether a course passes between the cell's corners. Such cells join edge to edge. */
static bool crosses(const site *at, course from_course_m) {
    int on_left = 0;
    for (int corner = 0; corner < 4; corner++) {
        double x_m = at->x_m + (corner % 2 == 0 ? -0.5 : 0.5) * at->cell_m;
        double y_m = at->y_m + (corner < 2 ? -0.5 : 0.5) * at->cell_m;
        on_left += from_course_m(at->relief, ef_relief_place(at->relief, x_m, y_m)) > 0.0;
    }
    return on_left % 4 != 0;
}

static double field(const site *at, uint64_t key, double size_m, int octaves) {
    return ef_noise_fractal(at->relief->key + key, at->x_m / size_m, at->y_m / size_m, octaves);
}

static const double village_along_m = 1500.0;

static bool in_village(const site *at) {
    const double plot_m = 30.0;
    double along = (at->form.place.along_m - village_along_m) / 380.0;
    double across = (ef_relief_from_road_m(at->relief, at->form.place) - 20.0) / 190.0;
    double density = 0.95 * (1.0 - along * along - across * across);
    return density > ef_noise_white(at->relief->key + HOUSES, (int64_t)floor(at->x_m / plot_m),
                                    (int64_t)floor(at->y_m / plot_m));
}

/* Covers a cell of the valley's floor; false if it is left to the hills' vegetation. */
static bool cover_valley(const site *at, double stand, ef_ground *ground) {
    const double valley_m = 700.0;
    if (fabs(at->form.place.across_m) > valley_m + 2.0 * at->cell_m) {
        return false;
    }
    double from_river_m = fabs(ef_relief_from_river_m(at->relief, at->form.place));
    if (from_river_m < 14.0 || crosses(at, ef_relief_from_river_m)) {
        ground->fuel = WATER;
    } else if (crosses(at, ef_relief_from_road_m) || in_village(at) ||
               fabs(ef_relief_from_road_m(at->relief, at->form.place)) < 4.0) {
        ground->fuel = URBAN;
    } else if (from_river_m < 75.0 + 70.0 * stand) {
        ground->fuel = BROADLEAF_LITTER;
        ground->canopy_cover = 0.55F;
        ground->canopy_height_m = 18.0F;
    } else if (at->form.above_river_m < 9.0 + 8.0 * stand) {
        ground->fuel = stand > 0.1 ? MEADOW : GRASS;
    } else {
        return false;
    }
    return true;
}

static void cover(const site *at, ef_ground *ground) {
    double stand = field(at, STANDS, 520.0, 2);
    if (cover_valley(at, stand, ground)) {
        return;
    }
    double speck = field(at, SPECKS, 110.0, 1);
    double exposure =
        ground->slope_deg / 40.0 + 0.5 * at->form.rib + at->form.above_river_m / 1100.0;
    if (exposure + 0.22 * speck - 0.25 * stand > 1.26) {
        ground->fuel = ROCK;
        return;
    }
    /* Slopes that face north and east are shaded; gullies gather water; heights get more rain. */
    double shade = -1.05 * at->gradient.north - 0.4 * at->gradient.east;
    double dampness = shade - 0.36 * at->form.rib + at->form.above_river_m / 800.0 - 0.22 +
                      0.34 * at->form.rain + 0.11 * speck;
    size_t kind = 0;
    while (dampness > communities[kind].up_to_dampness) {
        kind++;
    }
    float vigour = (float)(1.0 + 0.2 * stand + 0.12 * speck);
    ground->fuel = communities[kind].fuels[stand + 0.2 * speck > 0.2];
    ground->canopy_cover = communities[kind].canopy_cover * vigour;
    ground->canopy_height_m = communities[kind].canopy_height_m * vigour;
}

static site site_of(const ef_landscape *self, int32_t column, int32_t row) {
    const ef_grid *grid = &self->grid;
    return (site){.relief = &((const hills *)self->state)->relief,
                  .x_m = (column + 0.5 - grid->columns / 2.0) * grid->cell_m,
                  .y_m = (grid->rows / 2.0 - row - 0.5) * grid->cell_m,
                  .cell_m = grid->cell_m};
}

/* Moves the three rows in hand south, so that the last is `row`. */
static void advance(ef_landscape *self, int32_t first_column, size_t stride, int32_t row) {
    hills *state = self->state;
    ef_landform *forms = state->forms.items;
    double *elevations_m = state->elevations_m.items;
    memmove(forms, forms + stride, 2 * stride * sizeof *forms);
    memmove(elevations_m, elevations_m + stride, 2 * stride * sizeof *elevations_m);
    for (size_t i = 0; i < stride; i++) {
        site at = site_of(self, first_column + (int32_t)i, row);
        forms[2 * stride + i] = ef_relief_at(&state->relief, at.x_m, at.y_m);
        elevations_m[2 * stride + i] = forms[2 * stride + i].elevation_m;
    }
}

static bool read_hills(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error) {
    hills *state = self->state;
    size_t stride = (size_t)window.columns + 2;
    if (!EF_RESERVE(state->forms, 3 * stride) || !EF_RESERVE(state->elevations_m, 3 * stride)) {
        return ef_out_of_memory(error);
    }
    /* Rows that are read one by one, or every other one, share their neighbours. */
    bool same_columns =
        window.column == state->in_hand.column && window.columns == state->in_hand.columns;
    int32_t ahead = same_columns ? window.row - state->in_hand.row : 0;
    if (ahead != 1 && ahead != 2) {
        advance(self, window.column - 1, stride, window.row - 1);
    }
    if (ahead != 1) {
        advance(self, window.column - 1, stride, window.row);
    }
    state->in_hand = (ef_window){window.column, window.row + window.rows - 1, window.columns, 1};
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        advance(self, window.column - 1, stride, row + 1);
        for (int32_t i = 0; i < window.columns; i++, cells++) {
            size_t middle = stride + 1 + (size_t)i;
            site at = site_of(self, window.column + i, row);
            at.form = state->forms.items[middle];
            at.gradient = ef_gradient_at(state->elevations_m.items + middle, stride, at.cell_m);
            *cells = (ef_ground){.elevation_m = (float)at.form.elevation_m};
            ef_ground_tilt(cells, at.gradient);
            cover(&at, cells);
        }
    }
    return true;
}

static bool sum_hills(const ef_landscape *self, uint32_t *checksum, ef_error *error) {
    (void)error;
    uint64_t key = ((const hills *)self->state)->relief.key;
    const double numbers[] = {hills_version, (double)(key >> 32U), (double)(uint32_t)key};
    ef_checksum_numbers(checksum, numbers, EF_COUNT(numbers));
    return true;
}

static void free_hills(void *pointer) {
    hills *state = pointer;
    free(state->forms.items);
    free(state->elevations_m.items);
    free(state);
}

static void describe(ef_landscape *self, const ef_relief *relief, json_int_t seed) {
    ef_valley_place village = {village_along_m, 0.0};
    village.across_m = -ef_relief_from_road_m(relief, village);
    double x_m = 0.0;
    double y_m = 0.0;
    ef_relief_position(relief, village, &x_m, &y_m);
    x_m += self->grid.columns * self->grid.cell_m / 2.0;
    y_m += self->grid.rows * self->grid.cell_m / 2.0;
    ef_buffer_print(&self->description, "hills generated from seed %lld, with no projection\n",
                    seed);
    uint32_t cell = 0;
    if (ef_grid_cell_at(&self->grid, x_m, y_m, &cell)) {
        ef_buffer_print(&self->description, "village: at x %.0f, y %.0f\n", x_m, y_m);
    }
}

bool ef_hills_open(ef_landscape *self, json_t *settings, ef_error *error) {
    const char *kind = "";
    double columns = 0.0;
    double rows = 0.0;
    double cell_m = 0.0;
    json_int_t seed = 1;
    if (!ef_landscape_unpack(settings, error, "{s:s, s:F, s:F, s:F, s?I !}", "generate", &kind,
                             "columns", &columns, "rows", &rows, "cell_m", &cell_m, "seed",
                             &seed)) {
        return false;
    }
    if (strcmp(kind, "hills") != 0) {
        return ef_bad_input(error, "landscape: cannot generate \"%s\"; only \"hills\"", kind);
    }
    hills *state = calloc(1, sizeof *state);
    if (state == NULL) {
        return ef_out_of_memory(error);
    }
    *self =
        (ef_landscape){.state = state, .read = read_hills, .sum = sum_hills, .free = free_hills};
    if (!ef_landscape_set_size(self, columns, rows, cell_m, error)) {
        ef_error_prefix(error, "landscape");
        return false;
    }
    ef_relief_init(&state->relief, (uint64_t)seed, rows * cell_m);
    describe(self, &state->relief, seed);
    return true;
}
