/* The journal file: a signature, then records that each have a length and a checksum. */
#ifndef COORDINATOR_JOURNAL_H
#define COORDINATOR_JOURNAL_H

#include "emberfed/error.h"
#include "journal.pb-c.h"

#define JOURNAL_NAME "journal"

enum {
    JOURNAL_FORMAT = 1
};

typedef struct journal journal;

/* Makes `folder/name`, which must not exist unless `replace`. */
journal *journal_create(const char *folder, const char *name, bool replace, ef_error *error);
bool journal_rename(journal *self, const char *folder, const char *name, ef_error *error);
bool journal_append(journal *self, const Emberfed__JournalRecord *record, ef_error *error);
bool journal_flush(journal *self, ef_error *error);

/* Bulk payloads are kept one after another in a file with no name, beside the journal, so that one
 * receiver can be rebuilt alone. The file goes when the journal is closed. */
bool journal_keep_bulk(journal *self, ProtobufCBinaryData payload, ef_error *error);
bool journal_fetch_bulk(journal *self, uint64_t offset, void *bytes, size_t size, uint32_t checksum,
                        ef_error *error);

journal *journal_open(const char *folder, const char *name, ef_error *error);

/* Sets `*record`, which lasts until the next call, or NULL at the end. A last record that was cut
 * short also counts as the end; damage before that is an error. */
bool journal_read(journal *self, const Emberfed__JournalRecord **record, ef_error *error);

const char *journal_path(const journal *self);
void journal_close(journal *self);

uint32_t journal_checksum(const void *bytes, size_t size);

#endif
