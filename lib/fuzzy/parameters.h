/* Changes to single terms and conclusions of a system that is already planned. */
#ifndef LIB_FUZZY_PARAMETERS_H
#define LIB_FUZZY_PARAMETERS_H

#include "emberfed/fis_edit.h"
#include "lib/fuzzy/system.h"

/* Gives a term another shape, with no formula and no bound numbers. A shape with a width must
 * replace one with a width, and a single value a single value. False if memory ran out. */
bool ef_fis_reshape(ef_fis *self, ef_term *term, ef_shape shape, const double *parameters,
                    size_t count);

/* Whether a rule that concludes `old` may conclude `other`, of the same variable, instead. */
bool ef_fis_may_conclude(const ef_fis *self, const ef_term *old, const ef_term *other);

#endif
