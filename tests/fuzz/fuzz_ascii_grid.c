/* ASCII grids. One that passes must pass again once it is tidied, and then be tidy. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/geo/ascii_grid.h"
#include "tests/fuzz/target.h"

static bool check(const void *bytes, size_t size, ef_ascii_grid *grid) {
    FILE *file = fmemopen((void *)bytes, size, "r");
    fuzz_require(file != NULL);
    ef_error error = {0};
    bool ok = ef_ascii_grid_check(file, "fuzz", grid, &error);
    fclose(file);
    if (!ok) {
        fuzz_require_refusal(&error, "fuzz:");
    }
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ef_ascii_grid grid;
    ef_error error = {0};
    if (size > 0) {
        check(data, size, &grid);
    }
    char *text = ef_text_decode("fuzz", data, size, &error);
    if (text != NULL && ef_is_ascii_grid(text) && check(text, strlen(text), &grid)) {
        char *tidy = ef_ascii_grid_tidy(text);
        fuzz_require(tidy != NULL && check(tidy, strlen(tidy), &grid) && grid.is_tidy);
        free(tidy);
    }
    free(text);
    return 0;
}
