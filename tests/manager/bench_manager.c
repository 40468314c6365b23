/* Prints the table of docs/manager.md. Its optional arguments are the first fire, how many, and a
 * folder in which to leave each fire's scenario. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"
#include "tests/manager/fires.h"
#include "tests/support/support.h"

static const char *with_containment(fire_outcome outcome) {
    return isnan(outcome.contained_s)
               ? test_format("%.0f", outcome.burned_ha)
               : test_format("%.0f (%.1f h)", outcome.burned_ha, outcome.contained_s / 3600.0);
}

static void keep(const char *scenario, const char *folder) {
    ef_error error = {0};
    assert_ok(ef_make_folder(folder, &error), error);
    test_write(folder, "fire.cfg", test_read(scenario, NULL));
    int length = (int)(strlen(scenario) - strlen("fire.cfg"));
    test_write(folder, "wind.csv", test_read(test_format("%.*swind.csv", length, scenario), NULL));
}

int main(int argc, char **argv) {
    int first = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0;
    int count = argc > 2 ? (int)strtol(argv[2], NULL, 10) : FIRE_COUNT;
    fire_trial total = {0};
    puts("| fire | landscape | a crew's line, m/min | unfought, ha | `nearest` | `optimise` |\n"
         "|---|---|---|---|---|---|");
    for (int number = first; number < first + count; number++) {
        fire_trial fire = fire_run(number);
        printf("| %d | %s | %.1f | %.0f | %s | %s |\n", number, fire.landscape, fire.line_m_min,
               fire.unfought_ha, with_containment(fire.nearest), with_containment(fire.optimise));
        fflush(stdout);
        total.unfought_ha += fire.unfought_ha;
        total.nearest.burned_ha += fire.nearest.burned_ha;
        total.nearest.overrun += fire.nearest.overrun;
        total.optimise.burned_ha += fire.optimise.burned_ha;
        total.optimise.overrun += fire.optimise.overrun;
        total.nearest.close_calls += fire.nearest.close_calls;
        total.optimise.close_calls += fire.optimise.close_calls;
        if (argc > 3) {
            keep(fire.scenario, test_format("%s/%d", argv[3], number));
        }
    }
    printf("| total | | | %.0f | %.0f | %.0f |\n", total.unfought_ha, total.nearest.burned_ha,
           total.optimise.burned_ha);
    printf("| saved | | | | %.0f %% | %.0f %% |\n",
           100.0 * (1.0 - total.nearest.burned_ha / total.unfought_ha),
           100.0 * (1.0 - total.optimise.burned_ha / total.unfought_ha));
    printf("| crews overrun | | | | %.0f | %.0f |\n", total.nearest.overrun,
           total.optimise.overrun);
    printf("| crews with a close call | | | | %.0f | %.0f |\n", total.nearest.close_calls,
           total.optimise.close_calls);
    return 0;
}
