/* A variable's curved terms, tabulated once, so that an inference computes no curve. */
#ifndef LIB_FUZZY_SAMPLES_H
#define LIB_FUZZY_SAMPLES_H

#include "emberfed/memory.h"
#include "lib/fuzzy/outline.h"

/* For the terms `members` of `terms`, all of which must outlive it. `*self` is NULL if they cannot
 * or need not be tabulated. False if memory ran out. */
bool ef_samples_plan(ef_samples **self, ef_arena *arena, const ef_term *terms,
                     const size_t *members, size_t count);

/* Visits the outline's pieces. False, having done nothing, if they would be too coarse for it. */
bool ef_samples_walk(ef_samples *self, const ef_outline *outline, ef_piece_visitor *visit,
                     void *state);

#endif
