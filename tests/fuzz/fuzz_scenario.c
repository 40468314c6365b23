/* A scenario, with the weather table that it may name. A form feed in the input parts the two. */
#include <jansson.h>
#include <string.h>

#include "emberfed/scenario.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *mark = size > 0 ? memchr(data, '\f', size) : NULL;
    size_t own = mark != NULL ? (size_t)(mark - data) : size;
    fuzz_write("w.csv", mark != NULL ? mark + 1 : data, mark != NULL ? size - own - 1 : 0);
    ef_error error = {0};
    ef_scenario *scenario = ef_scenario_load(fuzz_write("fuzz.cfg", data, own), NULL, 0, &error);
    if (scenario == NULL) {
        fuzz_require_refusal(&error, fuzz_folder());
        return 0;
    }
    const ef_plan *plan = ef_scenario_plan(scenario);
    for (size_t i = 0; i < plan->federate_count; i++) {
        json_t *settings = json_loads(plan->federates[i].settings, 0, NULL);
        fuzz_require(json_is_object(settings));
        json_decref(settings);
    }
    ef_scenario_free(scenario);
    return 0;
}
