/* Zeroed memory that costs nothing until it is touched. */
#ifndef LIB_FIRE_PAGES_H
#define LIB_FIRE_PAGES_H

#include <stddef.h>

/* NULL if there is no room. */
void *ef_pages_reserve(size_t size);
void ef_pages_release(void *pages, size_t size);

#endif
