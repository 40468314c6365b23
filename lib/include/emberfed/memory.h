/* Growing arrays, text buffers and arenas. Zeroed, each is empty and ready. */
#ifndef EMBERFED_MEMORY_H
#define EMBERFED_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#include "emberfed/error.h"

#define EF_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A growing array: `EF_LIST(int) numbers = {0};`. The owner frees `items`. */
#define EF_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Makes room for `needed` items in the array that `items` points to. False if memory ran out. */
bool ef_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Both are false, and leave the list as it was, if memory ran out. */
#define EF_RESERVE(list, needed)                                                                   \
    (((list).items != NULL && (needed) <= (list).capacity) ||                                      \
     (ef_grow(&(list).items, &(list).capacity, needed, sizeof *(list).items) &&                    \
      (list).items != NULL))
#define EF_PUSH(list, ...)                                                                         \
    (EF_RESERVE(list, (list).count + 1) && ((list).items[(list).count++] = (__VA_ARGS__), true))

/* Text under construction. After a failed allocation, `failed` stays set and nothing is added. */
typedef struct {
    char *text; /* ends in a NUL; NULL while empty; the owner frees it */
    size_t length;
    size_t capacity;
    bool failed;
} ef_buffer;

void ef_buffer_add(ef_buffer *self, const void *bytes, size_t size);
void ef_buffer_print(ef_buffer *self, const char *format, ...) EF_PRINTF(2, 3);

/* Returns new text that the caller frees, or NULL if memory ran out. */
char *ef_format(const char *format, ...) EF_PRINTF(1, 2);

/* Many small allocations that end together. */
typedef struct {
    struct ef_arena_block *block;
    size_t used;  /* bytes handed out since the last reset */
    size_t limit; /* the most that may be; 0 for no limit */
} ef_arena;

/* These return NULL if memory or the limit ran out. The memory is not zeroed. */
void *ef_arena_take(ef_arena *self, size_t size);
void *ef_arena_copy(ef_arena *self, const void *bytes, size_t size);
char *ef_arena_text(ef_arena *self, const char *text);

/* Ends every allocation, and keeps a block for the next ones. */
void ef_arena_reset(ef_arena *self);
void ef_arena_free(ef_arena *self);

#endif
