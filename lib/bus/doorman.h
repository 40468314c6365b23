/* Checks each CURVE client's key against the allow-list (ZeroMQ RFC 27). Without it, ZeroMQ would
 * let in any key. */
#ifndef LIB_BUS_DOORMAN_H
#define LIB_BUS_DOORMAN_H

typedef struct ef_doorman ef_doorman;

/* Answers on a thread of its own. NULL on failure, with errno set. */
ef_doorman *ef_doorman_new(void *context, const char *keys_folder);

/* Shuts the context down, which is what ends the thread. */
void ef_doorman_free(ef_doorman *self);

#endif
