/* Starts a fire from what is known of its cells, for a forecast. */
#include <stdlib.h>

#include "lib/fire/fire.h"

static bool is_out(ef_phase phase) {
    return phase == EF_BURNED || phase == EF_BURNED_WET;
}

static bool has_ignited(ef_phase phase) {
    return is_out(phase) || phase == EF_BURNING || phase == EF_BURNING_WET;
}

/* Work counts from the start of time, so that no crossing is taken to have passed it. */
static bool take_cell(ef_fire *self, const ef_known_cell *known, double time_s, ef_error *error) {
    ef_front *front = self->fronts;
    uint32_t place = 0;
    if (!ef_fire_find(self, known->cell, &place, error) ||
        !ef_front_surround(front, ef_terrain_spot(&self->terrain, place).block, error)) {
        return false;
    }
    if (!ef_front_has(front, place, EF_CELL_TARGET)) {
        return true;
    }
    if (has_ignited(known->phase)) {
        if (!(known->arrival_s >= 0.0 && known->arrival_s < INFINITY)) {
            return ef_bad_input(error,
                                "cell %u has ignited, but its arrival is %g s; give its time",
                                known->cell, known->arrival_s);
        }
        front->now_s = fmin(known->arrival_s, time_s);
        ef_front_reach(front, place, known->intensity_kw_m);
        front->cells[place].flags |= EF_CELL_CARRIED;
    }
    bool is_wet = known->holds_kw_m > 0.0 && known->wet_until_s > time_s;
    ef_wetting wetting = {0.0, known->wet_until_s, known->holds_kw_m, 0};
    if ((known->phase == EF_LINE && !ef_terrain_clear(&self->terrain, place, 0.0)) ||
        (is_wet && !ef_terrain_wet(&self->terrain, place, wetting))) {
        return ef_out_of_memory(error);
    }
    if (known->phase == EF_LINE || is_wet) {
        ef_front_note_work(front, place);
    }
    return true;
}

/* A burned cell that could still spread must have been put out. All are found before any counts. */
static bool put_out_burned(ef_fire *self, const ef_known_cell *cells, size_t count,
                           ef_error *error) {
    EF_LIST(uint32_t) places = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        uint32_t place = ef_terrain_place(&self->terrain, cells[i].cell);
        if (is_out(cells[i].phase) && self->fronts->cells[place].pending != 0) {
            ok = EF_PUSH(places, place) && ef_terrain_put_out(&self->terrain, place, 0, 0.0);
        }
    }
    for (size_t i = 0; ok && i < places.count; i++) {
        ef_front_note_work(self->fronts, places.items[i]);
    }
    free(places.items);
    return ok || ef_out_of_memory(error);
}

static bool is_at_fire(const ef_front *front, uint32_t place) {
    bool is_beside = ef_front_has(front, place, EF_CELL_REACHED);
    for (size_t i = 0; i < EF_RING; i++) {
        is_beside |= ef_front_has(front, ef_front_target(front, place, i), EF_CELL_REACHED);
    }
    return is_beside;
}

/* Places a cell's crossings as if the present weather had always held. Where the record shows that
 * it has not, a step to a neighbour is about to arrive, and a longer one is dropped. */
static void place_crossings(ef_front *front, uint32_t source) {
    ef_fan fan;
    ef_steps_fan(front->terrain->steps, ef_front_pace(front, source), &fan);
    for (size_t i = 0; i < fan.count; i++) {
        ef_crossing crossing = {.source = source, .step = fan.steps[i]};
        if (!ef_front_has(front, ef_front_target(front, source, crossing.step), EF_CELL_TARGET)) {
            continue;
        }
        const ef_step *step = &front->terrain->steps->all[crossing.step];
        double arrival_s =
            ef_crossing_follow(front, &crossing, front->cells[source].time_s, front->now_s);
        bool stands = arrival_s == INFINITY &&
                      is_at_fire(front, ef_place_at(source, step->legs[crossing.leg].offset));
        if (!stands && arrival_s != EF_STOPPED && crossing.step < EF_RING) {
            crossing =
                (ef_crossing){source, crossing.step, (uint16_t)(step->leg_count - 1), 1.0 - 1e-9};
            stands = true;
        }
        front->failed |= stands && !EF_PUSH(front->settled, crossing);
    }
}

static int by_crossing(const void *first, const void *second) {
    const ef_crossing *a = first;
    const ef_crossing *b = second;
    return a->source != b->source ? (a->source > b->source) - (a->source < b->source)
                                  : a->step - b->step;
}

bool ef_fire_restore(ef_fire *self, double time_s, const ef_fuzzy_weather *weather,
                     const ef_known_cell *cells, size_t count, ef_error *error) {
    ef_front *front = self->fronts;
    if (front->behaviour.outlook.kind != EF_OUTLOOK_NONE || self->front_count > 1 ||
        self->agenda.count > 0 || front->reached_count > 0) {
        return ef_bad_input(error, "only a new fire can be restored; do it before anything else");
    }
    if (!ef_fire_take_weather(self, time_s, weather, error)) {
        return false;
    }
    ef_outlook outlook = ef_fire_outlook(self, EF_WORKING);
    ef_front_set_weather(front, &outlook);
    for (size_t i = 0; i < count; i++) {
        if (!take_cell(self, &cells[i], time_s, error)) {
            return false;
        }
    }
    front->now_s = front->next_s = front->weather_s = time_s;
    if (!put_out_burned(self, cells, count, error)) {
        return false;
    }
    for (size_t i = 0; i < front->changes.count; i++) {
        uint32_t place = ef_terrain_place(&self->terrain, front->changes.items[i]);
        if (ef_front_has(front, place, EF_CELL_REACHED)) {
            place_crossings(front, place);
        }
    }
    if (front->settled.count > 0) {
        qsort(front->settled.items, front->settled.count, sizeof(ef_crossing), by_crossing);
    }
    ef_front_carry_settled(front);
    return ef_fire_apply_weather(self, error);
}
