#include <cpl_conv.h>
#include <math.h>

#include "lib/geo/guard.h"
#include "lib/geo/rasters.h"

enum {
    MOST_CELLS_AT_ONCE = 1 << 18,
    LEAST_SAMPLE_STEP = 4,
    MOST_SAMPLES = 1 << 16,
    NEARLY_FLAT_DEG = 5 /* LANDFIRE gives no aspect to slopes of up to 2 degrees */
};

/* A window's values: a plane for each theme, with a border of one cell for the elevation. */
typedef struct {
    ef_rasters *rasters;
    double *planes[EF_THEME_COUNT];
    size_t stride;
    double cell_m;
    int32_t sample_mask;
} sheet;

/* The audit sees one cell in this many, each way: a power of 2. */
static int32_t sample_step(const ef_grid *grid) {
    int32_t step = LEAST_SAMPLE_STEP;
    while ((double)grid->columns * grid->rows / step / step > MOST_SAMPLES) {
        step *= 2;
    }
    return step;
}

static bool is_sampled(const sheet *self, int32_t row, int32_t column) {
    return ((row | column) & self->sample_mask) == 0;
}

static ef_window with_border(ef_window window, const ef_grid *grid) {
    int32_t west = window.column > 0;
    int32_t north = window.row > 0;
    int32_t east = window.column + window.columns < grid->columns;
    int32_t south = window.row + window.rows < grid->rows;
    return (ef_window){window.column - west, window.row - north, window.columns + west + east,
                       window.rows + north + south};
}

static bool load(sheet *self, const ef_grid *grid, ef_window window, ef_error *error) {
    ef_rasters *rasters = self->rasters;
    self->stride = (size_t)window.columns + 2;
    size_t size = self->stride * ((size_t)window.rows + 2);
    if (!EF_RESERVE(rasters->values, size * EF_THEME_COUNT)) {
        return ef_out_of_memory(error);
    }
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        const ef_layer *layer = &rasters->layers[theme];
        double *plane = rasters->values.items + size * theme;
        self->planes[theme] = plane + self->stride + 1;
        for (size_t i = 0; (layer->band == NULL || theme == EF_ELEVATION) && i < size; i++) {
            plane[i] = NAN;
        }
        ef_window part = theme == EF_ELEVATION ? with_border(window, grid) : window;
        double *first = self->planes[theme] - (size_t)(window.row - part.row) * self->stride -
                        (window.column - part.column);
        ef_warp *warp = rasters->warps[theme];
        if (layer->band != NULL &&
            !(warp != NULL ? ef_warp_read(warp, part, first, self->stride, error)
                           : ef_layer_read(layer, part, first, self->stride, error))) {
            return false;
        }
    }
    return true;
}

static ef_gradient gradient_at(const sheet *self, size_t at) {
    return ef_gradient_at(self->planes[EF_ELEVATION] + at, self->stride, self->cell_m);
}

/* Sets the slope and the aspect. Returns the theme that it lacked, or EF_THEME_COUNT. */
static ef_theme tilt(const sheet *self, size_t at, ef_ground *ground) {
    double slope_deg = self->planes[EF_SLOPE][at];
    double aspect_deg = self->planes[EF_ASPECT][at];
    if (aspect_deg == EF_FLAT && slope_deg > NEARLY_FLAT_DEG) {
        aspect_deg = NAN;
    }
    if (slope_deg == 0.0 || aspect_deg == EF_FLAT) {
        return EF_THEME_COUNT;
    }
    if (isnan(slope_deg) || isnan(aspect_deg)) {
        if (isnan(self->planes[EF_ELEVATION][at])) {
            return isnan(slope_deg) ? EF_SLOPE : EF_ASPECT;
        }
        ef_ground_tilt(ground, gradient_at(self, at));
        if (ground->slope_deg == 0.0F) {
            return EF_THEME_COUNT;
        }
    }
    if (!isnan(slope_deg)) {
        ground->slope_deg = (float)(slope_deg < EF_STEEPEST_DEG ? slope_deg : EF_STEEPEST_DEG);
    }
    if (!isnan(aspect_deg)) {
        ground->aspect_deg = (float)aspect_deg;
    }
    return EF_THEME_COUNT;
}

/* Sets the canopy. Returns the theme that it lacked, or EF_THEME_COUNT. */
static ef_theme shade(const sheet *self, size_t at, ef_ground *ground) {
    double cover = self->planes[EF_COVER][at];
    double height_m = self->planes[EF_HEIGHT][at];
    if (isnan(cover)) {
        return EF_COVER;
    }
    if (self->rasters->layers[EF_HEIGHT].band == NULL) {
        height_m = cover > 0.0 ? EF_USUAL_CANOPY_M : 0.0;
    }
    if (isnan(height_m)) {
        return cover > 0.0 ? EF_HEIGHT : EF_THEME_COUNT;
    }
    ground->canopy_cover = (float)cover;
    ground->canopy_height_m = (float)height_m;
    return EF_THEME_COUNT;
}

static bool may_burn(int32_t fuel) {
    return fuel != EF_FUEL_NODATA && (fuel < 91 || fuel > 99);
}

static ef_ground make_cell(const sheet *self, size_t at, int32_t row, int32_t column) {
    ef_rasters *rasters = self->rasters;
    double fuel = self->planes[EF_FUEL][at];
    double elevation_m = self->planes[EF_ELEVATION][at];
    bool has_elevation = !isnan(elevation_m);
    ef_ground ground = {.fuel = isnan(fuel) ? EF_FUEL_NODATA : (int32_t)fuel,
                        .elevation_m = has_elevation ? (float)elevation_m : 0.0F};
    ef_theme no_tilt = tilt(self, at, &ground);
    ef_theme no_shade = shade(self, at, &ground);
    if (!may_burn(ground.fuel)) {
        return ground;
    }
    const ef_theme lacks[] = {has_elevation ? EF_THEME_COUNT : EF_ELEVATION, no_tilt, no_shade};
    for (size_t i = 0; i < EF_COUNT(lacks); i++) {
        if (lacks[i] != EF_THEME_COUNT && rasters->layers[lacks[i]].band != NULL) {
            ef_audit_gap(&rasters->audit, lacks[i], row, column);
        }
    }
    if (is_sampled(self, row, column)) {
        ef_gradient gradient = gradient_at(self, at);
        ef_audit_sample(&rasters->audit, &ground, has_elevation ? &gradient : NULL);
    }
    return ground;
}

static void make_cells(const sheet *self, ef_window window, ef_ground *cells) {
    for (int32_t row = 0; row < window.rows; row++) {
        for (int32_t column = 0; column < window.columns; column++) {
            *cells++ = make_cell(self, (size_t)row * self->stride + (size_t)column,
                                 window.row + row, window.column + column);
        }
    }
}

/* Whether a cell may be the first to lack a layer. */
static bool may_show_gap(const sheet *self, const ef_theme *watched, size_t count, size_t at) {
    bool lacks = false;
    for (size_t i = 0; i < count; i++) {
        double value = self->planes[watched[i]][at];
        lacks |= !(value >= 0.0);
    }
    return lacks;
}

/* Makes only the cells that the audit needs. */
static void take_fuels(const sheet *self, ef_window window, int32_t *fuels) {
    ef_theme watched[EF_THEME_COUNT];
    size_t count = 0;
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        if (theme != EF_FUEL && self->rasters->layers[theme].band != NULL &&
            !self->rasters->audit.gaps[theme].found) {
            watched[count++] = theme;
        }
    }
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        size_t at = (size_t)(row - window.row) * self->stride;
        for (int32_t column = window.column; column < window.column + window.columns;
             column++, at++) {
            double fuel = self->planes[EF_FUEL][at];
            *fuels++ = isnan(fuel) ? EF_FUEL_NODATA : (int32_t)fuel;
            if (!isnan(fuel) &&
                (is_sampled(self, row, column) || may_show_gap(self, watched, count, at))) {
                make_cell(self, at, row, column);
            }
        }
    }
}

/* Fills one of `cells` and `fuels`. */
static bool read_window(ef_landscape *self, ef_window window, ef_ground *cells, int32_t *fuels,
                        ef_error *error) {
    const ef_rasters *rasters = self->state;
    sheet values = {.rasters = self->state,
                    .cell_m = self->grid.cell_m,
                    .sample_mask = sample_step(&self->grid) - 1};
    int32_t most_rows = MOST_CELLS_AT_ONCE / window.columns + 1;
    bool ok = true;
    ef_gdal_enter();
    if (rasters->is_wide_lcp) {
        CPLSetThreadLocalConfigOption("GDAL_ONE_BIG_READ", "YES");
    }
    for (int32_t done = 0; ok && done < window.rows; done += most_rows) {
        ef_window part = {window.column, window.row + done, window.columns,
                          window.rows - done < most_rows ? window.rows - done : most_rows};
        size_t first = (size_t)done * (size_t)window.columns;
        ok = load(&values, &self->grid, part, error);
        if (ok && cells != NULL) {
            make_cells(&values, part, cells + first);
        } else if (ok && fuels != NULL) {
            take_fuels(&values, part, fuels + first);
        }
    }
    if (rasters->is_wide_lcp) {
        CPLSetThreadLocalConfigOption("GDAL_ONE_BIG_READ", NULL);
    }
    ef_gdal_leave();
    if (self->warnings.text != NULL) {
        self->warnings.length = rasters->opening_warnings_length;
        self->warnings.text[self->warnings.length] = '\0';
    }
    ef_audit_report(&rasters->audit, rasters->layers, &self->warnings);
    return ok;
}

bool ef_rasters_read(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error) {
    return read_window(self, window, cells, NULL, error);
}

/* The bytes of GDAL's cache with which a pass in strips decodes each block once. A warped layer or
 * a mosaic reads blocks that are not its own, and gets all that there is. */
static double cache_for_strips(const ef_rasters *rasters, ef_window strip) {
    double size = 1 << 22;
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        GDALDatasetH dataset = rasters->datasets[theme];
        if (dataset == NULL) {
            continue;
        }
        if (rasters->warps[theme] != NULL ||
            EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "VRT")) {
            return INFINITY;
        }
        GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
        int columns = 0;
        int rows = 0;
        GDALGetBlockSize(band, &columns, &rows);
        size += 2.0 * (rows + strip.rows) * (strip.columns + 2.0 * columns) *
                GDALGetRasterCount(dataset) * GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band));
    }
    return size;
}

static bool read_strip(ef_landscape *self, ef_window window, ef_ground *cells, int32_t *fuels,
                       ef_error *error) {
    GIntBig usual = GDALGetCacheMax64();
    GDALSetCacheMax64((GIntBig)fmin(cache_for_strips(self->state, window), (double)usual));
    bool ok = read_window(self, window, cells, fuels, error);
    GDALSetCacheMax64(usual);
    return ok;
}

bool ef_rasters_scan(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error) {
    return read_strip(self, window, cells, NULL, error);
}

bool ef_rasters_check(ef_landscape *self, ef_window window, int32_t *fuels, ef_error *error) {
    return read_strip(self, window, NULL, fuels, error);
}
