#include "tests/fire/scene.h"

#include <math.h>
#include <stdlib.h>

scene scene_flat(int32_t columns, int32_t rows, double cell_m, int32_t fuel) {
    return (scene){
        .options = {.grid = {columns, rows, cell_m, 0.0, rows * cell_m}, .wind_limit = true},
        .everywhere = {.fuel = fuel},
    };
}

void scene_free(scene *self) {
    ef_fire_free(self->fire);
    free(self->cells);
}

uint32_t scene_cell(const scene *self, int32_t column, int32_t row) {
    return (uint32_t)row * (uint32_t)self->options.grid.columns + (uint32_t)column;
}

ef_ground *scene_ground(scene *self, int32_t column, int32_t row) {
    if (self->cells == NULL) {
        size_t count = scene_cell(self, 0, self->options.grid.rows);
        self->cells = malloc(count * sizeof *self->cells);
        require(self->cells != NULL);
        for (size_t i = 0; i < count; i++) {
            self->cells[i] = self->everywhere;
        }
    }
    return &self->cells[scene_cell(self, column, row)];
}

static bool read_window(void *source, ef_window window, ef_ground *cells, ef_error *error) {
    (void)error;
    scene *self = source;
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        for (int32_t column = window.column; column < window.column + window.columns; column++) {
            *cells++ = self->cells != NULL ? *scene_ground(self, column, row) : self->everywhere;
            self->cells_read++;
        }
    }
    return true;
}

void scene_start(scene *self, ef_fire_weather weather) {
    scene_start_fuzzy(self, ef_weather_crisp(&weather));
}

void scene_start_fuzzy(scene *self, ef_fuzzy_weather weather) {
    ef_error error = {0};
    ef_fire_free(self->fire);
    self->options.read = read_window;
    self->options.source = self;
    self->fire = ef_fire_new(&self->options, &error);
    assert_ok(self->fire, error);
    scene_fuzzy_weather(self, 0.0, weather);
}

void scene_fuzzy_weather(scene *self, double time_s, ef_fuzzy_weather weather) {
    ef_error error = {0};
    assert_ok(ef_fire_set_fuzzy_weather(self->fire, time_s, &weather, &error), error);
}

void scene_weather(scene *self, double time_s, ef_fire_weather weather) {
    ef_error error = {0};
    assert_ok(ef_fire_set_weather(self->fire, time_s, &weather, &error), error);
}

void scene_ignite(scene *self, int32_t column, int32_t row, double time_s) {
    ef_error error = {0};
    assert_ok(ef_fire_ignite(self->fire, scene_cell(self, column, row), time_s, &error), error);
}

void scene_work(scene *self, ef_work work) {
    ef_error error = {0};
    assert_ok(ef_fire_plan_work(self->fire, &work, &error), error);
}

void scene_run(scene *self, double until_s) {
    ef_error error = {0};
    assert_ok(ef_fire_run(self->fire, until_s, &error), error);
}

ef_cell_report scene_report(scene *self, int32_t column, int32_t row) {
    static ef_error error;
    ef_cell_report report;
    assert_ok(ef_fire_report(self->fire, scene_cell(self, column, row), &report, &error), error);
    return report;
}

double scene_arrival_s(scene *self, int32_t column, int32_t row) {
    return scene_report(self, column, row).burn.arrival_s;
}

ef_phase scene_phase(scene *self, int32_t column, int32_t row) {
    return scene_report(self, column, row).burn.phase;
}

ef_fire_weather dry_wind(double speed_m_s, double from_deg) {
    return (ef_fire_weather){speed_m_s, from_deg, EF_WIND_MIDFLAME, {6.0, 7.0, 8.0, 60.0, 90.0}};
}

ef_fire_weather damp_wind(double speed_m_s, double from_deg) {
    return (ef_fire_weather){
        speed_m_s, from_deg, EF_WIND_MIDFLAME, {45.0, 45.0, 45.0, 250.0, 250.0}};
}

static double draw(ef_interval value, double end_chance, ef_random *random) {
    if (ef_random_uniform(random, 0.0, 1.0) < end_chance) {
        return ef_random_below(random, 2) == 0 ? value.low : value.high;
    }
    return ef_random_uniform(random, value.low, value.high);
}

ef_fire_weather draw_weather(const ef_fuzzy_weather *weather, double end_chance,
                             ef_random *random) {
    ef_fire_weather drawn = {.wind_height = weather->wind_height};
    drawn.wind_m_s = draw(weather->wind_m_s, end_chance, random);
    drawn.wind_from_deg = draw(weather->wind_from_deg, end_chance, random);
    drawn.moisture.dead_1h_percent = draw(weather->dead_1h_percent, end_chance, random);
    drawn.moisture.dead_10h_percent = draw(weather->dead_10h_percent, end_chance, random);
    drawn.moisture.dead_100h_percent = draw(weather->dead_100h_percent, end_chance, random);
    drawn.moisture.herb_percent = draw(weather->herb_percent, end_chance, random);
    drawn.moisture.woody_percent = draw(weather->woody_percent, end_chance, random);
    return drawn;
}

ef_head_fire head_on_flat(int32_t fuel, ef_fire_weather weather) {
    ef_fuel_bed bed = ef_fuel_bed_at(ef_fuel_standard(fuel), &weather.moisture);
    return ef_surface_head(&bed, &(ef_site){weather.wind_m_s, weather.wind_from_deg, 0.0, 0.0},
                           true);
}

double rate_towards_m_s(ef_head_fire head, double bearing_deg) {
    double e = sqrt(1.0 - 1.0 / (head.length_to_width * head.length_to_width));
    return head.rate_m_s * (1.0 - e) /
           (1.0 - e * cos((bearing_deg - head.heading_deg) * EF_RAD_PER_DEG));
}
