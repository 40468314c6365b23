/* Inference beside Debian's fuzzylite, in CPU time: the engines, and then the two commands.
 * `--quick` takes the first two engines alone. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "emberfed/fis_edit.h"
#include "emberfed/fis_plot.h"
#include "emberfed/random.h"
#include "tests/bench/clocks.h"
#include "tests/bench/figure.h"
#include "tests/support/support.h"

static const char peer[] = "/usr/bin/fuzzylite";

enum {
    REPEATS = 3,
    ENGINE_ROWS = 5000,
    COMMAND_ROWS = 50000,
};

static const struct {
    const char *file;
    int passes;    /* over the rows, for the peer to work for some tenths of a second */
    double target; /* the least ratio wanted */
} cases[] = {
    {"bench/five-inputs.fcl", 1, 30},       {"jfuzzylogic/tipper.fcl", 20, 4},
    {"fuzzylite/tip-calculator.fcl", 4, 1}, {"fuzzylite/investment.fcl", 6, 1},
    {"fuzzylite/all-terms.fcl", 6, 1},
};

typedef struct {
    ef_fis *fis;
    const char *rules;
    const char *peer_rules;
    const char *csv;
    const char *fld;
    double *rows;
} workload;

static double least_cpu_s(const char *const *arguments) {
    double least_s = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        double started_s = children_cpu_s();
        assert_status(test_wait(test_start(arguments)), 0);
        least_s = fmin(least_s, children_cpu_s() - started_s);
    }
    return least_s;
}

#define CPU_S_OF(...) least_cpu_s((const char *const[]){__VA_ARGS__, NULL})

static const char *write_rows(const workload *self, size_t rows, const char *name, char mark) {
    size_t width = ef_fis_input_count(self->fis);
    ef_buffer text = {0};
    for (size_t i = 0; i < width; i++) {
        ef_buffer_print(&text, "%s%c", ef_fis_input_name(self->fis, i),
                        i + 1 < width ? mark : '\n');
    }
    for (size_t i = 0; i < rows * width; i++) {
        ef_buffer_print(&text, "%.4f%c", self->rows[i], (i + 1) % width > 0 ? mark : '\n');
    }
    require(!text.failed);
    const char *path = test_write(test_folder(), name, text.text);
    free(text.text);
    return path;
}

/* The inputs are uniform over their ranges. The peer gets the rules in its own dialect. */
static workload prepare(const char *file, size_t rows) {
    ef_error error = {0};
    workload self = {.rules = test_shared(test_format("fcl/%s", file))};
    self.fis = ef_fis_load(self.rules, &error);
    char *text = self.fis != NULL ? ef_fis_write(self.fis, NULL, &error) : NULL;
    assert_ok(text, error);
    const char *folder = test_folder();
    self.peer_rules = test_format("%s/rules.fll", folder);
    const char *const convert[] = {
        peer, "-i", test_write(folder, "rules.fcl", text), "-o", self.peer_rules, "-decimals",
        "9",  NULL};
    assert_status(test_wait(test_start(convert)), 0);
    free(text);

    size_t width = ef_fis_input_count(self.fis);
    self.rows = calloc(rows * width, sizeof(double));
    require(self.rows != NULL);
    ef_random random = ef_random_stream(1, file);
    for (size_t i = 0; i < rows * width; i++) {
        double low = 0;
        double high = 0;
        ef_fis_input_span(self.fis, i % width, &low, &high);
        self.rows[i] = ef_random_uniform(&random, low, high);
    }
    self.csv = write_rows(&self, rows, "rows.csv", ',');
    self.fld = write_rows(&self, rows, "rows.fld", ' ');
    return self;
}

static double own_rate(const workload *self, int passes) {
    size_t width = ef_fis_input_count(self->fis);
    double outputs[EF_FIS_MAX_VARIABLES];
    double least_s = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        clock_t started = clock();
        for (size_t j = 0; j < (size_t)passes * ENGINE_ROWS; j++) {
            ef_fis_evaluate(self->fis, self->rows + j % ENGINE_ROWS * width, outputs);
        }
        least_s = fmin(least_s, (double)(clock() - started) / CLOCKS_PER_SEC);
    }
    return passes * ENGINE_ROWS / least_s;
}

/* The difference between two runs of its own benchmark leaves out its start and its reading. */
static double peer_rate(const workload *self, int passes) {
    double short_s = CPU_S_OF(peer, "benchmark", self->peer_rules, self->fld, "1");
    double long_s =
        CPU_S_OF(peer, "benchmark", self->peer_rules, self->fld, test_format("%d", passes + 1));
    return passes * ENGINE_ROWS / (long_s - short_s);
}

static void release(workload *self) {
    ef_fis_free(self->fis);
    free(self->rows);
}

static void compare_commands(void) {
    workload work = prepare(cases[0].file, COMMAND_ROWS);
    double own_s = CPU_S_OF(test_program("emberfed"), "fis", "eval", work.rules, work.csv);
    double their_s = -children_cpu_s();
    const char *const evaluate[] = {peer,  "-i", work.peer_rules, "-of",
                                    "fld", "-d", work.fld,        NULL};
    assert_status(test_wait(test_start(evaluate)), 0);
    their_s += children_cpu_s();
    figure_print((figure){"`fis eval` of five inputs, with its start", COMMAND_ROWS / own_s,
                          "fuzzylite's command", COMMAND_ROWS / their_s, "rows a CPU second",
                          .limit = 20.0, .note = test_format("%d rows.", COMMAND_ROWS)});
    release(&work);
}

int main(int argc, char **argv) {
    bool quick = figure_is_quick(argc, argv);
    figure row = {"Inference", NAN, "fuzzylite", NAN, "a CPU second", cases[0].target, .note = ""};
    if (access(peer, X_OK) != 0 || access(test_source("../shared/fcl"), R_OK) != 0) {
        row.note = access(peer, X_OK) != 0 ? "It is absent." : "../shared is absent.";
        figure_print(row);
        return 0;
    }
    for (size_t i = 0; i < (quick ? 2 : EF_COUNT(cases)); i++) {
        workload work = prepare(cases[i].file, ENGINE_ROWS);
        row.name = test_format("Inference with `%s`", cases[i].file);
        row.ours = own_rate(&work, 4 * cases[i].passes);
        row.theirs = peer_rate(&work, cases[i].passes);
        row.limit = cases[i].target;
        figure_print(row);
        release(&work);
    }
    if (!quick) {
        compare_commands();
    }
    return 0;
}
