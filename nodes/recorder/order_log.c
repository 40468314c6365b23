#include "nodes/recorder/order_log.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const TASKS[] = {"unknown", "go", "line", "attack", "drop", "withdraw", "wait"};

void order_log_free(order_log *self) {
    free(self->orders.items);
    ef_arena_free(&self->arena);
}

bool order_log_add(order_log *self, const Emberfed__Order *order, double time_s) {
    Emberfed__Point *const *points = order->path;
    size_t count = order->n_path;
    if (count == 0 && order->task == EMBERFED__TASK__TASK_WITHDRAW && order->n_ways_out > 0) {
        points = order->ways_out[0]->path;
        count = order->ways_out[0]->n_path;
    } else if (count == 0 && order->escape != NULL) {
        points = &order->escape;
        count = 1;
    }
    logged_order added = {
        .id = order->id,
        .time_s = time_s,
        .agent = ef_arena_text(&self->arena, order->agent),
        .task = TASKS[(size_t)order->task < EF_COUNT(TASKS) ? order->task : 0],
        .reason = ef_arena_text(&self->arena, order->reason),
        .path = ef_arena_take(&self->arena, (count + 1) * sizeof *added.path),
        .point_count = count,
        .deadline_s = order->deadline_s != 0.0 ? order->deadline_s : NAN,
        .outcome = "under way",
        .detail = "",
        .ended_s = NAN,
    };
    for (size_t i = 0; added.path != NULL && i < added.point_count; i++) {
        added.path[i][0] = points[i]->x_m;
        added.path[i][1] = points[i]->y_m;
    }
    return added.agent != NULL && added.reason != NULL && added.path != NULL &&
           EF_PUSH(self->orders, added);
}

static const char *outcome_of(const Emberfed__OrderStatus *status) {
    if (status->progress == EMBERFED__PROGRESS__PROGRESS_ABANDONED) {
        return status->cause == EMBERFED__CAUSE__CAUSE_REPLACED ? "replaced" : "abandoned";
    }
    return status->progress == EMBERFED__PROGRESS__PROGRESS_DONE ? "done" : "refused";
}

bool order_log_add_status(order_log *self, const Emberfed__OrderStatus *status, double time_s) {
    for (size_t i = status->id != 0 ? self->orders.count : 0; i-- > 0;) {
        logged_order *order = &self->orders.items[i];
        if (order->id != status->id ||
            (*order->agent != '\0' && strcmp(order->agent, status->agent) != 0)) {
            continue;
        }
        order->done_m = status->done_m;
        if (status->progress == EMBERFED__PROGRESS__PROGRESS_UNDER_WAY) {
            return true;
        }
        const char *detail = ef_arena_text(&self->arena, status->detail);
        order->detail = detail != NULL ? detail : "";
        order->outcome = outcome_of(status);
        order->ended_s = time_s;
        return detail != NULL;
    }
    return true;
}
