#include "agents/voice.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool voice_open(voice *self, const char *agent) {
    self->agent = strdup(agent);
    return self->agent != NULL;
}

void voice_close(voice *self) {
    free(self->agent);
    outbox_free(&self->outbox);
}

void voice_report(voice *self, Emberfed__Stretch *line, Emberfed__Stretch *drop, const char *note) {
    Emberfed__AgentReport report = EMBERFED__AGENT_REPORT__INIT;
    report.agent = self->agent;
    report.activity = self->activity;
    report.x_m = self->at.x_m;
    report.y_m = self->at.y_m;
    report.overrun = self->overrun;
    report.line = line;
    report.drop = drop;
    report.note = note != NULL ? (char *)note : report.note;
    outbox_add(&self->outbox, VOICE_REPORT, EF_WHOLE, &report.base);
}

void voice_act(voice *self, Emberfed__Activity activity) {
    if (activity != self->activity) {
        self->activity = activity;
        voice_report(self, NULL, NULL, NULL);
    }
}

void voice_suffer(voice *self, bool overrun) {
    if (overrun != self->overrun) {
        self->overrun = overrun;
        voice_report(self, NULL, NULL, NULL);
    }
}

Emberfed__Stretch voice_stretch(ef_point from, ef_point to, double length_m) {
    Emberfed__Stretch stretch = EMBERFED__STRETCH__INIT;
    stretch.from_x_m = from.x_m;
    stretch.from_y_m = from.y_m;
    stretch.to_x_m = to.x_m;
    stretch.to_y_m = to.y_m;
    stretch.length_m = length_m;
    return stretch;
}

static void send_status(voice *self, const mission *order, Emberfed__Progress progress,
                        const mission_fault *fault) {
    Emberfed__Point at = EMBERFED__POINT__INIT;
    at.x_m = self->at.x_m;
    at.y_m = self->at.y_m;
    Emberfed__OrderStatus status = EMBERFED__ORDER_STATUS__INIT;
    status.agent = self->agent;
    status.id = order->id;
    status.progress = progress;
    status.at = &at;
    status.done_m = order->done_m;
    status.loaded = self->loaded;
    if (fault != NULL) {
        status.cause = fault->cause;
        status.detail = (char *)fault->detail;
    }
    outbox_add(&self->outbox, VOICE_STATUS, EF_WHOLE, &status.base);
}

static void send_fault(voice *self, const mission *order, Emberfed__Progress progress,
                       const mission_fault *fault) {
    char note[sizeof fault->detail + 64];
    snprintf(note, sizeof note, "order %" PRIu64 " is %s: %s", order->id,
             progress == EMBERFED__PROGRESS__PROGRESS_REFUSED ? "refused" : "abandoned",
             fault->detail);
    send_status(self, order, progress, fault);
    voice_report(self, NULL, NULL, note);
}

bool voice_check_order(const mission *order, bool managed, bool entered, mission_fault *fault) {
    if (!managed) {
        return mission_fail(fault, EMBERFED__CAUSE__CAUSE_BAD_ORDER,
                            "the agent takes no orders; give it the tactic \"managed\"");
    }
    if (order->id == 0) {
        return mission_fail(fault, EMBERFED__CAUSE__CAUSE_BAD_ORDER,
                            "give the order an id above 0");
    }
    return entered || mission_fail(fault, EMBERFED__CAUSE__CAUSE_NOT_STARTED,
                                   "the agent has not entered the run; wait until it is ready");
}

void voice_answer(voice *self, const mission *order, const mission *in_hand,
                  const mission_fault *fault) {
    if (fault != NULL) {
        send_fault(self, order, EMBERFED__PROGRESS__PROGRESS_REFUSED, fault);
        return;
    }
    if (in_hand->id != 0) {
        mission_fault replaced;
        (void)mission_fail(&replaced, EMBERFED__CAUSE__CAUSE_REPLACED,
                           "order %" PRIu64 " replaces it", order->id);
        send_status(self, in_hand, EMBERFED__PROGRESS__PROGRESS_ABANDONED, &replaced);
    }
    send_status(self, order, EMBERFED__PROGRESS__PROGRESS_UNDER_WAY, NULL);
}

void voice_status(voice *self, const mission *order, Emberfed__Progress progress) {
    if (order->id != 0) {
        send_status(self, order, progress, NULL);
    }
}

void voice_conclude(voice *self, const mission *order, const mission_fault *fault) {
    if (fault == NULL) {
        voice_status(self, order, EMBERFED__PROGRESS__PROGRESS_DONE);
    } else if (order->id != 0) {
        send_fault(self, order, EMBERFED__PROGRESS__PROGRESS_ABANDONED, fault);
    } else {
        voice_report(self, NULL, NULL, fault->detail);
    }
}

void voice_ready(voice *self) {
    send_status(self, &(mission){0}, EMBERFED__PROGRESS__PROGRESS_READY, NULL);
}
