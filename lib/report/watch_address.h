/* The live page's socket, and the names that it answers to. */
#ifndef LIB_REPORT_WATCH_ADDRESS_H
#define LIB_REPORT_WATCH_ADDRESS_H

#include "emberfed/error.h"

/* A listening socket, or -1. */
int ef_watch_listen(const char *address, ef_error *error);

/* Whether a Host header is localhost or an IP address. Any other name could be a foreign site's,
 * which its owner has pointed at this machine to read the page. */
bool ef_watch_answers_to(const char *host);

#endif
