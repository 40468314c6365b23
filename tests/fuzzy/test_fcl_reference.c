/* The rule files of ../shared/fcl, against the values that other engines give. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/fis.h"
#include "tests/support/support.h"

static const double tolerance = 0.002;

/* Cuts the next field from a CSV that needs no quotes. NULL at the end. */
static char *next_field(char **rest) {
    return strtok_r(NULL, ",\r\n", rest);
}

static double next_number(char **rest) {
    const char *field = next_field(rest);
    require(field != NULL);
    return strtod(field, NULL);
}

static char *rows_of(const char *path) {
    char *rows = strchr(test_read(path, NULL), '\n');
    require(rows != NULL);
    return rows;
}

/* Returns the largest error, as a share of the range. */
static double check_output(const char *file, const char *output, double range) {
    const char *path = test_shared(test_format("fcl/%s", file));
    ef_error error = {0};
    ef_fis *fis = ef_fis_load(path, &error);
    assert_ok(fis, error);
    char *rest = rows_of(test_format("%.*s.csv", (int)(strlen(path) - strlen(".fcl")), path));
    size_t checked = 0;
    double worst = 0;
    while (rest[strspn(rest, "\r\n")] != '\0') {
        double inputs[EF_FIS_MAX_VARIABLES];
        double outputs[EF_FIS_MAX_VARIABLES];
        for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
            inputs[i] = next_number(&rest);
        }
        ef_fis_reset(fis);
        ef_fis_evaluate(fis, inputs, outputs);
        for (size_t i = 0; i < ef_fis_output_count(fis); i++) {
            double expected = next_number(&rest);
            if (strcmp(ef_fis_output_name(fis, i), output) != 0) {
                continue;
            }
            checked++;
            double miss =
                isnan(expected) && isnan(outputs[i]) ? 0 : fabs(outputs[i] - expected) / range;
            if (!(miss <= tolerance)) {
                test_fail("%s, row %zu: %s is %g, not %g", file, checked, output, outputs[i],
                          expected);
            }
            worst = fmax(worst, miss);
        }
    }
    assert_true(checked >= 38);
    ef_fis_free(fis);
    return worst;
}

static void every_reference_row_is_within_tolerance(void **state) {
    (void)state;
    char *rest = rows_of(test_shared("fcl/index.csv"));
    size_t outputs = 0;
    double worst = 0;
    for (const char *file; (file = next_field(&rest)) != NULL; outputs++) {
        const char *output = next_field(&rest);
        require(output != NULL);
        double low = next_number(&rest);
        worst = fmax(worst, check_output(file, output, next_number(&rest) - low));
    }
    assert_true(outputs >= 30);
    print_message("largest error over %zu outputs: %.2g of the range\n", outputs, worst);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_row_is_within_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
