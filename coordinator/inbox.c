/* What waits for a federate. It stays here until the federate says that it has used it, since a
 * window may end early and something provoked may then have to go first. */
#include "coordinator/federation.h"

#include <stdlib.h>
#include <string.h>

enum {
    FRAME_BYTES = 4 * 1024 * 1024 /* past this, no further moment joins a frame */
};

void inbox_init(inbox *self) {
    *self = (inbox){.earliest_message = EF_MOMENT_NEVER, .earliest_watch = EF_MOMENT_NEVER};
}

ef_moment inbox_earliest(const inbox *self) {
    return ef_moment_min(self->earliest_message, self->earliest_watch);
}

delivery *delivery_new(const output_port *source, ef_moment at, const Emberfed__Event *event,
                       size_t size, const Emberfed__JournalTarget *target) {
    delivery *self = malloc(sizeof *self + size);
    if (self == NULL) {
        return NULL;
    }
    *self = (delivery){
        .at = ef_moment_later(at, 1),
        .port = target->port,
        .part = target->part,
        .source = source,
        .source_part = event->part,
        .stamp = ef_stamp_from_wire(event->stamp, at.time_s),
        .size = size,
    };
    if (event->payload.len > 0) {
        memcpy(self->payload, event->payload.data, event->payload.len);
    }
    return self;
}

delivery *delivery_new_watch(ef_moment at, uint32_t port, ef_part part, bool coupled) {
    delivery *self = malloc(sizeof *self);
    if (self != NULL) {
        *self = (delivery){.at = at, .port = port, .part = part, .coupled = coupled};
    }
    return self;
}

static const char *sender_name(const member *who) {
    return who->plan.group != NULL ? who->plan.group : who->name;
}

/* Those that compare equal keep the order in which they came. */
static bool goes_before(const delivery *a, const delivery *b) {
    if (!ef_moment_equal(a->at, b->at) || a->source == NULL || b->source == NULL) {
        return ef_moment_before(a->at, b->at);
    }
    const member *first = a->source->owner;
    const member *second = b->source->owner;
    int order = first == second ? 0 : strcmp(sender_name(first), sender_name(second));
    if (order != 0) {
        return order < 0;
    }
    if (a->source->index != b->source->index) {
        return a->source->index < b->source->index;
    }
    return a->source_part != b->source_part ? a->source_part < b->source_part
                                            : first->number < second->number;
}

static size_t place_for(const inbox *self, const delivery *item) {
    size_t low = self->first;
    size_t high = self->list.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (goes_before(item, self->list.items[middle])) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

static size_t weight(const delivery *item) {
    return sizeof *item + item->size;
}

static void note_earliest(member *who, const delivery *item) {
    inbox *box = &who->inbox;
    if (item->source == NULL) {
        box->earliest_watch = ef_moment_min(box->earliest_watch, item->at);
        return;
    }
    input_port *port = &who->inputs[item->port];
    port->earliest = ef_moment_min(port->earliest, item->at);
    box->earliest_message = ef_moment_min(box->earliest_message, item->at);
}

bool federation_deliver(federation *self, member *to, delivery *item) {
    inbox *box = &to->inbox;
    if (ef_moment_before(to->last, item->at)) {
        free(item);
        return true;
    }
    bool late = to->state == MEMBER_BUSY ? ef_moment_before(item->at, to->horizon)
                                         : !ef_moment_before(to->reached, item->at);
    if (late) {
        federation_fail(
            self, "at %.17g s, an input from %s would reach %s in its past", item->at.time_s,
            item->source == NULL ? "an executive" : item->source->owner->name, to->name);
        free(item);
        return false;
    }
    if (!EF_RESERVE(box->list, box->list.count + 1)) {
        free(item);
        return federation_out_of_memory(self);
    }
    size_t index = place_for(box, item);
    delivery **slot = box->list.items + index;
    memmove(slot + 1, slot, (box->list.count - index) * sizeof *slot);
    *slot = item;
    box->list.count++;
    box->bytes += weight(item);
    if (item->source != NULL) {
        to->inputs[item->port].waiting++;
        item->source->owner->bytes_waiting += weight(item);
    }
    note_earliest(to, item);
    return true;
}

/* The index after the last item at the same moment as the one at `index`. */
static size_t end_of_moment(const inbox *self, size_t index) {
    ef_moment at = self->list.items[index]->at;
    while (index < self->list.count && ef_moment_equal(self->list.items[index]->at, at)) {
        index++;
    }
    return index;
}

static Emberfed__Event *build_event(ef_builder *builder, delivery *item) {
    Emberfed__Event event = EMBERFED__EVENT__INIT;
    event.port = item->port;
    event.part = item->part;
    event.stamp = ef_build_event_stamp(builder, &item->stamp);
    event.payload = (ProtobufCBinaryData){item->size, item->payload};
    event.source = (char *)sender_name(item->source->owner);
    event.source_part = item->source_part;
    return EF_BUILD(builder, event);
}

static Emberfed__Watch *build_watch(ef_builder *builder, const delivery *item) {
    Emberfed__Watch watch = EMBERFED__WATCH__INIT;
    watch.port = item->port;
    watch.part = item->part;
    watch.coupled = item->coupled;
    return EF_BUILD(builder, watch);
}

static Emberfed__Inputs *build_inputs(ef_builder *builder, delivery **items, size_t count) {
    Emberfed__Inputs inputs = EMBERFED__INPUTS__INIT;
    inputs.at = ef_build_moment(builder, items[0]->at);
    if (items[0]->source == NULL) {
        inputs.watches = ef_build_space(builder, count * sizeof *inputs.watches);
        for (; inputs.watches != NULL && inputs.n_watches < count; inputs.n_watches++) {
            inputs.watches[inputs.n_watches] = build_watch(builder, items[inputs.n_watches]);
        }
    } else {
        inputs.bag = ef_build_space(builder, count * sizeof *inputs.bag);
        for (; inputs.bag != NULL && inputs.n_bag < count; inputs.n_bag++) {
            inputs.bag[inputs.n_bag] = build_event(builder, items[inputs.n_bag]);
        }
    }
    return EF_BUILD(builder, inputs);
}

void inbox_build(member *who, ef_builder *builder, ef_moment *horizon, Emberfed__Frame *frame) {
    const inbox *box = &who->inbox;
    size_t waiting = box->list.count - box->first;
    size_t most = waiting < who->inputs_wanted ? waiting : who->inputs_wanted;
    frame->x = ef_build_space(builder, most * sizeof *frame->x);
    size_t bytes = 0;
    size_t index = box->first;
    while (frame->x != NULL && index < box->list.count &&
           ef_moment_before(box->list.items[index]->at, *horizon)) {
        if (frame->n_x == most || bytes > FRAME_BYTES) {
            *horizon = box->list.items[index]->at;
            break;
        }
        size_t end = end_of_moment(box, index);
        frame->x[frame->n_x++] = build_inputs(builder, box->list.items + index, end - index);
        for (; index < end; index++) {
            bytes += weight(box->list.items[index]);
        }
    }
}

static void find_earliest(member *who) {
    inbox *box = &who->inbox;
    size_t unseen_watches = box->list.count - box->first;
    size_t unseen_ports = 0;
    for (size_t i = 0; i < who->input_count; i++) {
        who->inputs[i].earliest = EF_MOMENT_NEVER;
        unseen_watches -= who->inputs[i].waiting;
        unseen_ports += who->inputs[i].waiting > 0 ? 1 : 0;
    }
    box->earliest_message = EF_MOMENT_NEVER;
    box->earliest_watch = EF_MOMENT_NEVER;
    for (size_t i = box->first; unseen_ports + unseen_watches > 0; i++) {
        const delivery *item = box->list.items[i];
        if (item->source == NULL) {
            unseen_watches = 0;
        } else if (isinf(who->inputs[item->port].earliest.time_s)) {
            unseen_ports--;
        }
        note_earliest(who, item);
    }
}

void inbox_drop(member *who, size_t moments) {
    inbox *box = &who->inbox;
    if (moments == 0 || box->list.count == 0) {
        return;
    }
    for (; moments > 0 && box->first < box->list.count; moments--) {
        for (size_t end = end_of_moment(box, box->first); box->first < end; box->first++) {
            delivery *item = box->list.items[box->first];
            box->bytes -= weight(item);
            if (item->source != NULL) {
                who->inputs[item->port].waiting--;
                item->source->owner->bytes_waiting -= weight(item);
            }
            free(item);
        }
    }
    size_t left = box->list.count - box->first;
    if (left <= box->first) {
        memmove(box->list.items, box->list.items + box->first, left * sizeof *box->list.items);
        box->list.count = left;
        box->first = 0;
    }
    find_earliest(who);
}
