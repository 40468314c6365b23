/* The envelope on real landscapes, against crisp runs from the corners and the inside of its
 * inputs' support. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/fire/real.h"

#define ALLOWANCE 1.03

enum {
    EDGES = 20, /* five wind directions, at the ends of wind speed and of all moistures together */
    MEMBERS = 24,
    PERIODS = 4,
};

typedef struct {
    scene scene;
    uint32_t cell_count;
    uint32_t ignition;
    double end_s;
    bool changes;  /* the wind shifts at the start of each period */
    int32_t strip; /* a column that is wet for a while, or 0 */
    double holds_kw_m;
    ef_random random;
} trial;

typedef struct {
    size_t arrivals;
    size_t outside;    /* by more than the allowance */
    size_t not_within; /* by anything over rounding */
    size_t earliest;
    size_t latest;
    size_t in_any;
    size_t in_all;
} tally;

static ef_fuzzy_weather weather_in(const trial *self, int period) {
    static const double winds[PERIODS][2] = {
        {5.4, 270.0}, {7.0, 305.0}, {3.5, 355.0}, {6.0, 240.0}};
    const double *wind = winds[self->changes ? period : 0];
    return (ef_fuzzy_weather){
        .wind_m_s = ef_interval_about(wind[0], 0.2),
        .wind_from_deg = ef_interval_around(wind[1], 15.0),
        .dead_1h_percent = {5.0, 5.8, 6.2, 7.0},
        .dead_10h_percent = ef_interval_around(7.0, 1.0),
        .dead_100h_percent = ef_interval_around(8.0, 1.0),
        .herb_percent = ef_interval_about(60.0, 0.1),
        .woody_percent = ef_interval_about(90.0, 0.1),
    };
}

static ef_fuzzy_weather member_weather(trial *self, int member, int period) {
    ef_fuzzy_weather all = weather_in(self, period);
    if (member >= MEMBERS) {
        return all;
    }
    ef_fire_weather one = draw_weather(&all, 0.3, &self->random);
    if (member < EDGES) {
        ef_band end = (member & 2) != 0 ? EF_LATEST : EF_EARLIEST;
        one.wind_m_s = (member & 1) != 0 ? all.wind_m_s.high : all.wind_m_s.low;
        one.wind_from_deg = all.wind_from_deg.low + 7.5 * (member >> 2);
        one.moisture = (ef_moisture){
            ef_band_of(all.dead_1h_percent, end), ef_band_of(all.dead_10h_percent, end),
            ef_band_of(all.dead_100h_percent, end), ef_band_of(all.herb_percent, end),
            ef_band_of(all.woody_percent, end)};
    }
    return ef_weather_crisp(&one);
}

/* A member past the last is the fuzzy run. */
static void run_member(trial *self, int member) {
    scene *s = &self->scene;
    int32_t columns = s->options.grid.columns;
    self->random = ef_random_stream((uint64_t)member, "member");
    scene_start_fuzzy(s, member_weather(self, member, 0));
    scene_ignite(s, (int32_t)self->ignition % columns, (int32_t)self->ignition / columns, 0.0);
    for (int32_t row = 0; self->strip != 0 && row < s->options.grid.rows; row++) {
        scene_work(s, (ef_work){.action = EF_WET,
                                .cell = scene_cell(s, self->strip, row),
                                .time_s = 60.0,
                                .holds_kw_m = self->holds_kw_m,
                                .dries_s = self->end_s / 2.0});
    }
    for (int period = 1; self->changes && period < PERIODS; period++) {
        scene_fuzzy_weather(s, self->end_s * period / PERIODS,
                            member_weather(self, member, period));
    }
    scene_run(s, self->end_s);
}

static ef_interval *run_envelope(trial *self, tally *counts) {
    ef_interval *bands_s = calloc(self->cell_count, sizeof *bands_s);
    require(bands_s != NULL);
    run_member(self, MEMBERS);
    for (uint32_t cell = 0; cell < self->cell_count; cell++) {
        bands_s[cell] = ef_fire_arrival_s(self->scene.fire, cell);
        double working_s = ef_fire_burn(self->scene.fire, cell).arrival_s;
        require(ef_interval_is_ordered(bands_s[cell]));
        require(bands_s[cell].low <= working_s && working_s <= bands_s[cell].high);
        counts->earliest += bands_s[cell].low < INFINITY;
        counts->latest += bands_s[cell].high < INFINITY;
    }
    return bands_s;
}

/* What has not come by the end is known only to be later than that. */
static bool is_outside(double arrival_s, ef_interval bands_s, double end_s, double allowance) {
    return arrival_s * allowance < fmin(bands_s.low, end_s) ||
           fmin(arrival_s, end_s) > bands_s.high * allowance;
}

static void check(trial *self, const char *name) {
    tally counts = {0};
    self->scene.options.confidence = 0.5;
    self->cell_count = scene_cell(&self->scene, 0, self->scene.options.grid.rows);
    ef_interval *bands_s = run_envelope(self, &counts);
    uint8_t *burns = calloc(self->cell_count, 1);
    require(burns != NULL);
    for (int member = 0; member < MEMBERS; member++) {
        run_member(self, member);
        for (uint32_t cell = 0; cell < self->cell_count; cell++) {
            double arrival_s = ef_fire_arrival_s(self->scene.fire, cell).low;
            if (arrival_s < INFINITY) {
                counts.arrivals++;
                counts.in_any += ++burns[cell] == 1;
                counts.in_all += burns[cell] == MEMBERS;
            }
            counts.outside += is_outside(arrival_s, bands_s[cell], self->end_s, ALLOWANCE);
            counts.not_within += is_outside(arrival_s, bands_s[cell], self->end_s, 1.0001);
        }
    }
    double early = (double)counts.earliest / (double)counts.in_any;
    double late = (double)counts.latest / (double)counts.in_all;
    print_message("%s: %zu arrivals, %zu outside, %zu by over 3 %%; earliest %.3f of the union, "
                  "latest %.3f of the intersection\n",
                  name, counts.arrivals, counts.not_within, counts.outside, early, late);
    free(bands_s);
    free(burns);
    scene_free(&self->scene);
    assert_true(counts.in_all > 100 && counts.outside * 1000 <= counts.arrivals);
    assert_true(self->changes || counts.not_within == 0);
    assert_true(early <= 1.25 && late >= 0.8);
}

static trial trial_on(const char *file, double x_m, double y_m, double hours) {
    trial self = {.scene = read_landscape_file(file), .end_s = hours * 3600.0};
    require(ef_grid_cell_at(&self.scene.options.grid, x_m, y_m, &self.ignition));
    return self;
}

static trial salmon(void) {
    return trial_on("salmon-id/salmon.lcp", 267443.0, 4993620.0, 5.0);
}

static trial lolo(void) {
    return trial_on("lolo-mt/lolo.tif", 715738.0, 5172668.0, 24.0);
}

static void crisp_runs_stay_inside_under_steady_weather(void **state) {
    (void)state;
    trial first = salmon();
    check(&first, "Salmon");
    trial second = lolo();
    check(&second, "Lolo");
}

static void crisp_runs_stay_inside_under_changing_weather(void **state) {
    (void)state;
    trial first = salmon();
    first.changes = true;
    check(&first, "Salmon");
    trial second = lolo();
    second.changes = true;
    check(&second, "Lolo");
}

static void crisp_runs_stay_inside_behind_a_wet_strip_that_dries(void **state) {
    (void)state;
    trial first = salmon();
    first.strip = (int32_t)first.ignition % first.scene.options.grid.columns + 10;
    first.holds_kw_m = 1e5;
    check(&first, "Salmon");
    trial second = lolo();
    second.holds_kw_m = 300.0; /* which only slows the head */
    second.changes = true;
    second.strip = (int32_t)second.ignition % second.scene.options.grid.columns + 5;
    check(&second, "Lolo, changing");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crisp_runs_stay_inside_under_steady_weather),
        cmocka_unit_test(crisp_runs_stay_inside_under_changing_weather),
        cmocka_unit_test(crisp_runs_stay_inside_behind_a_wet_strip_that_dries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
