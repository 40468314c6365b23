#include "lib/geo/warp.h"

#include <cpl_string.h>
#include <gdal_alg.h>
#include <gdalwarper.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/geo/guard.h"
#include "lib/geo/terrain.h"

enum {
    LARGEST_SIDE = 64,       /* of a block of the grid */
    MOST_SOURCE_SIDE = 1024, /* about the most of the raster's cells along it */
    KEPT_ROWS = 2,           /* of blocks: enough for a pass in strips to warp each once */
};

static const double much_finer = 1.5;
static const double most_error_cells = 0.01; /* of a place, between those projected exactly */
static const double most_source_cells = 16.0 * MOST_SOURCE_SIDE * MOST_SOURCE_SIDE;

typedef struct {
    int32_t row; /* among blocks */
    double *values;
} block;

struct ef_warp {
    const ef_alignment *alignment;
    GDALResampleAlg method;
    bool is_direction;
    ef_cell_reader *read;
    void *source;

    int32_t side;
    int32_t columns; /* of blocks */
    block *blocks;

    ef_window from; /* the raster's cells under the block in hand */
    ef_window to;
    EF_LIST(double) planes; /* theirs, then the block's */
};

static GDALResampleAlg choose_method(const ef_alignment *alignment, ef_warp_rule rule) {
    if (alignment->fineness >= much_finer) {
        return rule.blends_finer ? GRA_Average : GRA_NearestNeighbour;
    }
    return rule.blends_others && !alignment->is_cell_for_cell ? GRA_Bilinear : GRA_NearestNeighbour;
}

ef_warp *ef_warp_new(const ef_alignment *alignment, ef_warp_rule rule, ef_cell_reader *read,
                     void *source, ef_error *error) {
    int32_t side = (int32_t)fmax(fmin(MOST_SOURCE_SIDE / alignment->fineness, LARGEST_SIDE), 1.0);
    int32_t columns = (alignment->grid.columns + side - 1) / side;
    ef_warp *self = malloc(sizeof *self);
    block *blocks = calloc((size_t)columns * KEPT_ROWS, sizeof *blocks);
    if (self == NULL || blocks == NULL) {
        free(self);
        free(blocks);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    *self = (ef_warp){.alignment = alignment,
                      .method = choose_method(alignment, rule),
                      .is_direction = rule.is_direction,
                      .read = read,
                      .source = source,
                      .side = side,
                      .columns = columns,
                      .blocks = blocks};
    return self;
}

void ef_warp_free(ef_warp *self) {
    if (self == NULL) {
        return;
    }
    for (int32_t i = 0; i < self->columns * KEPT_ROWS; i++) {
        free(self->blocks[i].values);
    }
    free(self->blocks);
    free(self->planes.items);
    free(self);
}

static size_t cells_in(ef_window window) {
    return (size_t)window.columns * (size_t)window.rows;
}

/* A GDALTransformerFunc between the two windows in hand. */
static int transform(void *context, int to_raster, int count, double *x, double *y,
                     double *z, /* NOLINT(readability-non-const-parameter): GDAL's type */
                     int *succeeded) {
    (void)z;
    const ef_warp *self = context;
    ef_window from = to_raster ? self->to : self->from;
    ef_window to = to_raster ? self->from : self->to;
    for (int i = 0; i < count; i++) {
        x[i] += from.column;
        y[i] += from.row;
        succeeded[i] = to_raster ? ef_alignment_to_raster(self->alignment, &x[i], &y[i])
                                 : ef_alignment_to_grid(self->alignment, &x[i], &y[i]);
        x[i] -= to.column;
        y[i] -= to.row;
    }
    return TRUE;
}

/* A dataset over planes of values, which stay the caller's. */
static GDALDatasetH dataset_over(const double *planes, ef_window window, int count) {
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("MEM"), "", window.columns, window.rows,
                                      0, GDT_Float64, NULL);
    for (int i = 0; dataset != NULL && i < count; i++) {
        char option[64];
        snprintf(option, sizeof option, "DATAPOINTER=%p",
                 (const void *)(planes + (size_t)i * cells_in(window)));
        GDALAddBand(dataset, GDT_Float64, (char *[]){option, NULL});
    }
    return dataset;
}

static bool run_warper(ef_warp *self, const double *from, double *to, int count, ef_error *error) {
    GDALWarpOptions *options = GDALCreateWarpOptions();
    options->hSrcDS = dataset_over(from, self->from, count);
    options->hDstDS = dataset_over(to, self->to, count);
    options->eResampleAlg = self->method;
    options->eWorkingDataType = GDT_Float64;
    options->pfnTransformer = GDALApproxTransform;
    options->pTransformerArg = GDALCreateApproxTransformer(transform, self, most_error_cells);
    GDALWarpInitDefaultBandMapping(options, count);
    GDALWarpInitSrcNoDataReal(options, NAN);
    /* Left to itself, it would judge the scale by the windows, which differ from block to block. */
    const char *scale =
        self->method == GRA_Average ? CPLSPrintf("%g", 1.0 / self->alignment->fineness) : "1";
    options->papszWarpOptions =
        CSLSetNameValue(CSLSetNameValue(NULL, "XSCALE", scale), "YSCALE", scale);
    options->papszWarpOptions = CSLSetNameValue(options->papszWarpOptions, "NUM_THREADS", "1");
    GDALWarpOperationH operation = GDALCreateWarpOperation(options);
    bool ok =
        (operation != NULL &&
         GDALWarpRegionToBuffer(operation, 0, 0, self->to.columns, self->to.rows, to, GDT_Float64,
                                0, 0, self->from.columns, self->from.rows) == CE_None) ||
        ef_fail(error, "cannot resample a raster: %s", ef_gdal_cause());
    GDALDestroyWarpOperation(operation);
    GDALDestroyApproxTransformer(options->pTransformerArg);
    GDALClose(options->hSrcDS);
    GDALClose(options->hDstDS);
    GDALDestroyWarpOptions(options);
    return ok;
}

/* Turns a plane of directions into one of eastings, with one of northings after it. */
static void split_directions(double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        double angle_rad = values[i] * EF_RAD_PER_DEG;
        values[i] = angle_rad < 0.0 ? 0.0 : sin(angle_rad);
        values[count + i] = angle_rad < 0.0 ? 0.0 : cos(angle_rad);
    }
}

static void join_directions(double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        double east = values[i];
        double north = values[count + i];
        if (!isnan(east)) {
            values[i] = fabs(east) + fabs(north) < 1e-12
                            ? -1.0
                            : ef_compass_deg(atan2(east, north) / EF_RAD_PER_DEG);
        }
    }
}

static void turn_directions(const ef_warp *self, double *values) {
    double turn_deg =
        ef_alignment_north_deg(self->alignment, self->to.column + self->to.columns / 2.0,
                               self->to.row + self->to.rows / 2.0);
    for (size_t i = 0; i < cells_in(self->to); i++) {
        values[i] = values[i] >= 0.0 ? ef_compass_deg(values[i] + turn_deg) : values[i];
    }
}

static bool warp_block(ef_warp *self, double *values, ef_error *error) {
    self->from = ef_alignment_under(self->alignment, self->to);
    size_t from_count = cells_in(self->from);
    size_t to_count = cells_in(self->to);
    if ((double)from_count > most_source_cells) {
        return ef_bad_input(error, "a raster's projection tears it apart on the landscape; crop it "
                                   "and convert it with gdalwarp");
    }
    size_t planes = self->is_direction && self->method != GRA_NearestNeighbour ? 2 : 1;
    if (!EF_RESERVE(self->planes, planes * (from_count + to_count))) {
        return ef_out_of_memory(error);
    }
    double *from = self->planes.items;
    double *to = from + planes * from_count;
    for (size_t i = 0; i < planes * to_count; i++) {
        to[i] = NAN;
    }
    if (from_count > 0) {
        if (!self->read(self->source, self->from, from, (size_t)self->from.columns, error)) {
            return false;
        }
        if (planes == 2) {
            split_directions(from, from_count);
        }
        if (!run_warper(self, from, to, (int)planes, error)) {
            return false;
        }
    }
    if (planes == 2) {
        join_directions(to, to_count);
    }
    if (self->is_direction) {
        turn_directions(self, to);
    }
    memcpy(values, to, to_count * sizeof *values);
    return true;
}

static int32_t least(int32_t a, int32_t b) {
    return a < b ? a : b;
}

/* The values of a block, whose window it leaves in `to`. */
static const double *find_block(ef_warp *self, int32_t column, int32_t row, ef_error *error) {
    const ef_grid *grid = &self->alignment->grid;
    int32_t side = self->side;
    self->to = (ef_window){column * side, row * side, least(side, grid->columns - column * side),
                           least(side, grid->rows - row * side)};
    block *kept = &self->blocks[row % KEPT_ROWS * self->columns + column];
    if (kept->values != NULL && kept->row == row) {
        return kept->values;
    }
    kept->row = -1;
    if (kept->values == NULL) {
        kept->values = malloc((size_t)side * (size_t)side * sizeof *kept->values);
    }
    if (!(kept->values != NULL ? warp_block(self, kept->values, error) : ef_out_of_memory(error))) {
        return NULL;
    }
    kept->row = row;
    return kept->values;
}

bool ef_warp_read(ef_warp *self, ef_window window, double *values, size_t stride, ef_error *error) {
    int32_t east = window.column + window.columns;
    int32_t south = window.row + window.rows;
    for (int32_t row = window.row, rows = 0; row < south; row += rows) {
        rows = least(south - row, self->side - row % self->side);
        for (int32_t column = window.column, columns = 0; column < east; column += columns) {
            columns = least(east - column, self->side - column % self->side);
            const double *from = find_block(self, column / self->side, row / self->side, error);
            if (from == NULL) {
                return false;
            }
            from += (ptrdiff_t)(row % self->side) * self->to.columns + column % self->side;
            double *to = values + (size_t)(row - window.row) * stride + (column - window.column);
            for (int32_t i = 0; i < rows; i++, from += self->to.columns, to += stride) {
                memcpy(to, from, (size_t)columns * sizeof *to);
            }
        }
    }
    return true;
}
