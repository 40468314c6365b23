/* Encodings, and then each line as a quantity, a date, a cell to write and a key. */
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "emberfed/units.h"
#include "lib/bus/keys.h"
#include "tests/fuzz/target.h"

static void check_quantities(const char *line) {
    for (ef_dimension dimension = EF_NUMBER; dimension <= EF_VOLUME; dimension++) {
        ef_error error = {0};
        double value = NAN;
        if (ef_quantity_parse(line, dimension, &value, &error)) {
            fuzz_require(isfinite(value));
        } else {
            fuzz_require_refusal(&error, "");
        }
    }
}

static void check_number(const char *line) {
    double value = NAN;
    double again = NAN;
    char text[EF_NUMBER_SIZE];
    if (ef_number_scan(line, &value) != NULL) {
        fuzz_require(ef_number_scan(ef_number_print(text, value, 0), &again) != NULL);
        fuzz_require(again == value);
    }
}

static void check_date(const char *line) {
    ef_error error = {0};
    double seconds = NAN;
    double again = NAN;
    char text[EF_DATE_SIZE];
    if (ef_date_parse(line, &seconds, &error)) {
        fuzz_require(ef_date_parse(ef_date_print(text, seconds), &again, &error));
        fuzz_require(fabs(again - seconds) <= 1.0);
    }
}

static void check_no_formula(const char *line) {
    ef_csv csv = {0};
    ef_csv_text(&csv, line);
    ef_csv_end_row(&csv);
    const char *cell = csv.buffer.text + strspn(csv.buffer.text, "\" \t");
    if (strspn(cell, "=+-@") > 0) {
        double value = NAN;
        const char *rest = ef_number_scan(cell, &value);
        fuzz_require(rest != NULL && strspn(rest, "\"\n") == strlen(rest));
    }
    free(csv.buffer.text);
}

static void check_key(const uint8_t *data, size_t size) {
    ef_error error = {0};
    ef_key key;
    fuzz_write("fuzz.key", data, size);
    if (ef_key_read(fuzz_folder(), "fuzz", ".key", &key, &error)) {
        fuzz_require(strlen(key.text) == EF_KEY_LETTERS);
    } else {
        fuzz_require_refusal(&error, "fuzz.key");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    check_key(data, size);
    ef_error error = {0};
    char *text = ef_text_decode("fuzz", data, size, &error);
    if (text == NULL) {
        fuzz_require_refusal(&error, "fuzz:");
        return 0;
    }
    json_t *valid_utf8 = json_string(text);
    fuzz_require(valid_utf8 != NULL && strchr(text, '\r') == NULL);
    json_decref(valid_utf8);
    for (char *line = text; *line != '\0';) {
        char *end = strchr(line, '\n');
        fuzz_require(end != NULL);
        *end = '\0';
        check_quantities(line);
        check_number(line);
        check_date(line);
        check_no_formula(line);
        line = end + 1;
    }
    free(text);
    return 0;
}
