#include "lib/fire/checks.h"

#include <float.h>

#include "emberfed/memory.h"

bool ef_check_ranges(const ef_range *ranges, size_t count, ef_error *error) {
    for (const ef_range *r = ranges; r < ranges + count; r++) {
        if (r->value >= r->least && r->value <= r->most) {
            continue;
        }
        return r->most < DBL_MAX ? ef_bad_input(error, "%s is %g; give a value from %g to %g",
                                                r->name, r->value, r->least, r->most)
                                 : ef_bad_input(error, "%s is %g; give a number of at least %g",
                                                r->name, r->value, r->least);
    }
    return true;
}

bool ef_check_interval(const char *name, ef_interval value, double least, double most,
                       ef_error *error) {
    const ef_range ends[] = {{name, value.low, least, most}, {name, value.high, least, most}};
    return ef_check_ranges(ends, EF_COUNT(ends), error) &&
           (ef_interval_is_ordered(value) ||
            ef_bad_input(error, "%s is [%g, %g, %g, %g]; give its numbers in rising order", name,
                         value.low, value.core_low, value.core_high, value.high));
}
