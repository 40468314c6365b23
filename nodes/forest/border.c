#include "nodes/forest/border.h"

#include <string.h>

#include "emberfed/payload.h"
#include "fire.pb-c.h"

enum {
    MESSAGE_ARRIVALS = 32768
};

bool border_write(border *self, ef_fire *fire, double lookahead_s, bool with_standing,
                  ef_error *error) {
    if (!ef_fire_tell(fire, &self->arrivals, &self->arrival_count, error) ||
        (with_standing && !ef_fire_list_bands(fire, error))) {
        return false;
    }
    self->has_standing = with_standing;
    self->news = (border_news){.next_s = ef_fire_next_of_any_s(fire),
                               .lookahead_s = lookahead_s,
                               .has_arrivals = self->arrival_count > 0,
                               .has_changes = ef_fire_changes(fire).count > 0};
    bool is_busy = self->news.has_changes || self->news.next_s <= self->end_s;
    self->busy_change += (int)is_busy - (int)self->is_busy;
    self->is_busy = is_busy;
    if (with_standing) {
        self->news.standing = ef_fire_standing(fire);
    }
    return true;
}

static bool fill_arrivals(Emberfed__Border *wire, ef_context *context, const ef_arrival *arrivals,
                          size_t count) {
    wire->arrival_s =
        ef_scratch(context, count * (sizeof(double) + 4 * sizeof(uint32_t) + sizeof(float)));
    if (wire->arrival_s == NULL) {
        return false;
    }
    wire->cells = (uint32_t *)(wire->arrival_s + count);
    wire->fronts = wire->cells + count;
    wire->steps = wire->fronts + count;
    wire->fuzzy_steps = wire->steps + count;
    wire->validity = (float *)(wire->fuzzy_steps + count);
    wire->n_arrival_s = wire->n_cells = wire->n_fronts = count;
    wire->n_steps = wire->n_fuzzy_steps = wire->n_validity = count;
    for (size_t i = 0; i < count; i++) {
        wire->arrival_s[i] = arrivals[i].time_s;
        wire->cells[i] = arrivals[i].cell;
        wire->fronts[i] = arrivals[i].fronts;
        wire->steps[i] = arrivals[i].step;
        wire->fuzzy_steps[i] = arrivals[i].fuzzy_steps;
        wire->validity[i] = arrivals[i].validity;
    }
    return true;
}

void border_send(const border *self, ef_context *context, size_t port) {
    ef_standing own = self->news.standing;
    Emberfed__Standing standing = EMBERFED__STANDING__INIT;
    standing.idle_s = own.idle_s;
    standing.living_fronts = own.living_fronts;
    standing.n_reached = EF_COUNT(own.reached);
    standing.reached = own.reached;
    standing.n_listed = EF_COUNT(own.listed);
    standing.listed = own.listed;
    standing.has_changes = self->news.has_changes;
    size_t sent = 0;
    do {
        size_t left = self->arrival_count - sent;
        size_t count = left < MESSAGE_ARRIVALS ? left : MESSAGE_ARRIVALS;
        Emberfed__Border wire = EMBERFED__BORDER__INIT;
        wire.next_s = self->news.next_s;
        wire.lookahead_s = self->news.lookahead_s;
        wire.busy = sent == 0 ? self->busy_change : 0;
        wire.standing = self->has_standing && sent == 0 ? &standing : NULL;
        if (count > 0 && !fill_arrivals(&wire, context, self->arrivals + sent, count)) {
            return;
        }
        ef_send_payload(context, port, EF_WHOLE, &wire.base);
        sent += count;
    } while (sent < self->arrival_count);
}

static bool is_sound(const Emberfed__Border *wire) {
    size_t count = wire->n_cells;
    return wire->n_arrival_s == count && wire->n_fronts == count && wire->n_steps == count &&
           wire->n_fuzzy_steps == count && wire->n_validity == count &&
           (wire->standing == NULL || (wire->standing->n_reached == EF_TILE_FRONTS &&
                                       wire->standing->n_listed == EF_BAND_COUNT));
}

static void add_news(border_news *news, const Emberfed__Border *wire) {
    news->next_s = fmin(news->next_s, wire->next_s);
    news->lookahead_s = fmin(news->lookahead_s, wire->lookahead_s);
    news->has_arrivals |= wire->n_cells > 0;
    if (wire->standing != NULL) {
        ef_standing other = {.idle_s = wire->standing->idle_s,
                             .living_fronts = wire->standing->living_fronts};
        memcpy(other.reached, wire->standing->reached, sizeof other.reached);
        memcpy(other.listed, wire->standing->listed, sizeof other.listed);
        ef_standing_add(&news->standing, &other);
        news->has_changes |= wire->standing->has_changes != 0;
    }
}

bool border_take(border *self, ef_fire *fire, ef_context *context, const ef_message *message) {
    const Emberfed__Border *wire = ef_read_payload(context, message, &emberfed__border__descriptor);
    if (wire == NULL) {
        return false;
    }
    if (!is_sound(wire)) {
        return ef_fail(ef_context_error(context), "its lists differ in length");
    }
    add_news(&self->news, wire);
    self->busy_others += (wire->busy > 0) - (wire->busy < 0);
    if (wire->n_cells == 0) {
        return true;
    }
    ef_arrival *arrivals = ef_scratch(context, wire->n_cells * sizeof *arrivals);
    for (size_t i = 0; arrivals != NULL && i < wire->n_cells; i++) {
        arrivals[i] = (ef_arrival){wire->arrival_s[i], wire->cells[i],       wire->fronts[i],
                                   wire->steps[i],     wire->fuzzy_steps[i], wire->validity[i]};
    }
    return arrivals != NULL &&
           ef_fire_hear(fire, arrivals, wire->n_cells, ef_context_error(context));
}
