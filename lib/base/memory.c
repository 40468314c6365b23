#include "emberfed/memory.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 4,
    FIRST_BLOCK_SIZE = 4096
};

bool ef_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    if (old != NULL && needed <= *capacity) {
        return true;
    }
    size_t larger = *capacity < FIRST_CAPACITY ? FIRST_CAPACITY : *capacity * 2;
    if (larger < needed) {
        larger = needed;
    }
    void *grown = reallocarray(old, larger, item_size);
    if (grown == NULL) {
        return false;
    }
    memcpy(items, &grown, sizeof grown);
    *capacity = larger;
    return true;
}

static bool buffer_reserve(ef_buffer *self, size_t extra) {
    self->failed =
        self->failed || !ef_grow(&self->text, &self->capacity, self->length + extra + 1, 1);
    return !self->failed;
}

void ef_buffer_add(ef_buffer *self, const void *bytes, size_t size) {
    if (!buffer_reserve(self, size)) {
        return;
    }
    if (size > 0) {
        memcpy(self->text + self->length, bytes, size);
    }
    self->length += size;
    self->text[self->length] = '\0';
}

void ef_buffer_print(ef_buffer *self, const char *format, ...) {
    size_t wanted = 0;
    while (buffer_reserve(self, wanted)) {
        size_t room = self->capacity - self->length;
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(self->text + self->length, room, format, arguments);
        va_end(arguments);
        if (length >= 0 && (size_t)length < room) {
            self->length += (size_t)length;
            return;
        }
        self->text[self->length] = '\0';
        self->failed = length < 0;
        wanted = (size_t)length;
    }
}

char *ef_format(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : text;
}

struct ef_arena_block {
    struct ef_arena_block *previous;
    size_t size;
    size_t used;
    alignas(max_align_t) unsigned char bytes[];
};

static void free_blocks(struct ef_arena_block *block) {
    while (block != NULL) {
        struct ef_arena_block *previous = block->previous;
        free(block);
        block = previous;
    }
}

void *ef_arena_take(ef_arena *self, size_t size) {
    if (size > SIZE_MAX / 4 || (self->limit != 0 && self->used + size > self->limit)) {
        return NULL;
    }
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    struct ef_arena_block *block = self->block;
    if (block == NULL || block->size - block->used < size) {
        size_t block_size = (block == NULL ? FIRST_BLOCK_SIZE : block->size * 2);
        if (block_size < size) {
            block_size = size;
        }
        block = malloc(sizeof *block + block_size);
        if (block == NULL) {
            return NULL;
        }
        block->previous = self->block;
        block->size = block_size;
        block->used = 0;
        self->block = block;
    }
    void *memory = block->bytes + block->used;
    block->used += size;
    self->used += size;
    return memory;
}

void *ef_arena_copy(ef_arena *self, const void *bytes, size_t size) {
    void *copy = ef_arena_take(self, size);
    if (copy != NULL && size > 0) {
        memcpy(copy, bytes, size);
    }
    return copy;
}

char *ef_arena_text(ef_arena *self, const char *text) {
    return ef_arena_copy(self, text, strlen(text) + 1);
}

void ef_arena_reset(ef_arena *self) {
    if (self->block != NULL) {
        free_blocks(self->block->previous);
        self->block->previous = NULL;
        self->block->used = 0;
    }
    self->used = 0;
}

void ef_arena_free(ef_arena *self) {
    free_blocks(self->block);
    self->block = NULL;
    self->used = 0;
}
