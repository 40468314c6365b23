#include "nodes/manager/lookout.h"

#include <stdio.h>
#include <stdlib.h>

#include "emberfed/payload.h"
#include "orders.pb-c.h"

static const double MINUTE_S = 60.0;

void lookout_free(lookout *self) {
    free(self->visits.items);
    free(self->waiting.items);
}

static bool is_afoot(const unit *agent) {
    return !agent->flies && !isnan(agent->cell_since_s);
}

static visit visit_in_hand(const roster *units, size_t index, double until_s) {
    const unit *crew = &units->units.items[index];
    return (visit){index, crew->cell, crew->at, crew->cell_since_s, until_s};
}

static void call(lookout *self, roster *units, visit where, double lead_s, const char *before,
                 const char *after) {
    unit *crew = &units->units.items[where.unit];
    if (where.until_s < crew->called_s + self->repeat_s &&
        lead_s > crew->called_lead_s - MINUTE_S) {
        return;
    }
    crew->called_s = where.until_s;
    crew->called_lead_s = lead_s;
    close_call found = {.where = where, .lead_s = lead_s};
    snprintf(found.detail, sizeof found.detail, "%s %.0f min%s", before, floor(lead_s / MINUTE_S),
             after);
    self->failed |= !EF_PUSH(self->waiting, found);
}

/* Ground that the fire came to first is the crew's own to judge. */
static void check_visit(lookout *self, const sheet *map, roster *units, visit stay) {
    uint32_t cell = map->cells != NULL ? sheet_of_map_cell(map, stay.cell) : SHEET_NOWHERE;
    const sheet_cell *here = cell != SHEET_NOWHERE ? &map->cells[cell] : NULL;
    if (here == NULL || here->kind != SHEET_FUEL || !here->tall ||
        here->arrival_s[EXPECTED] < stay.from_s) {
        return;
    }
    double lead_s = fmax(here->arrival_s[EARLY] - stay.until_s, 0.0);
    if (lead_s < self->margin_s) {
        call(self, units, stay, lead_s, "flames of 2.4 m could have come to its ground in",
             ", by the forecast");
    }
}

void lookout_follow(lookout *self, const sheet *map, const ef_grid *grid, roster *units,
                    unit *agent, ef_point at, double now_s) {
    uint32_t cell = 0;
    if (!agent->flies && ef_grid_cell_at(grid, at.x_m, at.y_m, &cell) &&
        (!is_afoot(agent) || cell != agent->cell)) {
        if (is_afoot(agent)) {
            visit stay = visit_in_hand(units, (size_t)(agent - units->units.items), now_s);
            self->failed |= !EF_PUSH(self->visits, stay);
            check_visit(self, map, units, stay);
        }
        agent->cell = cell;
        agent->cell_since_s = now_s;
    }
    agent->at = at;
    agent->at_s = now_s;
}

void lookout_check_forecast(lookout *self, const sheet *map, roster *units, double now_s) {
    for (size_t i = 0; i < units->units.count; i++) {
        if (is_afoot(&units->units.items[i])) {
            check_visit(self, map, units, visit_in_hand(units, i, now_s));
        }
    }
}

void lookout_check_orders(lookout *self, const sheet *map, roster *units, double now_s) {
    for (size_t i = 0; i < units->units.count; i++) {
        unit *crew = &units->units.items[i];
        if (crew->cornered) {
            double due_s = map->cells[sheet_at(map, crew->at)].arrival_s[EARLY];
            call(self, units, visit_in_hand(units, i, now_s), fmax(due_s - now_s, 0.0),
                 "no way out kept the margin, and flames of 2.4 m could have come to its ground in",
                 "");
        }
        crew->cornered = false;
    }
}

static bool check_against_fire(lookout *self, picture *seen, roster *units, visit stay,
                               ef_error *error) {
    const picture_cell *found = picture_at(seen, stay.cell, error);
    const ef_known_cell *known =
        found != NULL && found->known != 0 ? &seen->known.items[found->known - 1] : NULL;
    if (known != NULL && (known->phase == EF_BURNING || known->phase == EF_BURNED) &&
        ef_flame_m(known->intensity_kw_m) >= EF_FLAME_LIMIT_M && known->arrival_s >= stay.from_s &&
        known->arrival_s >= self->judged_s) {
        stay.until_s = fmin(stay.until_s, known->arrival_s);
        double lead_s = known->arrival_s - stay.until_s;
        if (lead_s < self->margin_s) {
            call(self, units, stay, lead_s, "flames of 2.4 m came to its ground",
                 " after it was there");
        }
    }
    return found != NULL;
}

bool lookout_check_fire(lookout *self, picture *seen, roster *units, ef_error *error) {
    bool ok = true;
    size_t kept = 0;
    for (size_t i = 0; i < self->visits.count; i++) {
        visit stay = self->visits.items[i];
        ok = ok && check_against_fire(self, seen, units, stay, error);
        if (stay.until_s + self->margin_s > seen->time_s) {
            self->visits.items[kept++] = stay;
        }
    }
    self->visits.count = kept;
    for (size_t i = 0; ok && i < units->units.count; i++) {
        ok = !is_afoot(&units->units.items[i]) ||
             check_against_fire(self, seen, units, visit_in_hand(units, i, INFINITY), error);
    }
    self->judged_s = seen->time_s;
    return ok;
}

void lookout_send(const lookout *self, const roster *units, ef_context *context, size_t port) {
    for (size_t i = 0; i < self->waiting.count; i++) {
        close_call *found = &self->waiting.items[i];
        Emberfed__CloseCall wire = EMBERFED__CLOSE_CALL__INIT;
        wire.agent = units->units.items[found->where.unit].name;
        wire.time_s = found->where.until_s;
        wire.x_m = found->where.at.x_m;
        wire.y_m = found->where.at.y_m;
        wire.lead_s = found->lead_s;
        wire.detail = found->detail;
        ef_send_payload(context, port, EF_WHOLE, &wire.base);
    }
}
