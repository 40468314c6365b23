#include "lib/bus/wire.h"

#include <string.h>
#include <time.h>

enum {
    UNPACK_GROWTH = 64,
    UNPACK_ALLOWANCE = 4096
};

void ef_builder_reset(ef_builder *self) {
    ef_arena_reset(&self->arena);
    self->failed = false;
}

void *ef_build_space(ef_builder *self, size_t size) {
    void *space = ef_arena_take(&self->arena, size);
    self->failed = self->failed || space == NULL;
    return space;
}

void *ef_build_copy(ef_builder *self, const void *bytes, size_t size) {
    void *copy = ef_arena_copy(&self->arena, bytes, size);
    self->failed = self->failed || copy == NULL;
    return copy;
}

char *ef_build_text(ef_builder *self, const char *text) {
    const char *shown = text == NULL ? "" : text;
    return ef_build_copy(self, shown, strlen(shown) + 1);
}

Emberfed__Moment ef_moment_to_wire(ef_moment moment) {
    Emberfed__Moment wire = EMBERFED__MOMENT__INIT;
    wire.time_s = moment.time_s;
    wire.half = moment.half;
    return wire;
}

Emberfed__Moment *ef_build_moment(ef_builder *self, ef_moment moment) {
    Emberfed__Moment wire = ef_moment_to_wire(moment);
    return isinf(moment.time_s) ? NULL : EF_BUILD(self, wire);
}

static bool has_crisp_interval(const ef_stamp *stamp) {
    return stamp->interval_s.low == stamp->time_s && stamp->interval_s.high == stamp->time_s;
}

Emberfed__Stamp *ef_build_stamp(ef_builder *self, const ef_stamp *stamp) {
    if (isinf(stamp->time_s)) {
        return NULL;
    }
    Emberfed__Stamp wire = EMBERFED__STAMP__INIT;
    wire.time_s = stamp->time_s;
    if (!has_crisp_interval(stamp)) {
        Emberfed__Interval interval = ef_interval_to_wire(stamp->interval_s);
        wire.interval_s = EF_BUILD(self, interval);
    }
    if (stamp->fuzzy_steps > 0) {
        wire.validity = stamp->validity;
        wire.fuzzy_steps = stamp->fuzzy_steps;
    }
    return EF_BUILD(self, wire);
}

Emberfed__Stamp *ef_build_event_stamp(ef_builder *self, const ef_stamp *stamp) {
    return has_crisp_interval(stamp) && stamp->fuzzy_steps == 0 ? NULL
                                                                : ef_build_stamp(self, stamp);
}

static Emberfed__Address *build_address(ef_builder *self, ef_address address) {
    Emberfed__Address wire = EMBERFED__ADDRESS__INIT;
    wire.model = ef_build_text(self, address.model);
    wire.port = ef_build_text(self, address.port);
    wire.part = address.part;
    return EF_BUILD(self, wire);
}

static const Emberfed__ChangeKind wire_kinds[] = {
    [EF_ADD_COUPLING] = EMBERFED__CHANGE_KIND__CHANGE_KIND_ADD_COUPLING,
    [EF_REMOVE_COUPLING] = EMBERFED__CHANGE_KIND__CHANGE_KIND_REMOVE_COUPLING,
    [EF_ADD_MODEL] = EMBERFED__CHANGE_KIND__CHANGE_KIND_ADD_MODEL,
    [EF_REMOVE_MODEL] = EMBERFED__CHANGE_KIND__CHANGE_KIND_REMOVE_MODEL,
};

static bool is_of_coupling(ef_change_kind kind) {
    return kind == EF_ADD_COUPLING || kind == EF_REMOVE_COUPLING;
}

Emberfed__Change *ef_build_change(ef_builder *self, const ef_change *change) {
    Emberfed__Change wire = EMBERFED__CHANGE__INIT;
    wire.change = wire_kinds[change->change];
    if (is_of_coupling(change->change)) {
        wire.from = build_address(self, change->from);
        wire.to = build_address(self, change->to);
    } else {
        wire.name = ef_build_text(self, change->name);
        wire.kind = ef_build_text(self, change->kind);
        wire.settings = ef_build_text(self, change->settings);
    }
    return EF_BUILD(self, wire);
}

bool ef_change_from_wire(const Emberfed__Change *wire, ef_change *change) {
    size_t kind = 0;
    while (kind < EF_COUNT(wire_kinds) && wire_kinds[kind] != wire->change) {
        kind++;
    }
    if (kind == EF_COUNT(wire_kinds)) {
        return false;
    }
    *change = (ef_change){
        .change = (ef_change_kind)kind,
        .name = wire->name,
        .kind = wire->kind,
        .settings = wire->settings,
    };
    if (!is_of_coupling(change->change)) {
        return true;
    }
    if (wire->from == NULL || wire->to == NULL) {
        return false;
    }
    change->from = (ef_address){wire->from->model, wire->from->port, wire->from->part};
    change->to = (ef_address){wire->to->model, wire->to->port, wire->to->part};
    return true;
}

ef_moment ef_moment_from_wire(const Emberfed__Moment *wire) {
    return wire == NULL ? EF_MOMENT_NEVER : (ef_moment){wire->time_s, wire->half};
}

ef_stamp ef_stamp_from_wire(const Emberfed__Stamp *wire, double time_s) {
    ef_stamp stamp = ef_stamp_crisp(time_s);
    if (wire != NULL && wire->interval_s != NULL) {
        stamp.interval_s = ef_interval_from_wire(wire->interval_s);
    }
    if (wire != NULL && wire->fuzzy_steps > 0) {
        stamp.validity = wire->validity;
        stamp.fuzzy_steps = wire->fuzzy_steps;
    }
    return stamp;
}

void *ef_unpack_untrusted(ef_arena *arena, const ProtobufCMessageDescriptor *type,
                          const void *bytes, size_t size) {
    ef_arena_reset(arena);
    size_t growth = size * UNPACK_GROWTH;
    arena->limit = size + (growth < EF_FRAME_LIMIT ? growth : EF_FRAME_LIMIT) + UNPACK_ALLOWANCE;
    return ef_unpack(arena, type, bytes, size);
}

void *ef_copy_message(ef_arena *arena, const ProtobufCMessage *message) {
    size_t size = protobuf_c_message_get_packed_size(message);
    uint8_t *bytes = ef_arena_take(arena, size);
    if (bytes == NULL) {
        return NULL;
    }
    protobuf_c_message_pack(message, bytes);
    return ef_unpack(arena, message->descriptor, bytes, size);
}

static double read_clock(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double ef_wall_s(void) {
    return read_clock(CLOCK_MONOTONIC_COARSE);
}

double ef_fine_wall_s(void) {
    return read_clock(CLOCK_MONOTONIC);
}
