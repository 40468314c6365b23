#include "tests/bench/figure.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/support.h"

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

void figure_print(figure self) {
    double ratio = self.ours / self.theirs;
    bool met = self.at_most ? ratio <= self.limit : ratio >= self.limit;
    bool has_target = !isnan(self.limit);
    const char *target =
        has_target ? test_format("at %s %.3g", self.at_most ? "most" : "least", self.limit) : "";
    json_t *line = json_pack(
        "{s:s, s:o, s:s, s:o, s:s, s:o, s:s, s:o, s:s}", "case", self.name, "ours",
        number_or_null(self.ours), "beside", self.beside, "theirs", number_or_null(self.theirs),
        "unit", self.unit, "ratio", number_or_null(ratio), "target", target, "met",
        has_target && isfinite(ratio) ? json_boolean(met) : json_null(), "note", self.note);
    require(line != NULL && json_dumpf(line, stdout, JSON_REAL_PRECISION(4)) == 0);
    json_decref(line);
    putchar('\n');
    fflush(stdout);
}

bool figure_is_quick(int argc, char **argv) {
    bool quick = argc == 2 && strcmp(argv[1], "--quick") == 0;
    if (argc > 1 && !quick) {
        fprintf(stderr, "Usage: %s [--quick]\n", argv[0]);
        exit(EF_BAD_INPUT);
    }
    return quick;
}
