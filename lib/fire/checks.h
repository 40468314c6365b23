/* Checks of what a fire is given. Each fails as bad input, and names the value. */
#ifndef LIB_FIRE_CHECKS_H
#define LIB_FIRE_CHECKS_H

#include "emberfed/interval.h"

typedef struct {
    const char *name;
    double value;
    double least;
    double most;
} ef_range;

bool ef_check_ranges(const ef_range *ranges, size_t count, ef_error *error);
bool ef_check_interval(const char *name, ef_interval value, double least, double most,
                       ef_error *error);

#endif
