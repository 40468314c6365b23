/* `emberfed fis tune`: fits a rule file to a table. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/display.h"
#include "cli/fis.h"
#include "emberfed/fis_edit.h"
#include "emberfed/text.h"
#include "fis-service/tuning/optimiser.h"

static const double usual_holdout_percent = 20;
static const double most_holdout_percent = 90;
static const double most_seed = 9007199254740991;

typedef struct {
    const char *paths[2];
    const char *out;
    const char *block;
    const char *seed;
    const char *rounds;
    const char *population;
    const char *holdout;
    bool force;
    bool quiet;
    optimiser_options options;
    double holdout_percent;

    char *out_path;
    ef_fis *fis;
    samples rows;
    samples training;
    samples held;
    optimiser *optimiser;
} tuning;

static bool read_whole(const char *name, const char *text, double least, double most, double *value,
                       ef_error *error) {
    const char *rest = text != NULL ? ef_number_scan(text, value) : "";
    return text == NULL ||
           (rest != NULL && *rest == '\0' && *value >= least && *value <= most &&
            *value == floor(*value)) ||
           ef_bad_input(error, "--%s must be a whole number from %.0f to %.0f, not '%s'", name,
                        least, most, text);
}

static bool read_numbers(tuning *self, ef_error *error) {
    double seed = 1;
    double rounds = 0;
    double population = 0;
    self->holdout_percent = usual_holdout_percent;
    if (!read_whole("seed", self->seed, 0, most_seed, &seed, error) ||
        !read_whole("rounds", self->rounds, 1, OPTIMISER_MOST_ROUNDS, &rounds, error) ||
        !read_whole("population", self->population, OPTIMISER_LEAST_POPULATION,
                    OPTIMISER_MOST_POPULATION, &population, error) ||
        !read_whole("holdout", self->holdout, 0, most_holdout_percent, &self->holdout_percent,
                    error)) {
        return false;
    }
    self->options.seed = (uint64_t)seed;
    self->options.rounds = (size_t)rounds;
    self->options.population = (size_t)population;
    return true;
}

static bool choose_destination(tuning *self, ef_error *error) {
    const char *name = fis_base_name(self->paths[0]);
    const char *dot = strrchr(name, '.');
    int stem = (int)(dot != NULL ? (size_t)(dot - name) : strlen(name));
    self->out_path =
        self->out != NULL ? ef_format("%s", self->out) : ef_format("%.*s-tuned.fcl", stem, name);
    return (self->out_path != NULL || ef_out_of_memory(error)) &&
           fis_check_destination(self->out_path, self->force, error);
}

static bool prepare(tuning *self, ef_error *error) {
    self->fis = fis_open(self->paths[0], self->block, error);
    if (self->fis == NULL) {
        return false;
    }
    ef_buffer warnings = {0};
    bool read = samples_read(&self->rows, self->fis, self->paths[1], &warnings, error);
    command_warn(warnings.text != NULL ? warnings.text : "");
    free(warnings.text);
    if (!read) {
        return false;
    }
    if (!samples_split(&self->rows, self->holdout_percent / 100, self->options.seed,
                       &self->training, &self->held, error)) {
        ef_error_prefix(error, "%s", self->paths[1]);
        return false;
    }
    self->optimiser = optimiser_new(self->fis, &self->training, &self->options, error);
    if (self->optimiser == NULL) {
        ef_error_prefix(error, "%s", self->paths[0]);
    }
    return self->optimiser != NULL;
}

static bool run_rounds(tuning *self, ef_error *error) {
    size_t rounds = optimiser_rounds(self->optimiser);
    progress_bar bar = {.shown = !self->quiet && isatty(STDERR_FILENO)};
    bool ok = true;
    for (size_t i = 0; ok && i < rounds; i++) {
        if (bar.shown) {
            fprintf(stderr, "\r%s: round %zu of %zu, error %.4g sd\033[K",
                    optimiser_method_name(self->optimiser), i + 1, rounds,
                    optimiser_best_score(self->optimiser));
        }
        ok = optimiser_step(self->optimiser, error);
    }
    progress_bar_clear(&bar);
    return ok;
}

static void print_errors(const tuning *self, ef_fis *tuned, const samples *rows,
                         const char *which) {
    samples_miss before[EF_FIS_MAX_VARIABLES];
    samples_miss after[EF_FIS_MAX_VARIABLES];
    samples_measure(rows, self->fis, before);
    samples_measure(rows, tuned, after);
    for (size_t i = 0; i < rows->outputs; i++) {
        size_t count = before[i].answered + before[i].unanswered;
        if (count == 0) {
            continue;
        }
        printf("RMS error of %s on %zu %s row%s: %.4g before, %.4g after",
               ef_fis_output_name(tuned, i), count, which, count == 1 ? "" : "s", before[i].rms,
               after[i].rms);
        if (before[i].unanswered + after[i].unanswered > 0) {
            printf(" (rows with no answer: %zu before, %zu after)", before[i].unanswered,
                   after[i].unanswered);
        }
        puts(".");
    }
}

static void warn_of_result(const tuning *self, ef_fis *tuned, char *obstacles) {
    const samples *judged = self->held.count > 0 ? &self->held : &self->training;
    double before = optimiser_judge(self->optimiser, self->fis, judged);
    double after = optimiser_judge(self->optimiser, tuned, judged);
    ef_buffer lines = {0};
    if (after > before + 1e-9) {
        ef_buffer_print(&lines,
                        "the tuned rules are worse than the original on the %s rows; keep "
                        "the original, or try more rows or another method\n",
                        self->held.count > 0 ? "held-out" : "training");
    }
    optimiser_note_reordered(self->optimiser, &lines);
    if (self->held.count == 0) {
        ef_buffer_print(&lines, "no rows were held out, so the error on new rows may be greater\n");
    }
    for (size_t i = 0; i < self->rows.outputs; i++) {
        if (samples_summary(&self->training, self->rows.inputs + i).count == 0) {
            ef_buffer_print(&lines,
                            "the rows have no values for %s, which was not fitted; its "
                            "answers may change with the inputs' terms\n",
                            ef_fis_output_name(tuned, i));
        }
    }
    for (const char *line; obstacles != NULL && (line = strtok_r(NULL, "\n", &obstacles));) {
        ef_buffer_print(&lines,
                        "fuzzylite will refuse or misread the tuned file: it cannot "
                        "express %s\n",
                        line);
    }
    command_warn(lines.text != NULL ? lines.text : "");
    free(lines.text);
}

/* What is reported is measured on the text that is written. */
static bool conclude(tuning *self, ef_error *error) {
    ef_buffer obstacles = {0};
    char *text = ef_fis_write(optimiser_best(self->optimiser), &obstacles, error);
    ef_fis *tuned = text != NULL ? ef_fis_parse(self->out_path, text, error) : NULL;
    bool ok = tuned != NULL && fis_write_file(self->out_path, text, self->force, error);
    if (ok && !self->quiet) {
        printf("Tuned by %s in %zu rounds, with seed %llu.\n",
               optimiser_method_name(self->optimiser), optimiser_rounds(self->optimiser),
               (unsigned long long)self->options.seed);
        print_errors(self, tuned, &self->training, "training");
        print_errors(self, tuned, &self->held, "held-out");
        printf("The tuned rules are in %s\n", self->out_path);
        fflush(stdout);
    }
    if (ok) {
        warn_of_result(self, tuned, obstacles.text);
    }
    ef_fis_free(tuned);
    free(text);
    free(obstacles.text);
    return ok;
}

int command_fis_tune(int argc, char **argv) {
    tuning self = {0};
    const command_option options[] = {
        {"method", "NAME", "gradient, genetic, anfis, cmeans or kohonen",
         .value = &self.options.method},
        {"out", "FILE", "where to write (default: RULES-tuned.fcl, in this folder)",
         .value = &self.out},
        {"force", NULL, "replace that file if it exists", .flag = &self.force},
        {"holdout", "PERCENT", "rows kept back to judge the result (default: 20)",
         .value = &self.holdout},
        {"seed", "N", "for every random choice (default: 1)", .value = &self.seed},
        {"rounds", "N", "epochs or generations (default: 100; for anfis, 50)",
         .value = &self.rounds},
        {"parts", "WHICH", "for genetic: partitions (default), inputs, outputs, rules or all",
         .value = &self.options.parts},
        {"population", "N", "for genetic (default: 60)", .value = &self.population},
        {"strong", NULL, "make each partition's degrees sum to 1", .flag = &self.options.strong},
        {"separate", NULL, "give each rule a concluded value of its own",
         .flag = &self.options.separate},
        {"linear", NULL, "make concluded values linear in the inputs",
         .flag = &self.options.linear},
        {"block", "NAME", "the function block to tune (default: the first)", .value = &self.block},
        {"quiet", NULL, "print only warnings and errors", .flag = &self.quiet},
    };
    const command_usage usage = {
        "fis tune",
        "RULES.fcl DATA.csv",
        2,
        "Fits a rule file to a table with a column for each input and for the outputs to fit.\n"
        "The default method is anfis for Sugeno outputs, and genetic for others.",
        options,
        EF_COUNT(options)};
    int status = EF_OK;
    if (!command_parse(&usage, argc, argv, self.paths, &status)) {
        return status;
    }
    ef_error error = {0};
    bool ok = read_numbers(&self, &error) && choose_destination(&self, &error) &&
              prepare(&self, &error) && run_rounds(&self, &error) && conclude(&self, &error);
    optimiser_free(self.optimiser);
    ef_fis_free(self.fis);
    free(self.rows.values);
    free(self.out_path);
    return ok ? command_finish_output() : command_fail(&error);
}
