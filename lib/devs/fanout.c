#include "lib/devs/fanout.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The index of the first link whose from_part is more than `part`. */
static size_t first_after(const ef_fanout *self, ef_part part) {
    size_t low = 0;
    size_t high = self->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (self->items[middle].from_part <= part) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

ef_link_range ef_fanout_find(const ef_fanout *self, ef_part part) {
    if (self->count == 0) {
        return (ef_link_range){NULL, NULL};
    }
    const ef_link *end = self->items + first_after(self, part);
    const ef_link *first = end;
    while (first > self->items && first[-1].from_part == part) {
        first--;
    }
    return (ef_link_range){first, end};
}

static const ef_link *find_link(const ef_fanout *self, ef_link link) {
    ef_link_range range = ef_fanout_find(self, link.from_part);
    for (const ef_link *other = range.first; other != range.end; other++) {
        if (other->to_port == link.to_port && other->to_part == link.to_part) {
            return other;
        }
    }
    return NULL;
}

bool ef_fanout_has(const ef_fanout *self, ef_link link) {
    return find_link(self, link) != NULL;
}

bool ef_fanout_add(ef_fanout *self, ef_link link) {
    if (!EF_RESERVE(*self, self->count + 1)) {
        return false;
    }
    size_t index = first_after(self, link.from_part);
    memmove(self->items + index + 1, self->items + index, (self->count - index) * sizeof link);
    self->items[index] = link;
    self->count++;
    return true;
}

bool ef_fanout_remove(ef_fanout *self, ef_link link) {
    const ef_link *found = find_link(self, link);
    if (found == NULL) {
        return false;
    }
    size_t index = (size_t)(found - self->items);
    self->count--;
    memmove(self->items + index, self->items + index + 1, (self->count - index) * sizeof link);
    return true;
}

static void print_address(ef_buffer *text, ef_address address) {
    if (address.model != NULL) {
        ef_buffer_print(text, "%s.", address.model);
    }
    ef_buffer_print(text, "%s", address.port);
    if (address.part != EF_WHOLE) {
        ef_buffer_print(text, "[%" PRId64 "]", address.part);
    }
}

void ef_error_prefix_coupling(ef_error *error, ef_address from, ef_address to) {
    ef_buffer text = {0};
    print_address(&text, from);
    ef_buffer_print(&text, " -> ");
    print_address(&text, to);
    if (!text.failed) {
        ef_error_prefix(error, "coupling %s", text.text);
    }
    free(text.text);
}
