/* CURVE keys, in a folder:
 *
 *   coordinator.key     the coordinator's secret key
 *   coordinator.pub     its public key, which every federate needs
 *   client.key          a federate's secret key, unless there is a NAME.key for it
 *   allowed/NAME.pub    the public keys that the coordinator lets in
 *
 * A key file is one line of Z85, after any lines that start with "# ". */
#ifndef LIB_BUS_KEYS_H
#define LIB_BUS_KEYS_H

#include <stdint.h>

#include "emberfed/error.h"

#define EF_COORDINATOR_KEY "coordinator"
#define EF_CLIENT_KEY "client"

enum {
    EF_KEY_BYTES = 32,
    EF_KEY_LETTERS = 40,
};

typedef struct {
    char text[EF_KEY_LETTERS + 1];
} ef_key;

/* Makes the pair for the coordinator or a client, unless its secret key is there. */
bool ef_keys_make(const char *folder, const char *name, bool *made, ef_error *error);

/* Reads `folder/name` with the given ending. */
bool ef_key_read(const char *folder, const char *name, const char *ending, ef_key *key,
                 ef_error *error);

/* A federate's own pair. */
bool ef_keys_read_client(const char *folder, const char *name, ef_key *secret, ef_key *public_key,
                         ef_error *error);

/* The list is read anew each time, so that it can change during a run. */
bool ef_keys_allow(const char *folder, const uint8_t public_key[EF_KEY_BYTES]);

#endif
