/* Checks on the endpoints that users give, where ZeroMQ would fail late or in silence. */
#ifndef LIB_BUS_ENDPOINT_H
#define LIB_BUS_ENDPOINT_H

#include "emberfed/error.h"

/* Returns the endpoint in the form that ZeroMQ takes; the caller frees it. One that is not on this
 * machine's loopback is refused unless it `may_be_open`. */
char *ef_endpoint_check(const char *endpoint, bool binding, bool may_be_open, ef_error *error);

/* Whether it names a host that cannot be found just now. */
bool ef_endpoint_is_unknown_host(const char *endpoint);

#endif
