/* A federate's side of the protocol: frames in, frames out, and no sockets. */
#ifndef LIB_BUS_FEDERATE_H
#define LIB_BUS_FEDERATE_H

#include "emberfed/kind.h"
#include "lib/bus/wire.h"

/* What these point to must outlive the federate. */
typedef struct {
    const char *name;
    const ef_kind *const *kinds;
    size_t kind_count;
    const char *out_folder; /* in place of the coordinator's, or NULL */
    void (*on_keep_alive)(void *data);
    void *data;
} ef_federate_options;

typedef struct ef_federate ef_federate;

/* NULL if memory ran out. */
ef_federate *ef_federate_new(const ef_federate_options *options);
void ef_federate_free(ef_federate *self);

/* The frames that these return last until the next call of either. */
const Emberfed__Frame *ef_federate_hello(ef_federate *self);

/* Does what a frame from the coordinator asks. Returns the answer, or NULL if none is owed. */
const Emberfed__Frame *ef_federate_handle(ef_federate *self, const Emberfed__Frame *frame);

#endif
