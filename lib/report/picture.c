/* map.png: arrival time or burn probability over the relief, with a legend below. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/report/canvas.h"
#include "lib/report/parts.h"

enum {
    WIDTH = 720,
    HEIGHT = 540,
    LEGEND_HEIGHT = 56,
    EDGE = 16,
    RAMP_X = 116,
    RAMP_WIDTH = 280,
    SCALE_X = 450,
    SCALE_WIDTH = 180,
    BANDS = 12,
    LEAST_SAMPLES = 24, /* from top to bottom */
    INK = 0x1B1F24,
    PAPER = 0xFFFFFF,
    BAND_BLUE = 0x1F5FBF,
    DROP_BLUE = 0x00A5C8,
};

typedef struct {
    const ef_page *page;
    ef_canvas canvas;
    bool is_ensemble;
    double west; /* in samples */
    double north;
    double px;    /* to a sample */
    double whole; /* the value at the end of the legend */
    uint32_t bands[BANDS];
} picture;

static int32_t value_at(const ef_page *page, ef_page_layer layer, int32_t column, int32_t row) {
    bool held = page->layers[layer] != NULL && column >= 0 && row >= 0 && column < page->columns &&
                row < page->rows;
    return held ? page->layers[layer][(size_t)row * (size_t)page->columns + (size_t)column]
                : EF_PAGE_NONE;
}

static double centred(double middle, double shown, double whole) {
    return shown >= whole ? (whole - shown) / 2.0
                          : fmax(0.0, fmin(middle - shown / 2.0, whole - shown));
}

static void aim(picture *self) {
    const ef_page *page = self->page;
    ef_window fire = {0};
    ef_page_layer widest = self->is_ensemble ? EF_PAGE_PROBABILITY : EF_PAGE_EARLIEST;
    widest = page->layers[widest] != NULL ? widest : EF_PAGE_ARRIVAL;
    for (int32_t row = 0; row < page->rows; row++) {
        int32_t first = 0;
        int32_t last = page->columns - 1;
        while (first <= last && value_at(page, widest, first, row) < 0) {
            first++;
        }
        while (last > first && value_at(page, widest, last, row) < 0) {
            last--;
        }
        if (first <= last) {
            ef_window_include(&fire, first, row);
            ef_window_include(&fire, last, row);
        }
    }
    fire = fire.columns > 0 ? fire : (ef_window){0, 0, page->columns, page->rows};
    double whole = fmin((double)WIDTH / page->columns, (double)HEIGHT / page->rows);
    double close = 0.85 * fmin((double)WIDTH / fire.columns, (double)HEIGHT / fire.rows);
    self->px = fmax(whole, fmin(close, (double)HEIGHT / LEAST_SAMPLES));
    self->west = centred(fire.column + fire.columns / 2.0, WIDTH / self->px, page->columns);
    self->north = centred(fire.row + fire.rows / 2.0, HEIGHT / self->px, page->rows);
}

static void mix_bands(picture *self) {
    for (int band = 0; band < BANDS; band++) {
        double along = (EF_RAMP_COLOURS - 1) * ((double)band / (BANDS - 1));
        size_t below = (size_t)fmin(along, EF_RAMP_COLOURS - 2);
        self->bands[band] =
            ef_colour_mix(ef_page_ramp[below], ef_page_ramp[below + 1], along - (double)below);
    }
}

static uint32_t legend_colour(const picture *self, double share) {
    double band = (self->is_ensemble ? 1.0 - share : share) * BANDS;
    return self->bands[band < BANDS ? (band > 0.0 ? (int)band : 0) : BANDS - 1];
}

/* The colour of the last ground drawn, which the next is often like. */
typedef struct {
    int32_t fuel;
    int32_t shade;
    uint32_t fuel_colour;
    uint32_t colour;
} ground_paint;

static uint32_t ground_colour(ground_paint *last, int32_t fuel, int32_t shade) {
    if (fuel != last->fuel) {
        last->fuel_colour = ef_colour_mix(ef_fuel_colour(fuel < 0 ? 0 : fuel), PAPER, 0.25);
    } else if (shade == last->shade) {
        return last->colour;
    }
    double light = shade < 0 ? 0.0 : (double)(shade - EF_FLAT_SHADE) / EF_FLAT_SHADE;
    last->fuel = fuel;
    last->shade = shade;
    last->colour = ef_colour_mix(last->fuel_colour, light > 0.0 ? PAPER : INK, fabs(light) * 0.8);
    return last->colour;
}

static uint32_t colour_at(const picture *self, ground_paint *last, int32_t column, int32_t row) {
    const ef_page *page = self->page;
    uint32_t colour = ground_colour(last, value_at(page, EF_PAGE_FUEL, column, row),
                                    value_at(page, EF_PAGE_SHADE, column, row));
    int32_t value =
        value_at(page, self->is_ensemble ? EF_PAGE_PROBABILITY : EF_PAGE_ARRIVAL, column, row);
    if (value >= 0) {
        return ef_colour_mix(colour, legend_colour(self, value / self->whole), 0.9);
    }
    bool may_burn = value_at(page, EF_PAGE_EARLIEST, column, row) >= 0;
    return may_burn ? ef_colour_mix(colour, BAND_BLUE, 0.3) : colour;
}

/* The sample under each pixel along one side, or -1. */
static void find_samples(double first, double px, int32_t count, int32_t *samples, int32_t pixels) {
    for (int32_t pixel = 0; pixel < pixels; pixel++) {
        samples[pixel] = -1;
    }
    for (int32_t sample = 0; sample < count; sample++) {
        long from = lround((sample - first) * px);
        long until = lround((sample + 1 - first) * px);
        for (long pixel = from > 0 ? from : 0; pixel < until && pixel < pixels; pixel++) {
            samples[pixel] = sample;
        }
    }
}

static void draw_samples(picture *self) {
    int32_t columns[WIDTH];
    int32_t rows[HEIGHT];
    find_samples(self->west, self->px, self->page->columns, columns, WIDTH);
    find_samples(self->north, self->px, self->page->rows, rows, HEIGHT);
    ground_paint last = {.fuel = INT32_MIN};
    for (int32_t y = 0; y < HEIGHT; y++) {
        uint32_t colour = PAPER;
        for (int32_t x = 0; rows[y] >= 0 && x < WIDTH; x++) {
            if (x == 0 || columns[x] != columns[x - 1]) {
                colour = columns[x] >= 0 ? colour_at(self, &last, columns[x], rows[y]) : PAPER;
            }
            ef_canvas_dot(&self->canvas, x, y, colour);
        }
    }
}

static void locate(const picture *self, double x_m, double y_m, double pixel[2]) {
    const ef_page *page = self->page;
    double column = (x_m - page->grid.west_m) / page->grid.cell_m - page->window.column;
    double row = (page->grid.north_m - y_m) / page->grid.cell_m - page->window.row;
    pixel[0] = (column / page->step - self->west) * self->px;
    pixel[1] = (row / page->step - self->north) * self->px;
}

static void draw_work(picture *self, const char *key, int32_t width, uint32_t colour) {
    const json_t *agents = json_object_get(self->page->facts, "agents");
    for (size_t i = 0; i < json_array_size(agents); i++) {
        const json_t *pieces = json_object_get(json_array_get(agents, i), key);
        for (size_t j = 0; j < json_array_size(pieces); j++) {
            const json_t *piece = json_array_get(pieces, j);
            double ends[4];
            for (size_t k = 0; k < 4; k += 2) {
                locate(self, json_number_value(json_array_get(piece, k + 1)),
                       json_number_value(json_array_get(piece, k + 2)), ends + k);
            }
            ef_canvas_line(&self->canvas, ends, width, colour);
        }
    }
}

/* A place is stippled, so that what lies under it shows. */
static void draw_places(picture *self) {
    const json_t *places = json_object_get(self->page->facts, "place_cells");
    for (size_t i = 0; i < json_array_size(places); i++) {
        const json_t *cells = json_array_get(places, i);
        int32_t size = json_array_size(cells) < 10 ? 7 : 1;
        for (size_t j = 0; j < json_array_size(cells); j++) {
            double at[2];
            ef_grid_centre(&self->page->grid,
                           (uint32_t)json_integer_value(json_array_get(cells, j)), at, at + 1);
            locate(self, at[0], at[1], at);
            ef_canvas_line(&self->canvas, (double[]){at[0], at[1], at[0], at[1]}, size, INK);
        }
    }
}

static void draw_ramp(picture *self, int32_t bar_y, int32_t text_y) {
    ef_canvas *canvas = &self->canvas;
    ef_canvas_text(canvas, EDGE, bar_y - 1, self->is_ensemble ? "burned" : "arrival", INK);
    for (int32_t x = 0; x < RAMP_WIDTH; x++) {
        ef_canvas_fill(canvas, (ef_window){RAMP_X + x, bar_y, 1, 12},
                       legend_colour(self, (double)x / RAMP_WIDTH));
    }
    bool in_hours = self->page->end_s >= 7200.0;
    double whole = self->is_ensemble ? 100.0 : self->page->end_s / (in_hours ? 3600.0 : 60.0);
    const char *unit = in_hours ? "h" : "min";
    for (int32_t half = 0; half <= 2; half++) {
        char text[32];
        long tenths = lround(whole * half * 5.0);
        int length =
            snprintf(text, sizeof text, tenths % 10 ? "%ld.%ld" : "%ld", tenths / 10, tenths % 10);
        length += snprintf(text + length, sizeof text - (size_t)length, " %s",
                           self->is_ensemble ? "%" : unit);
        ef_canvas_text(canvas, RAMP_X + (RAMP_WIDTH - length * EF_LETTER_PX) * half / 2, text_y,
                       text, INK);
    }
}

static void draw_legend(picture *self) {
    ef_canvas *canvas = &self->canvas;
    const int32_t bar_y = HEIGHT + 12;
    const int32_t text_y = HEIGHT + 32;
    ef_canvas_fill(canvas, (ef_window){0, HEIGHT, WIDTH, LEGEND_HEIGHT}, PAPER);
    draw_ramp(self, bar_y, text_y);

    double pixel_m = self->page->grid.cell_m * self->page->step / self->px;
    double power_m = pow(10.0, floor(log10(SCALE_WIDTH * pixel_m)));
    double times = SCALE_WIDTH * pixel_m / power_m;
    double length_m = power_m * (times >= 5.0 ? 5.0 : fmin(floor(times), 2.0));
    ef_canvas_fill(canvas, (ef_window){SCALE_X, bar_y + 4, (int32_t)lround(length_m / pixel_m), 4},
                   INK);
    char text[32];
    snprintf(text, sizeof text, length_m < 1e3 ? "%.0f m" : "%.0f km",
             length_m < 1e3 ? length_m : length_m / 1e3);
    ef_canvas_text(canvas, SCALE_X, text_y, text, INK);

    const int32_t north_x = WIDTH - EDGE - EF_LETTER_PX;
    for (int32_t y = 0; y < 18; y++) {
        ef_canvas_fill(canvas, (ef_window){north_x + 4 - y / 3, HEIGHT + 9 + y, y / 3 * 2 + 2, 1},
                       INK);
    }
    ef_canvas_text(canvas, north_x, text_y, "N", INK);
}

bool ef_page_write_picture(const ef_page *self, const char *folder, ef_error *error) {
    size_t size = (size_t)WIDTH * (HEIGHT + LEGEND_HEIGHT) * 3;
    picture map = {.page = self,
                   .canvas = {WIDTH, HEIGHT + LEGEND_HEIGHT, malloc(size)},
                   .is_ensemble = self->layers[EF_PAGE_PROBABILITY] != NULL};
    if (map.canvas.rgb == NULL) {
        return ef_out_of_memory(error);
    }
    memset(map.canvas.rgb, UINT8_MAX, size);
    map.whole = map.is_ensemble ? EF_PAGE_CERTAIN : fmax(self->end_s / self->tick_s, 1.0);
    mix_bands(&map);
    aim(&map);
    draw_samples(&map);
    draw_places(&map);
    draw_work(&map, "drops", 5, DROP_BLUE);
    draw_work(&map, "line", 5, PAPER);
    draw_work(&map, "line", 3, INK);
    draw_legend(&map);
    bool ok = ef_canvas_write(&map.canvas, folder, "map.png", error);
    free(map.canvas.rgb);
    return ok;
}
