#include "coordinator/ledger.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    MOST_MARKS = 16384
};

void ledger_free(ledger *self) {
    free(self->marks.items);
    *self = (ledger){0};
}

static void fold(ledger *self, const void *bytes, size_t size) {
    self->last.checksum = (uint32_t)crc32_z(self->last.checksum, bytes, size);
}

static void fold_text(ledger *self, const char *text) {
    fold(self, text, strlen(text) + 1);
}

static bool is_marked(const ledger *self, uint64_t count) {
    return count % (UINT64_C(1) << self->thinned) == 0;
}

static bool close_entry(ledger *self, ef_moment at) {
    double moment[] = {at.time_s, at.half};
    fold(self, moment, sizeof moment);
    self->last.count++;
    self->last.at = at;
    if (!is_marked(self, self->last.count)) {
        return true;
    }
    if (!EF_PUSH(self->marks, self->last.checksum)) {
        return false;
    }
    if (self->marks.count == MOST_MARKS) {
        self->marks.count /= 2;
        for (size_t i = 0; i < self->marks.count; i++) {
            self->marks.items[i] = self->marks.items[2 * i + 1];
        }
        self->thinned++;
    }
    return true;
}

bool ledger_add_event(ledger *self, ef_moment at, const Emberfed__Event *event,
                      uint32_t payload_checksum) {
    int64_t address[] = {event->port, event->part, payload_checksum};
    fold(self, address, sizeof address);
    if (event->stamp != NULL) {
        ef_stamp stamp = ef_stamp_from_wire(event->stamp, at.time_s);
        fold(self, &stamp.interval_s, sizeof stamp.interval_s);
        fold(self, &stamp.validity, sizeof stamp.validity);
    }
    return close_entry(self, at);
}

static void fold_address(ledger *self, const Emberfed__Address *address) {
    if (address != NULL) {
        fold_text(self, address->model);
        fold_text(self, address->port);
        fold(self, &address->part, sizeof address->part);
    }
}

bool ledger_add_change(ledger *self, ef_moment at, const Emberfed__Change *change) {
    fold(self, &change->change, sizeof change->change);
    fold_address(self, change->from);
    fold_address(self, change->to);
    fold_text(self, change->name);
    fold_text(self, change->kind);
    fold_text(self, change->settings);
    return close_entry(self, at);
}

bool ledger_copy(ledger *self, const ledger *other) {
    *self = (ledger){.last = other->last, .thinned = other->thinned};
    for (size_t i = 0; i < other->marks.count; i++) {
        if (!EF_PUSH(self->marks, other->marks.items[i])) {
            return false;
        }
    }
    return true;
}

bool ledger_agrees(const ledger *self, const ledger *expected) {
    uint64_t count = self->last.count;
    if (count == expected->last.count) {
        return self->last.checksum == expected->last.checksum;
    }
    return count == 0 || count > expected->last.count || !is_marked(expected, count) ||
           self->last.checksum == expected->marks.items[(count >> expected->thinned) - 1];
}

bool ledger_lags(const ledger *self, const ledger *expected, ef_moment reached) {
    return self->last.count < expected->last.count && !ef_moment_before(reached, expected->last.at);
}
