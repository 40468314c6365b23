#include "coordinator/journal.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/bus/wire.h"

static const char signature[] = "Emberfed journal\n";

/* Little-endian. The length has its own checksum, so that damage cannot pass for a torn end. */
typedef struct {
    uint32_t size;
    uint32_t size_checksum;
    uint32_t checksum;
} record_head;

struct journal {
    char *path;
    FILE *file;
    FILE *bulk;
    EF_LIST(uint8_t) bytes;
    ef_arena unpacked;
    uint64_t records;
};

uint32_t journal_checksum(const void *bytes, size_t size) {
    return (uint32_t)crc32_z(0, bytes, size);
}

const char *journal_path(const journal *self) {
    return self->path;
}

void journal_close(journal *self) {
    if (self == NULL) {
        return;
    }
    if (self->file != NULL) {
        fclose(self->file);
    }
    if (self->bulk != NULL) {
        fclose(self->bulk);
    }
    ef_arena_free(&self->unpacked);
    free(self->bytes.items);
    free(self->path);
    free(self);
}

static journal *open_file(const char *folder, const char *name, const char *mode, ef_error *error) {
    journal *self = calloc(1, sizeof *self);
    char *path = ef_format("%s/%s", folder, name);
    if (self == NULL || path == NULL) {
        free(self);
        free(path);
        ef_out_of_memory(error);
        return NULL;
    }
    self->path = path;
    self->file = fopen(path, mode);
    if (self->file == NULL) {
        ef_bad_input(error, "%s: cannot open: %s", path, strerror(errno));
        journal_close(self);
        return NULL;
    }
    return self;
}

static bool cannot_write(const journal *self, ef_error *error) {
    return ef_fail(error, "%s: cannot write: %s", self->path, strerror(errno));
}

journal *journal_create(const char *folder, const char *name, bool replace, ef_error *error) {
    journal *self = open_file(folder, name, replace ? "wbe" : "wbxe", error);
    if (self != NULL && fputs(signature, self->file) == EOF) {
        cannot_write(self, error);
        journal_close(self);
        return NULL;
    }
    return self;
}

bool journal_append(journal *self, const Emberfed__JournalRecord *record, ef_error *error) {
    size_t size = emberfed__journal_record__get_packed_size(record);
    if (!EF_RESERVE(self->bytes, sizeof(record_head) + size)) {
        return ef_out_of_memory(error);
    }
    uint8_t *body = self->bytes.items + sizeof(record_head);
    emberfed__journal_record__pack(record, body);
    record_head head = {.size = htole32((uint32_t)size)};
    head.size_checksum = htole32(journal_checksum(&head.size, sizeof head.size));
    head.checksum = htole32(journal_checksum(body, size));
    memcpy(self->bytes.items, &head, sizeof head);
    return fwrite_unlocked(self->bytes.items, sizeof head + size, 1, self->file) == 1 ||
           cannot_write(self, error);
}

bool journal_flush(journal *self, ef_error *error) {
    return fflush(self->file) == 0 || cannot_write(self, error);
}

bool journal_rename(journal *self, const char *folder, const char *name, ef_error *error) {
    char *path = ef_format("%s/%s", folder, name);
    if (path == NULL || fflush(self->file) != 0 || fsync(fileno(self->file)) != 0 ||
        rename(self->path, path) != 0) {
        free(path);
        return cannot_write(self, error);
    }
    free(self->path);
    self->path = path;
    return true;
}

static FILE *open_nameless(const char *beside) {
    char *path = ef_format("%s.XXXXXX", beside);
    int descriptor = path == NULL ? -1 : mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0) {
        unlink(path);
    }
    free(path);
    return descriptor < 0 ? NULL : fdopen(descriptor, "w+b");
}

bool journal_keep_bulk(journal *self, ProtobufCBinaryData payload, ef_error *error) {
    if (self->bulk == NULL) {
        self->bulk = open_nameless(self->path);
    }
    return (self->bulk != NULL && fwrite(payload.data, payload.len, 1, self->bulk) == 1) ||
           cannot_write(self, error);
}

bool journal_fetch_bulk(journal *self, uint64_t offset, void *bytes, size_t size, uint32_t checksum,
                        ef_error *error) {
    if (self->bulk == NULL || fflush(self->bulk) != 0 ||
        pread(fileno(self->bulk), bytes, size, (off_t)offset) != (ssize_t)size ||
        journal_checksum(bytes, size) != checksum) {
        return ef_fail(error, "%s: cannot read back a batch that was kept beside it", self->path);
    }
    return true;
}

journal *journal_open(const char *folder, const char *name, ef_error *error) {
    journal *self = open_file(folder, name, "rbe", error);
    char start[sizeof signature - 1];
    if (self != NULL && (fread(start, sizeof start, 1, self->file) != 1 ||
                         memcmp(start, signature, sizeof start) != 0)) {
        ef_bad_input(error, "%s: is not an Emberfed journal", self->path);
        journal_close(self);
        return NULL;
    }
    return self;
}

static bool damaged(const journal *self, ef_error *error) {
    return ef_bad_input(error, "%s: record %llu is damaged", self->path,
                        (unsigned long long)self->records);
}

static bool at_end(const journal *self, ef_error *error) {
    return !ferror(self->file) ||
           ef_fail(error, "%s: cannot read: %s", self->path, strerror(errno));
}

static bool check_header(const journal *self, const Emberfed__JournalHeader *header,
                         ef_error *error) {
    if (header == NULL) {
        return damaged(self, error);
    }
    return header->format == JOURNAL_FORMAT ||
           ef_bad_input(error, "%s: has format %u, and this version reads %d; use a newer Emberfed",
                        self->path, header->format, JOURNAL_FORMAT);
}

bool journal_read(journal *self, const Emberfed__JournalRecord **record, ef_error *error) {
    *record = NULL;
    self->records++;
    record_head head;
    if (fread(&head, sizeof head, 1, self->file) != 1) {
        return at_end(self, error);
    }
    size_t size = le32toh(head.size);
    if (le32toh(head.size_checksum) != journal_checksum(&head.size, sizeof head.size) ||
        size > 2 * (size_t)EF_FRAME_LIMIT) {
        return damaged(self, error);
    }
    if (!EF_RESERVE(self->bytes, size)) {
        return ef_out_of_memory(error);
    }
    if (fread(self->bytes.items, 1, size, self->file) != size) {
        return at_end(self, error);
    }
    if (le32toh(head.checksum) == journal_checksum(self->bytes.items, size)) {
        *record = ef_unpack_untrusted(&self->unpacked, &emberfed__journal_record__descriptor,
                                      self->bytes.items, size);
    }
    if (*record == NULL) {
        return damaged(self, error);
    }
    return self->records > 1 || check_header(self, (*record)->header, error);
}
