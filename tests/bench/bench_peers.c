/* Whole runs beside other fire simulators, which peers/burn.py drives with the Python that
 * EMBERFED_PEER_PYTHON names. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "emberfed/files.h"
#include "emberfed/landscape.h"
#include "tests/bench/figure.h"
#include "tests/bench/fires.h"
#include "tests/bench/meter.h"
#include "tests/support/support.h"

enum {
    ABSENT = 77, /* burn.py's exit status for a peer that is not installed */
    PLANES = 7,
    PEERS = 3,
};

typedef struct {
    int side;
    int hours; /* 0 on uniform ground */
} extent;

typedef struct {
    const char *name;
    const char *key; /* for burn.py */
    extent fires[BENCH_SIZES];
} runner;

typedef struct {
    const char *name;
    double least_ratio;
    extent ours[BENCH_SIZES];
    runner peers[PEERS];
} contest;

/* Each peer gets as large a fire as it can burn in some ten seconds. */
static const contest contests[] = {
    {"Uniform ground, light wind",
     10.0,
     {{3001, 0}, {1001, 0}, {41, 0}},
     {{"GRASS", "grass", {{701, 0}, {301, 0}, {41, 0}}},
      {"pyretechnics", "pyretechnics", {{601, 0}, {301, 0}, {41, 0}}},
      {"ForeFire", "forefire", {{501, 0}, {151, 0}, {41, 0}}}}},
    {"Real ground, hourly weather",
     3.0,
     {{2000, 84}, {500, 18}, {60, 2}},
     {{"GRASS", "grass", {{350, 12}, {250, 8}, {60, 2}}},
      {"pyretechnics", "pyretechnics", {{500, 18}, {250, 8}, {60, 2}}},
      {"ForeFire", "forefire", {{500, 18}, {250, 8}, {60, 2}}}}},
};

/* A peer whose area is further than this factor from ours has done other work. */
static const double most_area_factor = 3.0;

static fire light(extent size) {
    return size.hours > 0 ? fire_on_real_ground(size.side, size.hours)
                          : fire_in_light_air(size.side);
}

/* The ground as Emberfed reads it, in the planes that peers/job.py lists. */
static void write_ground(const fire *burned, const char *folder) {
    ef_error error = {0};
    json_t *settings = fire_landscape(burned);
    ef_landscape *landscape = ef_landscape_open(settings, &error);
    size_t count = (size_t)burned->side * (size_t)burned->side;
    ef_ground *cells = calloc(count, sizeof *cells);
    float *planes = calloc(count * PLANES, sizeof *planes);
    require(cells != NULL && planes != NULL);
    ef_window whole = {0, 0, burned->side, burned->side};
    assert_ok(landscape != NULL && ef_landscape_read(landscape, whole, cells, &error), error);
    for (size_t i = 0; i < count; i++) {
        const ef_ground *cell = &cells[i];
        const ef_fuel_model *model = ef_fuel_standard(cell->fuel);
        double share = ef_midflame_share(EF_WIND_20FT, model != NULL ? model->depth_ft : 1.0,
                                         cell->canopy_cover, cell->canopy_height_m);
        const float values[PLANES] = {(float)cell->fuel, cell->elevation_m,  cell->slope_deg,
                                      cell->aspect_deg,  cell->canopy_cover, cell->canopy_height_m,
                                      (float)share};
        for (size_t plane = 0; plane < PLANES; plane++) {
            planes[plane * count + i] = values[plane];
        }
    }
    assert_ok(ef_write_file(folder, "ground.f32", planes, count * PLANES * sizeof *planes, &error),
              error);
    free(planes);
    free(cells);
    ef_landscape_free(landscape);
    json_decref(settings);
}

static const char *write_job(const fire *burned) {
    const char *folder = test_folder();
    json_t *steps = json_array();
    for (int i = 0; i < burned->duration_s / burned->step_s; i++) {
        const fire_weather *step = &burned->weather[i];
        const ef_moisture *wet = &step->moisture;
        json_array_append_new(steps, json_pack("[fffffff]", step->wind_m_s, step->wind_from_deg,
                                               wet->dead_1h_percent, wet->dead_10h_percent,
                                               wet->dead_100h_percent, wet->herb_percent,
                                               wet->woody_percent));
    }
    json_t *job =
        json_pack("{si sf si si si so}", "side", burned->side, "cell_m", burned->cell_m, "column",
                  burned->column, "row", burned->row, "step_s", burned->step_s, "weather", steps);
    require(json_dump_file(job, test_format("%s/job.json", folder), 0) == 0);
    json_decref(job);
    write_ground(burned, folder);
    return folder;
}

/* With no folder, it only looks for the peer. */
static test_result call(const runner *peer, const char *folder) {
    const char *python = getenv("EMBERFED_PEER_PYTHON");
    if (python == NULL || access(python, X_OK) != 0) {
        return (test_result){.status = ABSENT};
    }
    const char *script = test_source("tests/bench/peers/burn.py");
    return test_wait(test_start(
        (const char *const[]){"timeout", "45", python, "-B", script, peer->key, folder, NULL}));
}

/* Fills in the peer's side of the row. */
static void race(const runner *peer, extent size, figure *row) {
    if (call(peer, NULL).status == ABSENT) {
        row->note = "It is absent.";
        return;
    }
    fire burned = light(size);
    const char *folder = write_job(&burned);
    test_result result = call(peer, folder);
    json_t *answer = json_load_file(test_format("%s/answer.json", folder), 0, NULL);
    double cells = 0.0;
    double cpu_s = 0.0;
    const char *version = "";
    if (result.status != 0 || json_unpack(answer, "{sF sF ss}", "cells", &cells, "cpu_s", &cpu_s,
                                          "version", &version) != 0) {
        fputs(result.err, stderr);
        row->note = test_format("It failed, with status %d.", result.status);
    } else {
        double share = cells / meter_run(burned.scenario, METER_IN_PROCESS).burned_cells;
        bool comparable = fabs(log(share)) <= log(most_area_factor);
        row->beside = test_format("%s %s", peer->name, version);
        row->theirs = comparable ? cells / cpu_s : NAN;
        row->note = test_format(
            "On %d × %d it burned %.0f cells in %.1f s: %.2f of our area there%s.", size.side,
            size.side, cells, cpu_s, share, comparable ? "" : ", which is not the same work");
    }
    json_decref(answer);
}

/* The target is set against the fastest peer, so beating a slower one meets nothing. */
static void race_all(const contest *self, bench_size size, figure ours) {
    figure rows[PEERS];
    double fastest = NAN;
    for (size_t i = 0; i < PEERS; i++) {
        rows[i] = ours;
        rows[i].beside = self->peers[i].name;
        race(&self->peers[i], self->peers[i].fires[size], &rows[i]);
        fastest = fmax(fastest, rows[i].theirs);
    }
    for (figure *row = rows; row < rows + PEERS; row++) {
        if (row->theirs < fastest) {
            row->limit = NAN;
        } else if (row->theirs == fastest) {
            row->beside = test_format("%s, the fastest measured", row->beside);
        }
        figure_print(*row);
    }
}

int main(int argc, char **argv) {
    static const char *const names[] = {"peers-uniform", "peers-real", NULL};
    int chosen = 0;
    bench_size size = bench_parse(argc, argv, names, &chosen);
    const contest *self = &contests[chosen];
    extent whole = self->ours[size];
    figure row = {self->name,
                  NAN,
                  "",
                  NAN,
                  "cells a CPU second",
                  self->least_ratio,
                  .note = "../shared is absent."};
    if (whole.hours > 0 && !fire_has_real_ground()) {
        figure_print(row);
        return 0;
    }
    fire burned = light(whole);
    meter ours = meter_run(burned.scenario, METER_FEDERATED);
    row.name = test_format("%s: %.0f cells of %d × %d", self->name, ours.burned_cells, whole.side,
                           whole.side);
    row.ours = ours.burned_cells / ours.cpu_s;
    race_all(self, size, row);
    return 0;
}
