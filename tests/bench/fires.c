#include "tests/bench/fires.h"

#include <gdal.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "tests/support/support.h"

enum {
    GRASS = 1,
    HOUR_S = 3600,
    BANDS = 8,
    ASPECT_BAND = 2,
    SALMON_COLUMN = 129, /* the ignition that its FARSITE reference has */
    SALMON_ROW = 160,
};

static const char salmon[] = "../shared/landscapes/salmon-id/salmon.lcp";
static const ef_moisture usual_moisture = {6, 7, 8, 60, 90};

static const char *weather_file(const fire *self, const char *folder) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "time,wind_speed,wind_from,dead_1h\n");
    for (int i = 0; i < self->duration_s / self->step_s; i++) {
        const fire_weather *hour = &self->weather[i];
        ef_buffer_print(&text, "%d,%g,%g,%g\n", i * self->step_s, hour->wind_m_s,
                        hour->wind_from_deg, hour->moisture.dead_1h_percent);
    }
    require(!text.failed);
    const char *path = test_write(folder, "weather.csv", text.text);
    free(text.text);
    return path;
}

static void write_scenario(fire *self, const char *doubt) {
    const char *folder = test_folder();
    const char *landscape = self->landscape_file != NULL
                                ? test_format("file = \"%s\";", self->landscape_file)
                                : test_format("columns = %d; rows = %d; cell = %g; fuel = %d;",
                                              self->side, self->side, self->cell_m, GRASS);
    const ef_moisture *moisture = &usual_moisture;
    self->scenario = test_write(
        folder, "bench.cfg",
        test_format("duration = %d;\nlandscape = { %s };\n"
                    "weather = { file = \"%s\"; %s\n"
                    "  moisture = { dead_10h = %g; dead_100h = %g; herb = %g; woody = %g; }; };\n"
                    "ignitions = ( { x = %.1f; y = %.1f; } );\n",
                    self->duration_s, landscape, weather_file(self, folder), doubt,
                    moisture->dead_10h_percent, moisture->dead_100h_percent, moisture->herb_percent,
                    moisture->woody_percent, (self->column + 0.5) * self->cell_m,
                    (self->side - self->row - 0.5) * self->cell_m));
}

static fire light_grass(int side, double wind_m_s) {
    fire self = {.side = side, .cell_m = 10.0, .weather = {{wind_m_s, 250.0, usual_moisture}}};
    const fire_weather *weather = &self.weather[0];
    const ef_fuel_model *model = ef_fuel_standard(GRASS);
    ef_fuel_bed bed = ef_fuel_bed_at(model, &weather->moisture);
    double share = ef_midflame_share(EF_WIND_20FT, model->depth_ft, 0.0, 0.0);
    ef_site site = {share * weather->wind_m_s, weather->wind_from_deg, 0.0, 0.0};
    ef_head_fire head = ef_surface_head(&bed, &site, true);

    /* An ellipse in the middle of the grid, lit at its rear focus. These are in cells. */
    double half_length = side * sqrt(head.length_to_width / (2.0 * EF_PI));
    double to_focus = half_length * sqrt(1.0 - 1.0 / pow(head.length_to_width, 2.0));
    self.column = (int)(side / 2.0 - to_focus * sin(head.heading_deg * EF_RAD_PER_DEG));
    self.row = (int)(side / 2.0 + to_focus * cos(head.heading_deg * EF_RAD_PER_DEG));
    self.duration_s = 60 * (int)ceil((half_length + to_focus) * self.cell_m / head.rate_m_s / 60.0);
    self.step_s = self.duration_s;
    write_scenario(&self, "");
    return self;
}

fire fire_on_grass(int side) {
    return light_grass(side, 4.0);
}

fire fire_in_light_air(int side) {
    return light_grass(side, 1.5);
}

fire fire_on_wider_grass(fire small, int side) {
    small.column += (side - small.side) / 2;
    small.row += (side - small.side) / 2;
    small.side = side;
    write_scenario(&small, "");
    return small;
}

fire fire_with_doubt(fire crisp) {
    write_scenario(&crisp, "uncertainty = { wind_speed = \"20 %\"; wind_from = 15; };");
    return crisp;
}

bool fire_has_real_ground(void) {
    return access(test_source(salmon), R_OK) == 0;
}

/* Where a place falls in a pattern that repeats back and forth, and whether it runs back there. */
static int mirrored(int place, int size, bool *backwards) {
    int within = (place % (2 * size) + 2 * size) % (2 * size);
    *backwards = within >= size;
    return *backwards ? 2 * size - 1 - within : within;
}

typedef struct {
    int columns;
    int rows;
    int16_t (*cells)[BANDS];
} pattern;

static void mirror_row(const fire *self, const pattern *from, int row, int16_t (*cells)[BANDS]) {
    bool upside_down = false;
    int source_row = mirrored(row - self->row + SALMON_ROW, from->rows, &upside_down);
    for (int column = 0; column < self->side; column++) {
        bool reversed = false;
        int source = mirrored(column - self->column + SALMON_COLUMN, from->columns, &reversed);
        for (int band = 0; band < BANDS; band++) {
            cells[column][band] = from->cells[source_row * from->columns + source][band];
        }
        int aspect_deg = cells[column][ASPECT_BAND];
        if (aspect_deg >= 0) {
            aspect_deg = reversed ? 360 - aspect_deg : aspect_deg;
            aspect_deg = upside_down ? 540 - aspect_deg : aspect_deg;
            cells[column][ASPECT_BAND] = (int16_t)(aspect_deg % 360);
        }
    }
}

static void transfer(GDALDatasetH file, GDALRWFlag way, int row, int rows, void *cells) {
    int columns = GDALGetRasterXSize(file);
    int cell_size = BANDS * sizeof(int16_t);
    require(GDALDatasetRasterIO(file, way, 0, row, columns, rows, cells, columns, rows, GDT_Int16,
                                BANDS, NULL, cell_size, cell_size * columns,
                                sizeof(int16_t)) == CE_None);
}

/* In the order of a LANDFIRE file's bands, and in Salmon's projection with a corner at (0, 0). */
static void write_landscape(const fire *self) {
    enum {
        BLOCK_ROWS = 256
    };
    GDALAllRegister();
    GDALDatasetH source = GDALOpen(test_source(salmon), GA_ReadOnly);
    require(source != NULL);
    pattern from = {GDALGetRasterXSize(source), GDALGetRasterYSize(source), NULL};
    from.cells = calloc((size_t)from.columns * (size_t)from.rows, sizeof *from.cells);
    int16_t(*cells)[BANDS] = calloc((size_t)self->side * BLOCK_ROWS, sizeof *cells);
    GDALDatasetH file = GDALCreate(GDALGetDriverByName("GTiff"), self->landscape_file, self->side,
                                   self->side, BANDS, GDT_Int16, (char *[]){"TILED=YES", NULL});
    require(from.cells != NULL && cells != NULL && file != NULL);
    transfer(source, GF_Read, 0, from.rows, from.cells);
    GDALSetProjection(file, GDALGetProjectionRef(source));
    GDALSetGeoTransform(
        file, (double[]){0.0, self->cell_m, 0.0, self->side * self->cell_m, 0.0, -self->cell_m});
    for (int row = 0; row < self->side; row += BLOCK_ROWS) {
        int rows = self->side - row < BLOCK_ROWS ? self->side - row : BLOCK_ROWS;
        for (int i = 0; i < rows; i++) {
            mirror_row(self, &from, row + i, cells + (size_t)i * (size_t)self->side);
        }
        transfer(file, GF_Write, row, rows, cells);
        GDALFlushCache(file);
    }
    GDALClose(file);
    GDALClose(source);
    free(cells);
    free(from.cells);
}

fire fire_on_real_ground(int side, int hours) {
    require(hours <= FIRE_MOST_HOURS);
    fire self = {.landscape_file = test_format("%s/ground.tif", test_folder()),
                 .side = side,
                 .cell_m = 30.0,
                 .column = side * 3 / 10,
                 .row = side / 2,
                 .duration_s = hours * HOUR_S,
                 .step_s = HOUR_S};
    /* A day's cycle from the morning on, and a bearing that swings to a beat of its own. */
    for (int hour = 0; hour < hours; hour++) {
        double heat = round(10.0 * sin(2.0 * EF_PI * hour / 24.0)) / 10.0;
        double swing_deg = round(30.0 * sin(2.0 * EF_PI * hour / 10.0));
        self.weather[hour] = (fire_weather){4.0 + 1.5 * heat, 270.0 + swing_deg, usual_moisture};
        self.weather[hour].moisture.dead_1h_percent -= round(2.0 * heat);
    }
    write_landscape(&self);
    write_scenario(&self, "");
    return self;
}

json_t *fire_landscape(const fire *self) {
    if (self->landscape_file != NULL) {
        return json_pack("{ss}", "file", self->landscape_file);
    }
    return json_pack("{si si sf si}", "columns", self->side, "rows", self->side, "cell_m",
                     self->cell_m, "fuel", GRASS);
}
