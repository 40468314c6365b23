/* Between the kernel's types and the protocol's. */
#ifndef LIB_BUS_WIRE_H
#define LIB_BUS_WIRE_H

#include "devs.pb-c.h"
#include "emberfed/payload.h"
#include "lib/bus/moment.h"

enum {
    EF_PROTOCOL_VERSION = 1,
    EF_FRAME_LIMIT = 256 * 1024 * 1024, /* bytes */
};

/* Builds messages in an arena. After a failed allocation `failed` stays set, and what was built
 * must not be used. Zeroed, it is ready. */
typedef struct {
    ef_arena arena;
    bool failed;
} ef_builder;

void ef_builder_reset(ef_builder *self);

/* These return NULL on failure. */
void *ef_build_space(ef_builder *self, size_t size);
void *ef_build_copy(ef_builder *self, const void *bytes, size_t size);
char *ef_build_text(ef_builder *self, const char *text);
Emberfed__Change *ef_build_change(ef_builder *self, const ef_change *change);

/* Copies a message that was made on the stack. */
#define EF_BUILD(builder, message) ef_build_copy(builder, &(message), sizeof(message))

/* NULL also stands for never. */
Emberfed__Moment *ef_build_moment(ef_builder *self, ef_moment moment);
Emberfed__Stamp *ef_build_stamp(ef_builder *self, const ef_stamp *stamp);

/* An event's stamp, which is left out if it says no more than the event's moment. */
Emberfed__Stamp *ef_build_event_stamp(ef_builder *self, const ef_stamp *stamp);

Emberfed__Moment ef_moment_to_wire(ef_moment moment);
ef_moment ef_moment_from_wire(const Emberfed__Moment *wire);

/* The stamp of something that happened at `time_s`. */
ef_stamp ef_stamp_from_wire(const Emberfed__Stamp *wire, double time_s);

/* False if it is of no known kind, or lacks an address. The text stays the message's. */
bool ef_change_from_wire(const Emberfed__Change *wire, ef_change *change);

/* Unpacks bytes from a peer or a file into `arena`, which it resets and bounds; NULL if they are
 * malformed. */
void *ef_unpack_untrusted(ef_arena *arena, const ProtobufCMessageDescriptor *type,
                          const void *bytes, size_t size);

/* A deep copy in `arena`; NULL if memory ran out. */
void *ef_copy_message(ef_arena *arena, const ProtobufCMessage *message);

/* Seconds on a clock that only goes forward, cheap to read and good to a few milliseconds. */
double ef_wall_s(void);

/* The same clock, to a microsecond. */
double ef_fine_wall_s(void);

#endif
