/* Quantities as users write them. */
#ifndef EMBERFED_UNITS_H
#define EMBERFED_UNITS_H

#include "emberfed/error.h"

/* Each has a base unit, which a bare number is in and every other unit is converted to. */
typedef enum {
    EF_NUMBER,      /* no unit */
    EF_LENGTH,      /* m */
    EF_DURATION,    /* s */
    EF_SPEED,       /* m/s */
    EF_DIRECTION,   /* compass degrees; also compass points such as "NW" */
    EF_ANGLE,       /* degrees; a slope may be in percent */
    EF_PERCENT,     /* percent */
    EF_INTENSITY,   /* kW/m */
    EF_TEMPERATURE, /* degrees Celsius */
    EF_VOLUME,      /* litres */
} ef_dimension;

enum {
    EF_DATE_SIZE = 32
};

/* Reads a finite number with an optional unit in any case, such as "20 km/h", in any locale. The
 * error gives the cause and the known units; the caller adds the place. */
bool ef_quantity_parse(const char *text, ef_dimension dimension, double *value, ef_error *error);

/* Converts a value in the named unit to the base unit. */
bool ef_unit_convert(const char *unit, ef_dimension dimension, double *value, ef_error *error);

/* Reads an ISO date and time, such as "2026-08-01T12:00", as seconds since 1970 on that clock.
 * A time zone is an error. */
bool ef_date_parse(const char *text, double *seconds, ef_error *error);

/* Writes such a time as "2026-08-01T12:00", with seconds if it has any, and returns `text`. */
char *ef_date_print(char text[EF_DATE_SIZE], double seconds);

#endif
