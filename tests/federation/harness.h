/* Running plans under the coordinator from tests. */
#ifndef TESTS_FEDERATION_HARNESS_H
#define TESTS_FEDERATION_HARNESS_H

#include "coordinator/coordinator.h"
#include "tests/support/support.h"

typedef struct {
    ef_error error;
    json_t *summary; /* the caller releases it */
    const char *folder;
} harness_outcome;

/* Takes the link. */
harness_outcome harness_run(const ef_plan *plan, federation_link *link, bool lockstep);

/* Carries on the run whose journal is the first `size` of these bytes. Takes the link. */
harness_outcome harness_resume(const ef_plan *plan, federation_link *link,
                               const char *journal_bytes, size_t size);

const char *harness_trace(const char *folder);

/* Changes a frame on its way to the coordinator. `sender` counts from 0 in the plan's order. */
typedef void harness_meddler(size_t sender, Emberfed__Frame *frame);

/* An in-process link whose answers arrive in a seeded random order. `meddle` may be NULL. */
federation_link *harness_link(const ef_kind *const *kinds, size_t kind_count, uint64_t seed,
                              harness_meddler *meddle);

/* Makes such a link lose federates as if their processes were killed: up to `deaths` times, about
 * once in `frames` frames. */
federation_link *harness_make_mortal(federation_link *link, unsigned deaths, unsigned frames);

#endif
