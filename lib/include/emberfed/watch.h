/* The live page: a read-only server on a thread of its own, which sees only snapshots. */
#ifndef EMBERFED_WATCH_H
#define EMBERFED_WATCH_H

#include "emberfed/page.h"

typedef struct ef_watch ef_watch;

/* Checks HOST:PORT, :PORT or PORT, and returns it in full; the caller frees it. HOST is an IP
 * address or localhost. "" is port 8080 on loopback. With `here`, the port must be free on this
 * host, and a free one is found for port 0, and for "" if 8080 is taken. */
char *ef_watch_address(const char *wanted, bool here, ef_error *error);

/* Serves `first` and its successors at an address from above. The server's thread adds the ground
 * from `landscape`, which may be NULL, and the federation from `folder`'s status. It takes over
 * `first`, even if it fails. */
ef_watch *ef_watch_new(const char *address, ef_page *first, const json_t *landscape,
                       const char *folder, ef_error *error);
void ef_watch_free(ef_watch *self);

/* Takes over a page with no ground yet. It never waits for a browser. */
void ef_watch_show(ef_watch *self, ef_page *page);

#endif
