#include "tests/fuzzy/shared_files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "tests/support/support.h"

static void read_inputs(shared_file *file, const char *path) {
    ef_error error = {0};
    size_t width = ef_fis_input_count(file->fis);
    ef_table *table = ef_table_read(path, NULL, 0, &error);
    assert_ok(table, error);
    file->rows = ef_table_row_count(table);
    file->inputs = calloc(file->rows * width, sizeof(double));
    require(file->inputs != NULL);
    for (size_t i = 0; i < file->rows * width; i++) {
        file->inputs[i] = strtod(ef_table_cell(table, i / width, i % width), NULL);
    }
    ef_table_free(table);
}

static void check_file(const char *name, double range, void (*check)(const shared_file *file)) {
    ef_error error = {0};
    const char *path = test_shared(test_format("fcl/%s", name));
    char *text = ef_text_read(path, &error);
    assert_ok(text, error);
    shared_file file = {name, text, ef_fis_parse(name, text, &error), .range = range};
    assert_ok(file.fis, error);
    read_inputs(&file, test_format("%.*s.csv", (int)(strlen(path) - strlen(".fcl")), path));
    check(&file);
    free(file.inputs);
    ef_fis_free(file.fis);
    free(text);
}

void for_each_shared_file(void (*check)(const shared_file *file)) {
    ef_error error = {0};
    ef_table *index = ef_table_read(test_shared("fcl/index.csv"), NULL, 0, &error);
    assert_ok(index, error);
    size_t rows = ef_table_row_count(index);
    size_t files = 0;
    double range = 0;
    for (size_t row = 0; row < rows; row++) {
        const char *name = ef_table_cell(index, row, 0);
        range = fmax(range, strtod(ef_table_cell(index, row, 3), NULL) -
                                strtod(ef_table_cell(index, row, 2), NULL));
        if (row + 1 == rows || strcmp(name, ef_table_cell(index, row + 1, 0)) != 0) {
            check_file(name, range, check);
            range = 0;
            files++;
        }
    }
    ef_table_free(index);
    assert_true(files >= 30);
}
