#include "tests/bench/meter.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/bench/clocks.h"
#include "tests/federation/runs.h"

/* Empty if the process has gone. */
static void read_proc(const char *path, char (*text)[BUFSIZ]) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = file >= 0 ? read(file, *text, sizeof *text - 1) : 0;
    (*text)[size > 0 ? size : 0] = '\0';
    if (file >= 0) {
        close(file);
    }
}

double meter_private_bytes(pid_t pid) {
    char path[64];
    char text[BUFSIZ];
    snprintf(path, sizeof path, "/proc/%d/status", pid);
    read_proc(path, &text);
    const char *line = strstr(text, "RssAnon:");
    return line != NULL ? 1024.0 * strtod(line + strlen("RssAnon:"), NULL) : 0.0;
}

static double family_bytes(pid_t parent) {
    char path[64];
    char children[BUFSIZ];
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", parent, parent);
    read_proc(path, &children);
    double bytes = meter_private_bytes(parent);
    char *rest = children;
    for (long pid = strtol(rest, &rest, 10); pid != 0; pid = strtol(rest, &rest, 10)) {
        bytes += meter_private_bytes((pid_t)pid);
    }
    return bytes;
}

bool meter_nap_while_running(pid_t pid) {
    nanosleep(&(struct timespec){.tv_nsec = 4000000}, NULL);
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid == 0;
}

/* A run makes its folder once its inputs have passed. */
static void watch(meter *self, pid_t pid, const char *folder) {
    double checked_s = wall_s();
    for (bool checked = false; meter_nap_while_running(pid);) {
        checked = checked || access(folder, F_OK) == 0;
        checked_s = checked ? checked_s : wall_s();
        self->private_bytes = fmax(self->private_bytes, family_bytes(pid));
    }
    self->wall_after_check_s = wall_s() - checked_s;
}

static void count_cells(meter *self, const char *folder) {
    json_t *summary = json_load_file(test_format("%s/summary.json", folder), 0, NULL);
    json_t *most_ha = json_array_get(json_object_get(summary, "burned_ha_range"), 3);
    self->burned_cells = self->reached_cells = run_number(folder, "burned_cells");
    if (most_ha != NULL) {
        self->reached_cells *= json_number_value(most_ha) / run_number(folder, "burned_ha");
    }
    json_decref(summary);
}

meter meter_run(const char *scenario, meter_way way) {
    const char *folder = run_folder();
    meter self = {.cpu_s = -children_cpu_s(), .wall_s = -wall_s()};
    test_process run = test_start_emberfed("run", scenario, "--out", folder,
                                           way == METER_IN_PROCESS ? "--in-process" : NULL);
    if (way == METER_WATCHED) {
        watch(&self, run.pid, folder);
    }
    assert_status(test_wait(run), 0);
    self.wall_s += wall_s();
    self.cpu_s += children_cpu_s();
    count_cells(&self, folder);
    /* Or the disk would still be writing them during the next run. */
    assert_status(test_wait(test_start((const char *const[]){"rm", "-r", folder, NULL})), 0);
    return self;
}

void meter_again(meter *self, const char *scenario, meter_way way) {
    meter next = meter_run(scenario, way);
    if (self->wall_s > 0.0) {
        next.cpu_s = fmin(next.cpu_s, self->cpu_s);
        next.wall_s = fmin(next.wall_s, self->wall_s);
        next.wall_after_check_s = fmin(next.wall_after_check_s, self->wall_after_check_s);
    }
    *self = next;
}

bench_size bench_parse(int argc, char **argv, const char *const *cases, int *chosen) {
    const char *option = argc == 3 ? argv[1] : "";
    bench_size size = strcmp(option, "--quick") == 0 ? BENCH_QUICK : BENCH_FULL;
    size = strcmp(option, "--tiny") == 0 ? BENCH_TINY : size;
    for (*chosen = 0; argc == (size == BENCH_FULL ? 2 : 3) && cases[*chosen] != NULL; ++*chosen) {
        if (strcmp(argv[argc - 1], cases[*chosen]) == 0) {
            return size;
        }
    }
    fprintf(stderr, "Usage: %s [--quick | --tiny] CASE\nThe cases are:", argv[0]);
    for (; *cases != NULL; cases++) {
        fprintf(stderr, " %s", *cases);
    }
    fputc('\n', stderr);
    exit(EF_BAD_INPUT);
}
