/* A journal, as `trace` and `resume` read it. Its checksums are mended first, so that the input
 * gets past them. */
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "coordinator/history.h"
#include "coordinator/trace.h"
#include "tests/fuzz/target.h"

static void mend_checksums(uint8_t *bytes, size_t size) {
    uint32_t head[3];
    size_t at = strlen("Emberfed journal\n");
    while (at + sizeof head <= size) {
        memcpy(head, bytes + at, sizeof head);
        size_t length = le32toh(head[0]);
        if (length > size - at - sizeof head) {
            return;
        }
        head[1] = htole32(journal_checksum(head, sizeof *head));
        head[2] = htole32(journal_checksum(bytes + at + sizeof head, length));
        memcpy(bytes + at, head, sizeof head);
        at += sizeof head + length;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint8_t *bytes = malloc(size + 1);
    FILE *out = fopen("/dev/null", "we");
    fuzz_require(bytes != NULL && out != NULL);
    memcpy(bytes, data, size);
    mend_checksums(bytes, size);
    fuzz_write(JOURNAL_NAME, bytes, size);
    free(bytes);

    ef_error error = {0};
    bool ended = false;
    if (!trace_write(fuzz_folder(), out, &ended, &error)) {
        fuzz_require_refusal(&error, JOURNAL_NAME);
    }
    fclose(out);
    error = (ef_error){0};
    history *past = history_load(fuzz_folder(), &error);
    if (past == NULL) {
        fuzz_require_refusal(&error, JOURNAL_NAME);
    }
    history_free(past);
    return 0;
}
