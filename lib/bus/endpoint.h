/* Checks on the endpoints that users give, where ZeroMQ would fail late or in silence. */
#ifndef LIB_BUS_ENDPOINT_H
#define LIB_BUS_ENDPOINT_H

#include "emberfed/error.h"

/* Returns the endpoint in the form that ZeroMQ takes; the caller frees it. One that is not on this
 * machine's loopback is refused unless `insecure`. */
char *ef_endpoint_check(const char *endpoint, bool binding, bool insecure, ef_error *error);

#endif
