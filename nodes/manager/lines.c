/* Line tactics. Each style of ring is tried at several standoffs, to find the closest that the
 * crews can finish in time. The next closer one, which they cannot, is a candidate too. */
#include <stdio.h>
#include <stdlib.h>

#include "nodes/manager/tactics.h"

/* How long after the crews' arrival the line must still be clear, as shares of the horizon. */
static const double STANDOFFS[] = {0.0, 0.04, 0.08, 0.14, 0.22, 0.33, 0.5, 0.7};

typedef struct {
    const char *name;
    double anchor_deg; /* round from the way that the fire is going */
    double pace_share; /* of the crews on each arm; INFINITY if they spread out at once */
    double hug_m;
    scenario front;
    bool thrifty;
} style;

static const style STYLES[] = {
    {"line across its ways out", 180.0, INFINITY, 1500.0, EXPECTED, true},
    {"line across the head, then down the flanks", 0.0, 0.45, 300.0, EXPECTED, false},
    {"a ring of line", 180.0, INFINITY, 600.0, EXPECTED, false},
    {"line across its ways out", 180.0, INFINITY, 1500.0, EARLY, true},
    {"flank attacks from the heel", 180.0, 0.45, 300.0, EXPECTED, false},
    {"line across the head, then down the flanks", 0.0, 0.45, 1000.0, EXPECTED, true},
    {"line across the head, then down the flanks", 0.0, 0.45, 600.0, EARLY, false},
};

/* The first styles are enough where there are several targets or teams. */
enum {
    FEWER_STYLES = 2
};

typedef EF_LIST(size_t) team;

typedef struct {
    board *plan;
    const team *crews;
    const style *style;
    ring_request request;
} draft;

static double first_there_s(const draft *self, uint32_t cell) {
    double walk_s = INFINITY;
    for (size_t i = 0; i < self->crews->count; i++) {
        walk_s = fmin(walk_s,
                      ef_routes_time_s(self->plan->postings[self->crews->items[i]].routes, cell));
    }
    return self->plan->sheet->now_s + walk_s;
}

/* ---- Sharing a ring out ---- */

/* The ring is shared out from the anchor along both arms, which meet when `left` is 0. */
typedef struct {
    const ring *round;
    size_t next[2];
    size_t left;
    size_t work_left;
    bool missed;
} dealer;

static void pass(dealer *self, size_t arm) {
    self->next[arm] += arm == 0 ? 1 : SIZE_MAX;
    self->left--;
}

static bool find_work(const draft *self, dealer *deal, size_t arm) {
    while (deal->left > 0 && !ring_needs_work(self->plan->sheet, &self->request,
                                              deal->round->cells.items[deal->next[arm]])) {
        pass(deal, arm);
    }
    return deal->left > 0;
}

static double due_on_arm_s(const draft *self, const dealer *deal, size_t arm) {
    return board_due_s(self->plan->sheet, deal->round->cells.items[deal->next[arm]],
                       self->request.front);
}

/* A crew's division: as much of an arm as it can do in time, up to its share. */
static task take_division(const draft *self, dealer *deal, size_t arm, size_t crew, size_t share) {
    task division = {.unit = crew};
    piece_list *line = &division.line;
    while (line->count < share && find_work(self, deal, arm)) {
        piece next = ring_piece(deal->round, self->plan->sheet, deal->next[arm], arm == 1);
        next.done_s = board_piece_s(self->plan, crew,
                                    line->count > 0 ? &line->items[line->count - 1] : NULL, &next);
        if (next.done_s > due_on_arm_s(self, deal, arm)) {
            break;
        }
        self->plan->sheet->failed |= !EF_PUSH(*line, next);
        pass(deal, arm);
        deal->work_left--;
    }
    return division;
}

static bool has_task(const tactic *made, size_t crew) {
    bool has = false;
    for (size_t i = 0; i < made->tasks.count; i++) {
        has |= made->tasks.items[i].unit == crew;
    }
    return has;
}

static double rate_of(const draft *self, size_t crew, int32_t fuel) {
    return 1.0 / unit_line_s(&self->plan->roster->units.items[crew], fuel, 1.0);
}

/* The crew that would be first to finish the arm's next cell, and its share of what is left. */
static size_t choose_crew(const draft *self, const dealer *deal, size_t arm, const tactic *made,
                          size_t *share) {
    const sheet *map = self->plan->sheet;
    piece first = ring_piece(deal->round, map, deal->next[arm], arm == 1);
    int32_t fuel = map->cells[deal->round->cells.items[deal->next[arm]]].fuel;
    size_t best = self->crews->items[0];
    double soonest_s = INFINITY;
    double rates = 0.0;
    for (size_t i = 0; i < self->crews->count; i++) {
        size_t crew = self->crews->items[i];
        if (!has_task(made, crew)) {
            double done_s = board_piece_s(self->plan, crew, NULL, &first);
            rates += rate_of(self, crew, fuel);
            best = done_s < soonest_s ? crew : best;
            soonest_s = fmin(soonest_s, done_s);
        }
    }
    double fair = (double)deal->work_left * rate_of(self, best, fuel) / rates;
    *share = soonest_s < INFINITY ? (size_t)ceil(fair - 1e-9) : 0;
    return best;
}

static tactic share_out(const draft *self, const ring *round, bool fairly) {
    sheet *map = self->plan->sheet;
    dealer deal = {round, {0, round->cells.count - 1}, .left = round->cells.count};
    for (size_t i = 0; i < round->cells.count; i++) {
        deal.work_left += ring_needs_work(map, &self->request, round->cells.items[i]);
    }
    tactic made = {0};
    while (made.tasks.count < self->crews->count && !map->failed && find_work(self, &deal, 0) &&
           find_work(self, &deal, 1)) {
        size_t arm = due_on_arm_s(self, &deal, 1) < due_on_arm_s(self, &deal, 0);
        size_t share = 0;
        size_t crew = choose_crew(self, &deal, arm, &made, &share);
        task division =
            take_division(self, &deal, arm, crew, fairly || share == 0 ? share : SIZE_MAX);
        if (division.line.count == 0) {
            deal.missed = true;
            pass(&deal, arm);
            deal.work_left--;
        } else if (!EF_PUSH(made.tasks, division)) {
            map->failed = true;
            free(division.line.items);
        }
    }
    made.whole = round->closed && !deal.missed && deal.work_left == 0;
    return made;
}

/* ---- Rings ---- */

/* The first cell that will do, going out from where a ray from the centre last leaves the target.
 */
static bool find_anchor(draft *self, double standoff_s) {
    const sheet *map = self->plan->sheet;
    ring_request *request = &self->request;
    const target *round = request->round;
    double ray_rad =
        atan2(round->head.x_m - round->centre.x_m, round->head.y_m - round->centre.y_m) +
        self->style->anchor_deg * EF_RAD_PER_DEG;
    request->anchor = SHEET_NOWHERE;
    for (int step = 0;; step++) {
        double out_m = step * map->grid.cell_m / 2.0;
        uint32_t cell = 0;
        if (!ef_grid_cell_at(&map->grid, round->centre.x_m + out_m * sin(ray_rad),
                             round->centre.y_m + out_m * cos(ray_rad), &cell) ||
            map->cells[cell].kind == SHEET_EDGE) {
            return request->anchor != SHEET_NOWHERE;
        }
        if (round->distance_m[cell] == 0.0F) {
            request->anchor = SHEET_NOWHERE;
        } else if (request->anchor == SHEET_NOWHERE && !sheet_is_scar(&map->cells[cell])) {
            bool work = ring_needs_work(map, request, cell);
            double there_s = first_there_s(self, cell);
            request->start_s = (work || there_s < INFINITY ? there_s : map->now_s) + standoff_s +
                               unit_line_s(request->pace, map->cells[cell].fuel, map->grid.cell_m);
            if (!work || request->start_s <= board_due_s(map, cell, request->front)) {
                request->anchor = cell;
            }
        }
    }
}

static tactic draw(draft *self, double standoff_s) {
    tactic made = {0};
    if (!find_anchor(self, standoff_s)) {
        return made;
    }
    ring round;
    ring_find(self->plan->sheet, &self->request, &round);
    if (round.cells.count > 0) {
        made = share_out(self, &round, true);
    }
    if (round.closed && !made.whole) {
        tactic_free(&made);
        made = share_out(self, &round, false);
    }
    free(round.cells.items);
    const target *asset = self->request.round->value > 0.0 ? self->request.round : NULL;
    if (asset != NULL) {
        snprintf(made.name, sizeof made.name, "line to shield the assets at x = %.0f m, y = %.0f m",
                 asset->centre.x_m, asset->centre.y_m);
    } else {
        snprintf(made.name, sizeof made.name, "%s%s, ahead of the %s front",
                 made.whole ? "" : "the start of ", self->style->name,
                 self->style->front == EARLY ? "early" : "expected");
    }
    return made;
}

static void add_style(tactic_list *tactics, draft *self) {
    const sheet *map = self->plan->sheet;
    tactic kept[2] = {0}; /* the furthest that is not whole, and the closest that is */
    size_t low = 0;
    size_t high = EF_COUNT(STANDOFFS);
    while (low < high) {
        size_t middle = (low + high - 1) / 2;
        tactic made = draw(self, STANDOFFS[middle] * (map->horizon_s - map->now_s));
        low = made.whole ? low : middle + 1;
        high = made.whole ? middle : high;
        /* If none is whole, the closest does the most that can be done now. */
        bool wanted = made.whole || kept[1].whole || kept[0].tasks.count == 0;
        tactic_free(wanted ? &kept[made.whole] : &made);
        if (wanted) {
            kept[made.whole] = made;
        }
    }
    if (!kept[1].whole) {
        kept[1] = draw(self, 0.0);
    }
    tactics_add(tactics, &kept[1]);
    tactics_add(tactics, &kept[0]);
}

static void add_team(tactic_list *tactics, board *plan, const target *round, const team *crews,
                     size_t styles) {
    for (const style *each = STYLES; each < STYLES + styles && tactics->count < MOST_TACTICS;
         each++) {
        draft self = {plan, crews, each,
                      .request = {.round = round,
                                  .front = each->front,
                                  .pace = &plan->roster->units.items[crews->items[0]],
                                  .hug_m = each->hug_m,
                                  .until_s = INFINITY,
                                  .thrifty = each->thrifty}};
        double rates = 0.0;
        for (size_t i = 0; i < crews->count; i++) {
            rates += rate_of(&self, crews->items[i], EF_FUEL_NODATA);
        }
        self.request.crews =
            each->pace_share * rates / rate_of(&self, crews->items[0], EF_FUEL_NODATA);
        add_style(tactics, &self);
        if (plan->context != NULL) {
            ef_keep_alive(plan->context);
        }
    }
}

/* The free crews, the nearest to a target first. */
static team muster(board *plan, const target *round) {
    team crews = {0};
    const unit *units = plan->roster->units.items;
    for (size_t i = 0; i < plan->roster->units.count; i++) {
        if (!board_is_free(plan, i, false)) {
            continue;
        }
        if (!EF_PUSH(crews, i)) {
            plan->sheet->failed = true;
            break;
        }
        double away_m = ef_distance_m(units[i].at, round->centre);
        for (size_t at = crews.count - 1;
             at > 0 && ef_distance_m(units[crews.items[at - 1]].at, round->centre) > away_m; at--) {
            crews.items[at] = crews.items[at - 1];
            crews.items[at - 1] = i;
        }
    }
    return crews;
}

void tactics_of_line(tactic_list *self, board *plan, const target_list *targets, bool every_style) {
    for (size_t i = 0; i < targets->count; i++) {
        team crews = muster(plan, &targets->items[i]);
        if (crews.count > 0) {
            add_team(self, plan, &targets->items[i], &crews,
                     i == 0 && every_style ? EF_COUNT(STYLES) : FEWER_STYLES);
        }
        if (crews.count > 1 && targets->count > 1 && every_style) {
            crews.count /= 2;
            add_team(self, plan, &targets->items[i], &crews, FEWER_STYLES / 2);
        }
        free(crews.items);
    }
}
