#include "fis-service/tuning/samples.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "emberfed/table.h"

static const double unanswered_miss = 4;

bool samples_make(samples *self, const ef_fis *fis, size_t count, ef_error *error) {
    *self = (samples){ef_fis_input_count(fis), ef_fis_output_count(fis), count, NULL};
    self->values = calloc(count * (self->inputs + self->outputs) + 1, sizeof *self->values);
    return self->values != NULL || ef_out_of_memory(error);
}

static bool read_cell(const ef_fis *fis, const ef_table *table, size_t row, size_t column,
                      double *value, ef_error *error) {
    bool is_input = column < ef_fis_input_count(fis);
    size_t place = ef_table_place_of(table, column);
    *value = is_input ? ef_fis_input_initial(fis, column) : NAN;
    if (place == EF_TABLE_ABSENT) {
        return true;
    }
    const char *cell = ef_table_cell(table, row, place);
    if (!is_input && (*cell == '\0' || strcasecmp(cell, "nan") == 0)) {
        return true;
    }
    return ef_table_number(table, row, column, value, error);
}

static bool check_outputs(const samples *self, const ef_fis *fis, const char *path,
                          ef_error *error) {
    if (self->count == 0) {
        return ef_bad_input(error, "%s: there are no rows under the header", path);
    }
    for (size_t i = 0; i < self->outputs; i++) {
        if (samples_summary(self, self->inputs + i).count > 0) {
            return true;
        }
    }
    if (self->outputs == 0) {
        return ef_bad_input(error, "the rules have no output to fit; declare one in VAR_OUTPUT");
    }
    return ef_bad_input(error, "%s: there are no values to fit; give them in a column named %s%s",
                        path, ef_fis_output_name(fis, 0),
                        self->outputs > 1 ? ", or after another output" : "");
}

/* A misspelt header must not quietly leave an input at its declared value. */
static void warn_of_slips(const ef_fis *fis, const ef_table *table, ef_buffer *warnings) {
    for (size_t place = 0; place < ef_table_place_count(table); place++) {
        size_t column = ef_table_slip_at(table, place);
        if (column != EF_TABLE_ABSENT && column < ef_fis_input_count(fis)) {
            ef_error warning = {0};
            (void)ef_table_fail(table, EF_TABLE_ABSENT, place, &warning,
                                "this column is ignored; is it meant for the input %s?",
                                ef_fis_input_name(fis, column));
            ef_buffer_print(warnings, "%s\n", warning.message);
        }
    }
}

bool samples_read(samples *self, const ef_fis *fis, const char *path, ef_buffer *warnings,
                  ef_error *error) {
    size_t inputs = ef_fis_input_count(fis);
    size_t width = inputs + ef_fis_output_count(fis);
    ef_column columns[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < width; i++) {
        columns[i].name =
            i < inputs ? ef_fis_input_name(fis, i) : ef_fis_output_name(fis, i - inputs);
        columns[i].required =
            i < inputs ? isnan(ef_fis_input_initial(fis, i)) : width == inputs + 1;
    }
    ef_table *table = ef_table_read(path, columns, width, error);
    bool ok = table != NULL && samples_make(self, fis, ef_table_row_count(table), error);
    for (size_t i = 0; ok && i < self->count * width; i++) {
        ok = read_cell(fis, table, i / width, i % width, &self->values[i], error);
    }
    if (ok) {
        warn_of_slips(fis, table, warnings);
    }
    ef_table_free(table);
    return ok && check_outputs(self, fis, path, error);
}

bool samples_split(samples *self, double share, uint64_t seed, samples *training, samples *held,
                   ef_error *error) {
    size_t kept = share > 0 ? (size_t)fmax(1, round(share * (double)self->count)) : 0;
    if (self->count < kept + 2) {
        return ef_bad_input(error,
                            "tuning needs 2 rows besides the %zu held out, and there are "
                            "%zu in all; give more rows, or hold out fewer",
                            kept, self->count);
    }
    ef_random random = ef_random_stream(seed, "held out");
    for (size_t i = self->count; i > 1; i--) {
        double *last = samples_row(self, i - 1);
        double *drawn = samples_row(self, ef_random_below(&random, i));
        for (size_t j = 0; j < self->inputs + self->outputs; j++) {
            double value = last[j];
            last[j] = drawn[j];
            drawn[j] = value;
        }
    }
    *training = samples_first(self, self->count - kept);
    *held = (samples){self->inputs, self->outputs, kept, samples_row(self, training->count)};
    return true;
}

samples samples_first(const samples *self, size_t count) {
    samples first = *self;
    first.count = count < self->count ? count : self->count;
    return first;
}

column_summary samples_summary(const samples *self, size_t column) {
    column_summary summary = {.least = INFINITY, .most = -INFINITY};
    double squares = 0;
    for (size_t row = 0; row < self->count; row++) {
        double value = samples_row(self, row)[column];
        if (isfinite(value)) {
            double change = value - summary.mean;
            summary.mean += change / (double)++summary.count;
            squares += change * (value - summary.mean);
            summary.least = fmin(summary.least, value);
            summary.most = fmax(summary.most, value);
        }
    }
    summary.deviation = summary.count > 0 ? sqrt(squares / (double)summary.count) : 0;
    return summary;
}

void samples_answer(const samples *self, ef_fis *fis, size_t row, double *outputs) {
    ef_fis_reset(fis);
    ef_fis_evaluate(fis, samples_row(self, row), outputs);
}

void samples_measure(const samples *self, ef_fis *fis, samples_miss *misses) {
    for (size_t i = 0; i < self->outputs; i++) {
        misses[i] = (samples_miss){0};
    }
    for (size_t row = 0; row < self->count; row++) {
        double outputs[EF_FIS_MAX_VARIABLES];
        samples_answer(self, fis, row, outputs);
        const double *wanted = samples_row(self, row) + self->inputs;
        for (size_t i = 0; i < self->outputs; i++) {
            double miss = outputs[i] - wanted[i];
            if (isfinite(miss)) {
                misses[i].rms += miss * miss;
                misses[i].answered++;
            } else if (!isnan(wanted[i])) {
                misses[i].unanswered++;
            }
        }
    }
    for (size_t i = 0; i < self->outputs; i++) {
        size_t count = misses[i].answered;
        misses[i].rms = count > 0 ? sqrt(misses[i].rms / (double)count) : NAN;
    }
}

double samples_loss(const samples *self, ef_fis *fis, const double *units) {
    samples_miss misses[EF_FIS_MAX_VARIABLES];
    samples_measure(self, fis, misses);
    double squares = 0;
    size_t count = 0;
    for (size_t i = 0; i < self->outputs; i++) {
        double miss = misses[i].answered > 0 ? misses[i].rms / units[i] : 0;
        double worst = fmax(unanswered_miss, 2 * miss);
        squares += (double)misses[i].answered * miss * miss;
        squares += (double)misses[i].unanswered * worst * worst;
        count += misses[i].answered + misses[i].unanswered;
    }
    return count > 0 ? sqrt(squares / (double)count) : 0;
}
