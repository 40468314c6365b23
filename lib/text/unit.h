/* Units looked up once, for readers that convert many values. */
#ifndef LIB_TEXT_UNIT_H
#define LIB_TEXT_UNIT_H

#include "emberfed/units.h"

typedef struct ef_unit ef_unit;

/* NULL if the dimension has no such unit. An empty name is the base unit. */
const ef_unit *ef_unit_find(const char *name, ef_dimension dimension);

double ef_unit_to_base(const ef_unit *self, double value);

/* Such as "m/s"; empty for a plain number. */
const char *ef_base_unit_name(ef_dimension dimension);

/* ef_quantity_parse(), with this decimal mark, and with a bare number in `bare`. */
bool ef_quantity_parse_as(const char *text, ef_dimension dimension, char mark, const ef_unit *bare,
                          double *value, ef_error *error);

#endif
