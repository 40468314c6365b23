#include "tests/manager/fires.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/fuel.h"
#include "emberfed/landscape.h"
#include "emberfed/random.h"
#include "emberfed/spread.h"
#include "emberfed/tactics.h"
#include "tests/federation/runs.h"

static const double LEAST_HA = 20.0;
static const double MOST_HA = 200.0;
static const double DURATION_MIN = 240.0;
static const double UPWIND_M = 500.0;

enum {
    CREWS = 6,
    MOST_DRAWS = 2000
};

static const char *const NAMES[] = {"Salmon", "Lolo", "Worcester"};

static json_t *landscape_of(size_t which) {
    if (which < 2) {
        return json_pack("{ss}", "file",
                         test_shared(which == 0 ? "landscapes/salmon-id/salmon.lcp"
                                                : "landscapes/lolo-mt/lolo.tif"));
    }
    static const char *const LAYERS[][2] = {
        {"fuel", "LC22_F40_230"},        {"elevation", "LC20_Elev_220"},
        {"slope", "LC20_SlpP_220"},      {"aspect", "LC20_Asp_220"},
        {"canopy_cover", "LC22_CC_230"}, {"canopy_height", "LC22_CH_230"},
    };
    json_t *layers = json_pack("{ss}", "slope_unit", "percent");
    for (size_t i = 0; i < EF_COUNT(LAYERS); i++) {
        const char *file = test_shared(test_format("landscapes/worcester-vt/%s.tif", LAYERS[i][1]));
        json_object_set_new(layers, LAYERS[i][0], json_string(file));
    }
    return layers;
}

static const char *as_settings(json_t *object) {
    const char *text = "";
    for (void *at = json_object_iter(object); at != NULL; at = json_object_iter_next(object, at)) {
        text = test_format("%s %s = \"%s\";", text, json_object_iter_key(at),
                           json_string_value(json_object_iter_value(at)));
    }
    return text;
}

static int32_t fuel_at(ef_landscape *land, ef_point at) {
    const ef_grid *grid = ef_landscape_grid(land);
    uint32_t cell = 0;
    require(ef_grid_cell_at(grid, at.x_m, at.y_m, &cell));
    ef_window window = {(int32_t)cell % grid->columns, (int32_t)cell / grid->columns, 1, 1};
    ef_ground ground;
    ef_error error = {0};
    assert_ok(ef_landscape_read(land, window, &ground, &error), error);
    return ground.fuel;
}

typedef struct {
    ef_point lit;
    ef_point crews;
    const char *folder;
    const char *text; /* the scenario without its agents */
} draw;

static bool read_ground(void *land, ef_window window, ef_ground *cells, ef_error *error) {
    return ef_landscape_read(land, window, cells, error);
}

/* Most draws are turned down, so this is found without a whole run. */
static double crisp_ha(ef_landscape *land, ef_point lit, double speed_km_h, double from_deg,
                       double shift_deg) {
    ef_error error = {0};
    ef_fire_options options = {*ef_landscape_grid(land), read_ground, land, .wind_limit = true};
    ef_fire_weather before = {speed_km_h / 3.6, from_deg, EF_WIND_20FT, {6, 7, 8, 60, 90}};
    ef_fire_weather after = before;
    after.wind_from_deg = fmod(from_deg + shift_deg, 360.0);
    uint32_t cell = 0;
    require(ef_grid_cell_at(&options.grid, lit.x_m, lit.y_m, &cell));
    ef_fire *fire = ef_fire_new(&options, &error);
    assert_ok(fire != NULL && ef_fire_set_weather(fire, 0.0, &before, &error) &&
                  ef_fire_ignite(fire, cell, 0.0, &error) &&
                  ef_fire_set_weather(fire, 7200.0, &after, &error) &&
                  ef_fire_run(fire, DURATION_MIN * 60.0, &error),
              error);
    double cells = (double)ef_fire_changes(fire).count;
    ef_fire_free(fire);
    return cells * options.grid.cell_m * options.grid.cell_m / 1e4;
}

/* False if the fire is too small or too large, or the crews would start in water. */
static bool draw_fire(ef_random *stream, ef_landscape *land, const char *settings, draw *fire) {
    const ef_grid *grid = ef_landscape_grid(land);
    double east = ef_random_uniform(stream, 0.25, 0.75) * grid->columns;
    double south = ef_random_uniform(stream, 0.25, 0.75) * grid->rows;
    double speed_km_h = round(ef_random_uniform(stream, 15.0, 30.0));
    double from_deg = floor(ef_random_uniform(stream, 0.0, 360.0));
    double shift_deg = ef_random_uniform(stream, 0.0, 1.0) < 0.5 ? 45.0 : 315.0;
    fire->lit = ef_centre_of(grid, (uint32_t)south * (uint32_t)grid->columns + (uint32_t)east);
    fire->crews = (ef_point){fire->lit.x_m + UPWIND_M * sin(from_deg * EF_RAD_PER_DEG),
                             fire->lit.y_m + UPWIND_M * cos(from_deg * EF_RAD_PER_DEG)};
    int32_t fuel = fuel_at(land, fire->lit);
    if (fuel == EF_FUEL_NODATA || ef_fuel_unburnable(fuel) != NULL ||
        fuel_at(land, fire->crews) == EF_FUEL_WATER) {
        return false;
    }
    double burned_ha = crisp_ha(land, fire->lit, speed_km_h, from_deg, shift_deg);
    if (burned_ha < LEAST_HA || burned_ha > MOST_HA) {
        return false;
    }
    test_write(fire->folder, "wind.csv",
               test_format("time (h),wind_speed (km/h),wind_from\n0,%g,%g\n2,%g,%g\n", speed_km_h,
                           from_deg, speed_km_h, fmod(from_deg + shift_deg, 360.0)));
    fire->text = test_format(
        "duration = \"%g min\";\nlandscape = {%s };\nignitions = ( { x = %.1f; y = %.1f; } );\n"
        "weather = { file = \"wind.csv\"; uncertainty = { wind_speed = \"20 %%\"; wind_from = 15; "
        "};\n"
        "  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n",
        DURATION_MIN, settings, fire->lit.x_m, fire->lit.y_m);
    return true;
}

static const char *run(const char *scenario, const char *setting) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", folder, "--in-process", "--quiet",
                                "--set", setting),
                  0);
    return folder;
}

static double last_perimeter_m(const char *folder) {
    const char *field = strstr(test_read(test_format("%s/timeline.csv", folder), NULL),
                               test_format("\n%g,", DURATION_MIN * 60.0));
    for (int column = 0; column < 3; column++) {
        require(field != NULL);
        field = strchr(field + 1, ',');
    }
    require(field != NULL);
    return strtod(field + 1, NULL);
}

static fire_outcome fight(const char *scenario, const char *policy) {
    const char *folder = run(scenario, test_format("manager.policy=\"%s\"", policy));
    json_t *summary = json_load_file(test_format("%s/summary.json", folder), 0, NULL);
    const json_t *contained = json_object_get(summary, "contained_s");
    fire_outcome outcome = {run_number(folder, "burned_ha"),
                            json_is_number(contained) ? json_number_value(contained) : NAN,
                            run_number(folder, "overrun_agents"),
                            (double)json_array_size(json_object_get(summary, "close_calls"))};
    json_decref(summary);
    return outcome;
}

fire_trial fire_run(int number) {
    size_t which = (size_t)number % EF_COUNT(NAMES);
    json_t *settings = landscape_of(which);
    ef_error error = {0};
    ef_landscape *land = ef_landscape_open(settings, &error);
    assert_ok(land != NULL, error);
    ef_random stream = ef_random_stream((uint64_t)number, "fire");
    fire_trial trial = {.landscape = NAMES[which]};
    draw fire = {.folder = test_folder()};
    for (int draws = 0; trial.unfought_ha == 0.0; draws++) {
        require(draws < MOST_DRAWS);
        if (draw_fire(&stream, land, as_settings(settings), &fire)) {
            const char *file = test_write(fire.folder, "fire.cfg", fire.text);
            const char *unfought = run(file, "seed=1");
            trial.unfought_ha = run_number(unfought, "burned_ha");
            trial.line_m_min = last_perimeter_m(unfought) / DURATION_MIN / CREWS;
        }
    }
    ef_landscape_free(land);
    json_decref(settings);
    trial.scenario = test_write(
        fire.folder, "fire.cfg",
        test_format(
            "%sagents = (\n"
            "  { name = \"crew\"; count = %d; x = %.1f; y = %.1f; start = \"30 min\";\n"
            "    tactic = \"managed\"; line_rate = \"%.2f m/min\"; },\n"
            "  { name = \"tanker\"; kind = \"tanker\"; x = %.1f; y = %.1f; start = \"45 min\";\n"
            "    base = [%.1f, %.1f]; } );\nmanager = { margin = \"15 min\"; };\n",
            fire.text, CREWS, fire.crews.x_m, fire.crews.y_m, trial.line_m_min, fire.crews.x_m,
            fire.crews.y_m, fire.lit.x_m, fire.lit.y_m + 20000.0));
    trial.nearest = fight(trial.scenario, "nearest");
    trial.optimise = fight(trial.scenario, "optimise");
    return trial;
}
