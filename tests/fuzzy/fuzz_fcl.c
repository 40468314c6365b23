#include "tests/fuzzy/fuzz_fcl.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/fis.h"
#include "emberfed/memory.h"

static const double probes[] = {0.5, 3, 0, 20, -1, 1e300, -INFINITY};

/* What came before a reset must not change an answer. */
static void probe(ef_fis *fis, size_t first) {
    double inputs[EF_FIS_MAX_VARIABLES];
    double outputs[2][EF_FIS_MAX_VARIABLES];
    for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
        inputs[i] = probes[(first + i) % EF_COUNT(probes)];
    }
    for (size_t turn = 0; turn < 2; turn++) {
        ef_fis_reset(fis);
        ef_fis_evaluate(fis, inputs, outputs[turn]);
    }
    for (size_t i = 0; i < ef_fis_output_count(fis); i++) {
        if (outputs[0][i] != outputs[1][i] && !(isnan(outputs[0][i]) && isnan(outputs[1][i]))) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup(size > 0 ? (const char *)data : "", size);
    if (text == NULL) {
        return 0;
    }
    ef_error error = {0};
    ef_fis *fis = ef_fis_parse("fuzz", text, &error);
    free(text);
    if (fis == NULL && (error.status != EF_BAD_INPUT || strncmp(error.message, "fuzz:", 5) != 0)) {
        abort();
    }
    for (size_t i = 0; fis != NULL && i < EF_COUNT(probes); i++) {
        probe(fis, i);
    }
    ef_fis_free(fis);
    return 0;
}
