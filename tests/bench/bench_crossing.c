/* What a crew's cell crossing costs a whole federated run, with every process pinned to one core.
 * It is the CPU time of the run, less that of the same run with the crews standing still. This
 * program is the coordinator, and also the federate of scattered crews. */
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zmq.h>

#include "emberfed/scenario.h"
#include "tests/bench/clocks.h"
#include "tests/bench/figure.h"
#include "tests/bench/scattered.h"
#include "tests/federation/harness.h"
#include "tests/federation/runs.h"

#define MOST_ROUND_TRIPS 8.0
#define SPEED_M_S 1.0
#define CROSSING_S 24.0 /* about, on a slanting course over cells of 30 m */

enum {
    CROSSINGS = 4000,
    QUICK_CROSSINGS = 1500,
    MANY = 1000,
    MOST_FEDERATES = 8,
    REPEATS = 2,
    TRIPS_A_CROSSING = 3,
    MESSAGE_BYTES = 64,
    PATIENCE_MS = 30000
};

static void pin_to_one_core(void) {
    int core = sched_getcpu();
    require(core >= 0);
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET((size_t)core, &cores);
    require(sched_setaffinity(0, sizeof cores, &cores) == 0);
}

static bool pass(void *socket, bool sends) {
    static char bytes[MESSAGE_BYTES];
    return (sends ? zmq_send(socket, bytes, sizeof bytes, 0)
                  : zmq_recv(socket, bytes, sizeof bytes, 0)) == sizeof bytes;
}

/* One end of a rally between two DEALER sockets, in a process of its own. */
static pid_t start_player(const char *endpoint, bool serves, int trips) {
    pid_t child = fork();
    require(child >= 0);
    if (child > 0) {
        return child;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    void *context = zmq_ctx_new();
    void *socket = zmq_socket(context, ZMQ_DEALER);
    bool ok = zmq_setsockopt(socket, ZMQ_RCVTIMEO, &(int){PATIENCE_MS}, sizeof(int)) == 0 &&
              (serves ? zmq_connect : zmq_bind)(socket, endpoint) == 0;
    for (int i = 0; ok && i < trips; i++) {
        ok = pass(socket, serves) && pass(socket, !serves);
    }
    _exit(ok && zmq_close(socket) == 0 && zmq_ctx_term(context) == 0 ? 0 : 1);
}

static double round_trip_us(int trips) {
    const char *endpoint = test_format("ipc://%s/bare", test_folder());
    double began_s = children_cpu_s();
    pid_t players[] = {start_player(endpoint, false, trips), start_player(endpoint, true, trips)};
    for (size_t i = 0; i < 2; i++) {
        int status = 0;
        require(waitpid(players[i], &status, 0) == players[i] && status == 0);
    }
    return 1e6 * (children_cpu_s() - began_s) / trips;
}

typedef struct {
    bool burning; /* or else the fuel is too damp to carry fire */
    int crews;
    bool scattered;
    double moving_s; /* the least CPU time so far */
    double standing_s;
    double crossings;
    double rounds;
} trial;

static const char *run_plan(ef_plan plan, bool scattered, double *least_s) {
    const char *command[] = {test_program("../tests/bin/bench_crossing"), NULL};
    ef_plan_federate federates[MOST_FEDERATES];
    require(plan.federate_count <= MOST_FEDERATES);
    for (size_t i = 0; i < plan.federate_count; i++) {
        federates[i] = plan.federates[i];
        if (scattered && strcmp(federates[i].kind, "crew") == 0) {
            federates[i].command = command;
        }
    }
    plan.federates = federates;
    ef_error error = {0};
    double began_s = all_cpu_s();
    harness_outcome outcome =
        harness_run(&plan, link_launching_new(test_program(""), (ef_access){0}, &error), false);
    *least_s = fmin(*least_s, all_cpu_s() - began_s);
    assert_ok(outcome.error.status == EF_OK, outcome.error);
    json_decref(outcome.summary);
    return outcome.folder;
}

/* The fire is the same whatever the crews, so one crew walks all the time and many only at its
 * end. They start far from it. */
static const char *run(const trial *self, int crossings, double speed_m_s, double *least_s) {
    double duration_s = crossings * CROSSING_S;
    const char *path = test_write(
        test_folder(), "crossing.cfg",
        test_format("duration = %.0f; results = { perimeter_step = %.0f; };\n"
                    "landscape = { columns = 500; rows = 500; cell = 30; fuel = 1; };\n"
                    "weather = { wind_speed = 0.5; wind_from = 253; moisture = { dead_1h = %d;\n"
                    "  dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
                    "ignitions = ( { x = 3000; y = 3000; } );\n"
                    "agents = ( { name = \"crew\"; count = %d; x = 10010; y = 10033; speed = %g;\n"
                    "  start = %.0f; } );\n",
                    duration_s, duration_s, self->burning ? 6 : 30, self->crews, speed_m_s,
                    duration_s - duration_s / self->crews));
    ef_error error = {0};
    ef_scenario *scenario = ef_scenario_load(path, NULL, 0, &error);
    assert_ok(scenario, error);
    const char *folder = run_plan(*ef_scenario_plan(scenario), self->scattered, least_s);
    ef_scenario_free(scenario);
    return folder;
}

static void repeat(trial *self, int crossings) {
    const char *moving = run(self, crossings, SPEED_M_S, &self->moving_s);
    const char *standing = run(self, crossings, 0.0, &self->standing_s);
    self->crossings = run_number(moving, "cell_crossings") - run_number(standing, "cell_crossings");
    self->rounds = run_number(moving, "rounds") - run_number(standing, "rounds");
    require(self->crossings > crossings / 2.0);
}

static double crossing_us(const trial *self) {
    return 1e6 * (self->moving_s - self->standing_s) / self->crossings;
}

static void print(const char *name, const trial *self, figure row) {
    row.name = test_format("%s, %s", name, self->burning ? "while a fire spreads" : "with no fire");
    row.ours = crossing_us(self);
    row.unit = "CPU microseconds";
    row.at_most = true;
    row.note = test_format("%.0f crossings, at %.2f rounds each; all processes on one core.",
                           self->crossings, self->rounds / self->crossings);
    figure_print(row);
}

static void compare(bool burning, bool quick) {
    int crossings = quick ? QUICK_CROSSINGS : CROSSINGS;
    trial one = {burning, 1, false, .moving_s = INFINITY, .standing_s = INFINITY};
    trial apart = {burning, MANY, true, .moving_s = INFINITY, .standing_s = INFINITY};
    trial crowd = {burning, MANY, false, .moving_s = INFINITY, .standing_s = INFINITY};
    bool has_crowd = burning && !quick;
    double bare_us = INFINITY;
    for (int i = 0; i < (quick ? 1 : REPEATS); i++) {
        bare_us = fmin(bare_us, round_trip_us(TRIPS_A_CROSSING * crossings));
        repeat(&one, crossings);
        repeat(&apart, crossings);
        if (has_crowd) {
            repeat(&crowd, crossings);
        }
    }
    print("One crew's cell crossing", &one,
          (figure){
              .beside = "a bare ZeroMQ round trip", .theirs = bare_us, .limit = MOST_ROUND_TRIPS});
    figure beside_one = {.beside = "one crew's", .theirs = crossing_us(&one), .limit = 1.0};
    print("A crossing of 1,000 scattered crews in one process", &apart, beside_one);
    if (has_crowd) {
        print("The first crossings of 1,000 crews from one point", &crowd, beside_one);
    }
}

int main(int argc, char **argv) {
    if (getenv("EMBERFED_LAUNCHED") != NULL) {
        return ef_node_main(argc, argv, (const ef_kind *const[]){&scattered_kind}, 1);
    }
    bool quick = figure_is_quick(argc, argv);
    pin_to_one_core();
    compare(true, quick);
    if (!quick) {
        compare(false, quick);
    }
    return 0;
}
