/* Two tiles beside one, and a federation of 100 agent processes.
 *
 *   bench_tiles [SIDE [AGENTS]]
 *
 * The fire burns most of SIDE by SIDE cells of generated hills. Either number may be 0. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/federation/runs.h"

#define WEATHER                                                                                    \
    "weather = { wind_speed = 3; wind_from = 270; moisture = { dead_1h = 5; dead_10h = 6;"         \
    "  dead_100h = 7; herb = 40; woody = 70; }; };\n"

typedef struct {
    const char *name;
    pid_t pid;
    double peak_mb;
    double cpu_s;
} forest_use;

static bool read_proc(pid_t pid, const char *name, char (*text)[BUFSIZ]) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        (*text)[fread(*text, 1, sizeof *text - 1, file)] = '\0';
        fclose(file);
    }
    return file != NULL;
}

static void sample(forest_use *self) {
    char text[BUFSIZ];
    const char *peak = read_proc(self->pid, "status", &text) ? strstr(text, "VmHWM:") : NULL;
    if (peak != NULL) {
        self->peak_mb = strtod(peak + strlen("VmHWM:"), NULL) / 1024.0;
    }
    if (read_proc(self->pid, "schedstat", &text)) {
        self->cpu_s = strtod(text, NULL) * 1e-9;
    }
}

static bool has_ended(pid_t pid) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

/* Runs the scenario, and returns its wall time. */
static double measure(const char *scenario, const char *folder, forest_use *uses, size_t count) {
    double started_s = wall_s();
    double cpu_s = children_cpu_s();
    test_process run = test_start_emberfed("run", scenario, "--out", folder, "--set",
                                           test_format("forest.tiles=[1, %zu]", count));
    while (!has_ended(run.pid)) {
        for (forest_use *use = uses; use < uses + count; use++) {
            use->pid = use->pid != 0 ? use->pid : run_child(run, use->name);
            sample(use);
        }
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    }
    assert_status(test_wait(run), 0);
    double taken_s = wall_s() - started_s;
    printf("%zu tile(s): %.0f cells, %.0f rounds, %.2f s of wall time, %.2f s of CPU in all\n",
           count, run_number(folder, "burned_cells"), run_number(folder, "rounds"), taken_s,
           children_cpu_s() - cpu_s);
    for (const forest_use *use = uses; use < uses + count; use++) {
        printf("  %-9s %7.2f s of CPU, %6.0f MB\n", use->name, use->cpu_s, use->peak_mb);
    }
    return taken_s;
}

/* A line of fire along the west edge runs east, so both tiles have work all the time. */
static void compare_tiles(int side) {
    ef_buffer ignitions = {0};
    for (int i = 1; i < 16; i += 2) {
        ef_buffer_print(&ignitions, "%s{ x = 45; y = %d; }", i > 1 ? ", " : "",
                        side * i / 16 * 30 - 15);
    }
    const char *scenario = test_write(
        test_folder(), "tiles.cfg",
        test_format("duration = %d; results = { perimeter_step = %d; };\n" WEATHER
                    "landscape = { generate = \"hills\"; columns = %d; rows = %d; cell = 30; };\n"
                    "ignitions = ( %s );\n",
                    side * 1500, side * 1500, side, side, ignitions.text));
    free(ignitions.text);
    const char *folders[] = {run_folder(), run_folder()};
    forest_use whole = {.name = "forest"};
    forest_use tiles[] = {{.name = "forest.0"}, {.name = "forest.1"}};
    double whole_s = measure(scenario, folders[0], &whole, 1);
    double tiles_s = measure(scenario, folders[1], tiles, EF_COUNT(tiles));
    assert_same_files(folders[0], folders[1]);
    printf("The results are the same. Two tiles are %.2f times as fast (target: 1.4), with %.0f %% "
           "and %.0f %% of the memory (target: 60 %%).\n",
           whole_s / tiles_s, 100.0 * tiles[0].peak_mb / whole.peak_mb,
           100.0 * tiles[1].peak_mb / whole.peak_mb);
}

static void run_agents(int count) {
    ef_buffer agents = {0};
    for (int i = 0; i < count; i++) {
        ef_buffer_print(&agents, "%s{ name = \"crew%d\"; x = %d; y = %d; speed = 0.3; }\n",
                        i > 0 ? ", " : "", i, 100 + i % 10 * 100, 100 + i / 10 % 10 * 100);
    }
    const char *scenario = run_scenario(test_format("agents = ( %s );", agents.text));
    free(agents.text);
    const char *folder = run_folder();
    double started_s = wall_s();
    double cpu_s = children_cpu_s();
    assert_status(test_emberfed("run", scenario, "--out", folder), 0);
    printf("%d agent processes: %s after %.0f simulated s, %.0f cell crossings, %.0f rounds, "
           "%.1f s of wall time, %.1f s of CPU\n",
           count, run_text(folder, "status"), run_number(folder, "simulated_s"),
           run_number(folder, "cell_crossings"), run_number(folder, "rounds"), wall_s() - started_s,
           children_cpu_s() - cpu_s);
}

int main(int argc, char **argv) {
    int side = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 3300;
    int agents = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 100;
    if (side > 0) {
        compare_tiles(side);
    }
    if (agents > 0) {
        run_agents(agents);
    }
    return 0;
}
