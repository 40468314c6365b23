/* `emberfed fis eval`: a rule file's answers for each row of a table. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/command.h"
#include "cli/fis.h"
#include "emberfed/fis.h"
#include "emberfed/table.h"

enum {
    DIGITS = 12
};

static bool answer_rows(ef_fis *fis, const ef_table *table, ef_csv *csv, ef_error *error) {
    size_t inputs = ef_fis_input_count(fis);
    size_t count = inputs + ef_fis_output_count(fis);
    for (size_t i = 0; i < count; i++) {
        ef_csv_text(csv,
                    i < inputs ? ef_fis_input_name(fis, i) : ef_fis_output_name(fis, i - inputs));
    }
    ef_csv_end_row(csv);
    double values[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        for (size_t i = 0; i < inputs; i++) {
            if (!ef_table_number(table, row, i, &values[i], error)) {
                return false;
            }
        }
        ef_fis_evaluate(fis, values, values + inputs);
        for (size_t i = 0; i < count; i++) {
            ef_csv_number(csv, values[i], DIGITS);
        }
        ef_csv_end_row(csv);
    }
    return !csv->buffer.failed || ef_out_of_memory(error);
}

int command_fis_eval(int argc, char **argv) {
    const command_usage usage = {"fis eval", "RULES.fcl INPUTS.csv", 2,
                                 .about = "Prints the inputs and outputs of each row, as CSV."};
    const char *paths[2] = {0};
    int status = EF_OK;
    if (!command_parse(&usage, argc, argv, paths, &status)) {
        return status;
    }
    ef_error error = {0};
    ef_fis *fis = ef_fis_load(paths[0], &error);
    if (fis == NULL) {
        return command_fail(&error);
    }
    command_warn(ef_fis_warnings(fis));
    ef_column columns[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
        columns[i] = (ef_column){.name = ef_fis_input_name(fis, i), .required = true};
    }
    ef_table *table = ef_table_read(paths[1], columns, ef_fis_input_count(fis), &error);
    ef_csv csv = {0};
    bool ok = table != NULL && answer_rows(fis, table, &csv, &error);
    if (ok) {
        fwrite(csv.buffer.text, 1, csv.buffer.length, stdout);
    }
    free(csv.buffer.text);
    ef_table_free(table);
    ef_fis_free(fis);
    return ok ? command_finish_output() : command_fail(&error);
}
