#include "lib/devs/wiring.h"

#include <stdlib.h>

/* Where many send to many through one port, the table would grow as their product. */
enum {
    STOPS_AN_OUTPUT = 16,
    SPARE_STOPS = 1 << 20
};

void ef_wiring_free(ef_wiring *self) {
    free(self->starts.items);
    free(self->stops.items);
    free(self->traced.items);
}

static bool trace(const ef_model_port *port, ef_part part, ef_stop_list *stops);

static bool follow(ef_link_range links, ef_part part, ef_stop_list *stops) {
    for (const ef_link *link = links.first; link != links.end; link++) {
        if (!trace(link->to_port, ef_link_part(link, part), stops)) {
            return false;
        }
    }
    return true;
}

static bool trace(const ef_model_port *port, ef_part part, ef_stop_list *stops) {
    const ef_model *owner = port->owner;
    if (port->is_output ? owner->parent == NULL : owner->type != NULL) {
        ef_rank rank = port->is_output ? EF_NO_RANK : owner->rank;
        return EF_PUSH(*stops, (ef_stop){rank, (uint32_t)port->index, part});
    }
    return follow(ef_fanout_find(&port->links, EF_WHOLE), part, stops) &&
           (part == EF_WHOLE || follow(ef_fanout_find(&port->links, part), part, stops));
}

bool ef_wiring_trace(ef_wiring *self, const ef_model_port *port, ef_part part,
                     ef_stop_range *route) {
    self->traced.count = 0;
    if (!EF_RESERVE(self->traced, 1) || !trace(port, part, &self->traced)) {
        return false;
    }
    *route = (ef_stop_range){self->traced.items, self->traced.items + self->traced.count};
    return true;
}

static bool add_outputs(ef_model *atomic, void *wiring) {
    ef_wiring *self = wiring;
    for (size_t i = 0; i < atomic->outputs.count; i++) {
        if (!trace(atomic->outputs.items[i], EF_WHOLE, &self->stops) ||
            self->stops.count > SPARE_STOPS + STOPS_AN_OUTPUT * self->starts.count ||
            self->stops.count > UINT32_MAX || !EF_PUSH(self->starts, (uint32_t)self->stops.count)) {
            return false;
        }
    }
    return true;
}

void ef_wiring_build(ef_wiring *self, ef_model *top) {
    ef_wiring_forget(self);
    if (EF_RESERVE(self->stops, 1) && EF_PUSH(self->starts, 0)) {
        ef_model_each_atomic(top, add_outputs, self);
    }
    self->rebuild_cost = self->starts.count + self->stops.count;
}

void ef_wiring_forget(ef_wiring *self) {
    self->starts.count = 0;
    self->stops.count = 0;
    self->misses = 0;
}

void ef_wiring_miss(ef_wiring *self, ef_model *top) {
    if (self->starts.count == 0 && ++self->misses > self->rebuild_cost) {
        ef_wiring_build(self, top);
    }
}
