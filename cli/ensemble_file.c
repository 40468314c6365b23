/* A member's file. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/ensemble.h"

#define MAGIC "EFMEMBER"

enum {
    BLOCK_SIZE = 1 << 16
};

/* The step of FNV-1a. */
uint64_t ensemble_hash(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
    }
    return hash;
}

char *member_path(const ensemble *self, uint32_t member) {
    return ef_format("%s/members/%u.member", self->folder, member);
}

void member_seal(ef_buffer *bytes) {
    member_header header;
    memcpy(&header, bytes->text, sizeof header);
    memcpy(header.magic, MAGIC, sizeof header.magic);
    header.format = ENSEMBLE_FORMAT;
    header.checksum = ensemble_hash(header.fingerprint, bytes->text + sizeof header,
                                    bytes->length - sizeof header);
    memcpy(bytes->text, &header, sizeof header);
}

static const uint64_t PLACES_OFFSET = sizeof(member_header) + sizeof(member_crews);

static uint64_t offset_of_cell(const ensemble *self, uint64_t index) {
    return PLACES_OFFSET + self->place_count * sizeof(float) + index * sizeof(member_cell);
}

static member_state judge(const ensemble *self, uint32_t member, int file) {
    member_header header;
    if (read(file, &header, sizeof header) != (ssize_t)sizeof header ||
        memcmp(header.magic, MAGIC, sizeof header.magic) != 0) {
        return MEMBER_DAMAGED;
    }
    if (header.format != ENSEMBLE_FORMAT || header.fingerprint != self->fingerprint) {
        return MEMBER_FOREIGN;
    }
    uint8_t block[BLOCK_SIZE];
    uint64_t size = sizeof header;
    uint64_t checksum = header.fingerprint;
    for (ssize_t count = 0; (count = read(file, block, sizeof block)) > 0; size += (size_t)count) {
        checksum = ensemble_hash(checksum, block, (size_t)count);
    }
    bool is_whole = header.member == member && checksum == header.checksum &&
                    header.cell_count < size && size == offset_of_cell(self, header.cell_count);
    return is_whole ? MEMBER_WHOLE : MEMBER_DAMAGED;
}

bool member_inspect(const ensemble *self, uint32_t member, member_state *state, ef_error *error) {
    char *path = member_path(self, member);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool ok = file >= 0 || errno == ENOENT ||
              ef_fail(error, "%s: cannot read: %s", path, strerror(errno));
    *state = MEMBER_MISSING;
    if (file >= 0) {
        *state = judge(self, member, file);
        close(file);
    }
    free(path);
    return ok;
}

/* The file is opened for each read, since there may be more members than descriptors. */
static bool read_part(const ensemble *self, uint32_t member, member_header *header, uint64_t offset,
                      void *bytes, size_t size, ef_error *error) {
    char *path = member_path(self, member);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool ok = file >= 0 && pread(file, header, sizeof *header, 0) == (ssize_t)sizeof *header &&
              header->fingerprint == self->fingerprint &&
              pread(file, bytes, size, (off_t)offset) == (ssize_t)size;
    if (!ok) {
        ef_fail(error, "%s: changed or could not be read during the merge; merge again", path);
    }
    if (file >= 0) {
        close(file);
    }
    free(path);
    return ok;
}

bool member_read_head(const ensemble *self, uint32_t member, uint64_t *cell_count, float *places_s,
                      ef_error *error) {
    member_header header = {0};
    bool ok =
        read_part(self, member, &header, PLACES_OFFSET, places_s != NULL ? places_s : &(float){0},
                  places_s != NULL ? self->place_count * sizeof *places_s : 0, error);
    *cell_count = header.cell_count;
    return ok;
}

bool member_read_crews(const ensemble *self, uint32_t member, member_crews *crews,
                       ef_error *error) {
    member_header header;
    return read_part(self, member, &header, sizeof header, crews, sizeof *crews, error);
}

bool member_read_cells(const ensemble *self, uint32_t member, uint64_t first, size_t count,
                       member_cell *cells, ef_error *error) {
    member_header header;
    return read_part(self, member, &header, offset_of_cell(self, first), cells,
                     count * sizeof *cells, error);
}
