/* The file that landscape.fuel_map names. The landscape's own fault keeps GDAL out of it. */
#include <string.h>

#include "emberfed/scenario.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char text[] =
        "duration = 60; ignitions = (); weather = { wind_speed = 0; };\n"
        "landscape = { fuel = \"absent.tif\"; fuel_map = \"codes.csv\"; };\n";
    fuzz_write("codes.csv", data, size);
    ef_error error = {0};
    fuzz_require(ef_scenario_load(fuzz_write("fuzz.cfg", text, strlen(text)), NULL, 0, &error) ==
                 NULL);
    fuzz_require_refusal(&error, "absent.tif");
    return 0;
}
