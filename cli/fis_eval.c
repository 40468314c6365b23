/* `emberfed fis eval`: a rule file's answers for each row of a table. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/command.h"
#include "cli/fis.h"
#include "cli/fis_inputs.h"
#include "emberfed/text.h"

enum {
    OUTPUT_DIGITS = 10,
    CORNERS = 4,
};

static const char *const corner_names[CORNERS] = {"low", "core_low", "core_high", "high"};

typedef struct {
    ef_fis *fis;
    fis_inputs inputs;
    bool explains;
    ef_csv out;
    size_t partial_rows;
    size_t first_partial;

    /* The row in hand. */
    ef_interval given[EF_FIS_MAX_VARIABLES];
    double middles[EF_FIS_MAX_VARIABLES];
    double values[EF_FIS_MAX_VARIABLES];
    ef_interval intervals[EF_FIS_MAX_VARIABLES];
} evaluation;

static void add_header(evaluation *self) {
    for (size_t i = 0; i < self->inputs.count; i++) {
        ef_csv_text(&self->out, ef_fis_input_name(self->fis, i));
    }
    for (size_t i = 0; i < ef_fis_output_count(self->fis); i++) {
        const char *name = ef_fis_output_name(self->fis, i);
        ef_csv_text(&self->out, name);
        for (size_t j = 0; self->inputs.any_fuzzy && j < CORNERS; j++) {
            char column[2 * EF_FIS_MAX_NAME_BYTES];
            snprintf(column, sizeof column, "%s_%s", name, corner_names[j]);
            ef_csv_text(&self->out, column);
        }
    }
    ef_csv_end_row(&self->out);
}

static const char *print_interval(char text[CORNERS * EF_NUMBER_SIZE], ef_interval value,
                                  int digits) {
    char n[CORNERS][EF_NUMBER_SIZE];
    snprintf(
        text, (size_t)CORNERS * EF_NUMBER_SIZE, "[%.24s %.24s %.24s %.24s]",
        ef_number_print(n[0], value.low, digits), ef_number_print(n[1], value.core_low, digits),
        ef_number_print(n[2], value.core_high, digits), ef_number_print(n[3], value.high, digits));
    return text;
}

static void add_row(evaluation *self) {
    for (size_t i = 0; i < self->inputs.count; i++) {
        char text[CORNERS * EF_NUMBER_SIZE];
        if (self->given[i].low < self->given[i].high) {
            ef_csv_text(&self->out, print_interval(text, self->given[i], 0));
        } else {
            ef_csv_number(&self->out, self->given[i].low, 0);
        }
    }
    for (size_t i = 0; i < ef_fis_output_count(self->fis); i++) {
        ef_csv_number(&self->out, self->values[i], OUTPUT_DIGITS);
        ef_interval answer = self->intervals[i];
        const double corners[] = {answer.low, answer.core_low, answer.core_high, answer.high};
        for (size_t j = 0; self->inputs.any_fuzzy && j < CORNERS; j++) {
            ef_csv_number(&self->out, corners[j], OUTPUT_DIGITS);
        }
    }
    ef_csv_end_row(&self->out);
}

static bool infer_fuzzy(evaluation *self, size_t row, ef_error *error) {
    ef_fuzzy_answer answer = {self->intervals, self->values, false};
    if (!ef_fis_evaluate_fuzzy(self->fis, self->given, &answer, error)) {
        return false;
    }
    bool is_crisp = true;
    for (size_t i = 0; i < self->inputs.count; i++) {
        is_crisp = is_crisp && !(self->given[i].low < self->given[i].high);
    }
    if (answer.is_partial && !is_crisp && self->partial_rows++ == 0) {
        self->first_partial = row;
    }
    return true;
}

static bool explain_row(evaluation *self, size_t row, ef_error *error) {
    ef_buffer *text = &self->out.buffer;
    bool fuzzy = self->inputs.any_fuzzy;
    double memory[EF_FIS_MAX_VARIABLES];
    ef_fis_save(self->fis, memory);
    if (fuzzy && !infer_fuzzy(self, row, error)) {
        return false;
    }
    ef_fis_restore(self->fis, memory);
    ef_buffer_print(text, "%sRow %zu (line %zu)%s\n", row > 0 ? "\n" : "", row + 1,
                    ef_table_line(self->inputs.table, row),
                    fuzzy ? ", at the middle of its cores" : "");
    ef_fis_explain(self->fis, self->middles, self->values, text);
    for (size_t i = 0; fuzzy && i < ef_fis_output_count(self->fis); i++) {
        char interval[CORNERS * EF_NUMBER_SIZE];
        ef_buffer_print(text, "  over all of its inputs, %s = %s\n",
                        ef_fis_output_name(self->fis, i),
                        print_interval(interval, self->intervals[i], 4));
    }
    return true;
}

static bool answer_row(evaluation *self, size_t row, ef_error *error) {
    if (!fis_inputs_row(&self->inputs, row, self->given, error)) {
        return false;
    }
    for (size_t i = 0; i < self->inputs.count; i++) {
        self->middles[i] = self->given[i].core_low / 2 + self->given[i].core_high / 2;
    }
    if (self->explains) {
        return explain_row(self, row, error);
    }
    if (!self->inputs.any_fuzzy) {
        ef_fis_evaluate(self->fis, self->middles, self->values);
    } else if (!infer_fuzzy(self, row, error)) {
        return false;
    }
    add_row(self);
    return true;
}

static void warn_of_partial_rows(const evaluation *self, const char *path) {
    ef_error warning = {0};
    ef_error_set(&warning, EF_BAD_INPUT,
                 "%s:%zu: some inputs within this row's give nan, which its intervals leave out "
                 "(%zu such rows in all); give the outputs a DEFAULT",
                 path, ef_table_line(self->inputs.table, self->first_partial), self->partial_rows);
    command_warn(warning.message);
}

/* Nothing is printed until the end, so that bad input never leaves half a table. */
static bool answer_table(evaluation *self, const char *path, ef_error *error) {
    if (!fis_inputs_open(&self->inputs, self->fis, path, error)) {
        return false;
    }
    if (!self->explains) {
        add_header(self);
    }
    for (size_t row = 0; row < ef_table_row_count(self->inputs.table); row++) {
        if (!answer_row(self, row, error)) {
            return false;
        }
    }
    ef_buffer *text = &self->out.buffer;
    if (text->failed) {
        return ef_out_of_memory(error);
    }
    /* A block's title is the user's text, which must not be able to steer a terminal. */
    for (char *at = text->text; self->explains && at != NULL && *at != '\0'; at++) {
        if ((unsigned char)*at < ' ' && *at != '\n') {
            *at = '?';
        }
    }
    if (text->text != NULL) {
        fwrite(text->text, 1, text->length, stdout);
    }
    if (self->partial_rows > 0) {
        warn_of_partial_rows(self, path);
    }
    return true;
}

int command_fis_eval(int argc, char **argv) {
    evaluation self = {0};
    const char *block = NULL;
    const command_option options[] = {
        {"explain", .help = "in place of the table, say which rules fired and how strongly",
         .flag = &self.explains},
        {"block", "NAME", "the function block to use; the first unless given", .value = &block},
    };
    const command_usage usage = {
        "fis eval",
        "RULES.fcl INPUTS.csv",
        2,
        "Prints the inputs and the outputs of each row, as CSV.\n\n"
        "Columns are matched to inputs by name, and others are ignored. A cell may be fuzzy:\n"
        "[1 2 3], [1 2 3 4], between 1 and 3, or about 2. Each output then has four more\n"
        "columns, NAME_low, NAME_core_low, NAME_core_high and NAME_high, which hold its\n"
        "value for any inputs within those.",
        options,
        EF_COUNT(options)};
    const char *paths[2] = {0};
    int status = EF_OK;
    if (!command_parse(&usage, argc, argv, paths, &status)) {
        return status;
    }
    ef_error error = {0};
    self.fis = fis_open(paths[0], block, &error);
    bool ok = self.fis != NULL && answer_table(&self, paths[1], &error);
    free(self.out.buffer.text);
    ef_table_free(self.inputs.table);
    ef_fis_free(self.fis);
    return ok ? command_finish_output() : command_fail(&error);
}
