/* What both levels of the public library keep for a user's model. */
#ifndef LIB_PUBLIC_HOST_H
#define LIB_PUBLIC_HOST_H

#include "emberfed/kind.h"
#include "emberfed/random.h"

typedef struct {
    char *name;
    json_t *settings;
    char *settings_text;
    ef_random random;
    double now_s;
    void *state;    /* the user's */
    ef_error fault; /* the first mistake in a call */
} ef_host;

/* `self` starts zeroed, and is closed even after a failure. */
bool ef_host_open(ef_host *self, const ef_setup *setup, size_t state_size, ef_error *error);
void ef_host_close(ef_host *self);

/* Returns `ok`. If it is false, notes a mistake, unless there has been one. */
bool ef_host_require(ef_host *self, bool ok, const char *format, ...) EF_PRINTF(3, 4);

/* Notes a failure that is not a mistake in a call, likewise. */
void ef_host_fail(ef_host *self, const char *cause);

/* False, with the error set, if anything has been noted. */
bool ef_host_is_sound(const ef_host *self, ef_error *error);

double ef_host_number(ef_host *self, const char *name, double fallback);
const char *ef_host_text(ef_host *self, const char *name, const char *fallback);

/* Copies a user's struct of another version's size into `ours`, which starts zeroed. False, with
 * a message printed, if it uses members that this version lacks. */
bool ef_host_take_type(void *ours, size_t our_size, const void *theirs, size_t their_size);

/* Runs the federate, whatever kind the scenario calls it. */
int ef_host_main(int argc, char **argv, ef_model *(*create)(const ef_setup *, ef_error *),
                 const void *type);

/* In `create`: the `type` that was given above. */
const void *ef_host_type(const ef_setup *setup);

#endif
