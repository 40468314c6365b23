#include "lib/fire/pages.h"

#include <sys/mman.h>

void *ef_pages_reserve(size_t size) {
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return pages == MAP_FAILED ? NULL : pages; /* NOLINT(performance-no-int-to-ptr): POSIX */
}

void ef_pages_release(void *pages, size_t size) {
    if (pages != NULL) {
        munmap(pages, size);
    }
}
