#include "tests/fuzzy/fuzzylite.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/random.h"
#include "lib/fuzzy/system.h"

static const char program[] = "/usr/bin/fuzzylite";

enum {
    ROWS = 12
};

/* It exits with 0 even when it fails, and complains on standard output. */
static const char *convert(const char *from, const char *format, const char *data) {
    const char *to = test_format("%s/out.%s", test_folder(), format);
    test_result result = test_wait(test_start((const char *const[]){
        program, "-i", from, "-if", strrchr(from, '.') + 1, "-o", to, "-of", format, "-decimals",
        "12", "-dheader", "false", "-dinputs", "false", data != NULL ? "-d" : NULL, data, NULL}));
    if (result.status != 0 || *result.out != '\0' || *result.err != '\0') {
        test_fail("fuzzylite on %s: %s%s", from, result.out, result.err);
    }
    return test_read(to, NULL);
}

/* FCL cannot give a resolution, and fuzzylite's own is 100 samples. */
static const char *sharpened(const char *path) {
    ef_buffer text = {0};
    char *rest = (char *)convert(path, "fll", NULL);
    for (const char *line; (line = strtok_r(NULL, "\n", &rest)) != NULL;) {
        bool samples = strstr(line, "defuzzifier:") != NULL && strstr(line, " 100") != NULL;
        ef_buffer_print(&text, "%s%s\n", line, samples ? "0" : "");
    }
    const char *written = test_write(test_folder(), "sharp.fll", text.text);
    free(text.text);
    return written;
}

static ef_point span_of(const ef_fis *fis, size_t index) {
    const ef_variable *variable = &fis->variables.items[index];
    ef_point span = {INFINITY, -INFINITY};
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = &fis->terms.items[variable->terms.items[i]];
        span = (ef_point){fmin(span.x, term->low), fmax(span.y, term->high)};
    }
    if (isfinite(variable->high - variable->low)) {
        return (ef_point){variable->low, variable->high};
    }
    return span.x < span.y ? span : (ef_point){0, 1};
}

/* fuzzylite drops a rule whose degree is under 1e-6. */
static bool is_faint(const ef_fis *fis, size_t output) {
    double strongest = 0;
    for (size_t i = 0; ef_fis_output_term(fis, output, i) != NULL; i++) {
        strongest = fmax(strongest, ef_fis_possibility(fis, output, i));
    }
    return strongest > 0 && strongest < 1e-3;
}

void assert_fuzzylite_agrees(const char *path) {
    if (access(program, X_OK) != 0) {
        require(getenv("CI") == NULL);
        print_message("skipped: the package fuzzylite is not installed\n");
        skip();
    }
    ef_error error = {0};
    ef_fis *fis = ef_fis_load(path, &error);
    assert_ok(fis, error);
    double inputs[ROWS][EF_FIS_MAX_VARIABLES];
    ef_random random = ef_random_stream(1, "fuzzylite");
    const char *data = "";
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t i = 0; i < fis->inputs.count; i++) {
            ef_point span = span_of(fis, fis->inputs.items[i]);
            inputs[row][i] = ef_random_uniform(&random, span.x, span.y);
            data = test_format("%s%.17g%s", data, inputs[row][i],
                               i + 1 < fis->inputs.count ? " " : "\n");
        }
    }
    char *rest = (char *)convert(sharpened(path), "fld", test_write(test_folder(), "d.fld", data));
    for (size_t row = 0; row < ROWS; row++) {
        double outputs[EF_FIS_MAX_VARIABLES];
        ef_fis_evaluate(fis, inputs[row], outputs);
        for (size_t i = 0; i < fis->outputs.count; i++) {
            const char *start = rest;
            double theirs = strtod(start, &rest);
            ef_point span = span_of(fis, fis->outputs.items[i]);
            require(rest > start);
            if (!(fabs(theirs - outputs[i]) <= 0.002 * (span.y - span.x)) &&
                !(isnan(theirs) && isnan(outputs[i])) && !is_faint(fis, i)) {
                test_fail("%s, row %zu: fuzzylite gives %g, not %g", path, row, theirs, outputs[i]);
            }
        }
    }
    ef_fis_free(fis);
}
