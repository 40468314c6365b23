/* What crews and aircraft alike tell the recorder and the manager. */
#ifndef AGENTS_VOICE_H
#define AGENTS_VOICE_H

#include "agents/mission.h"
#include "agents/outbox.h"
#include "fire.pb-c.h"

/* A model that has a voice starts its outputs with these. */
enum {
    VOICE_FF_ACTION,
    VOICE_REPORT,
    VOICE_STATUS,
    VOICE_PORT_COUNT
};

#define VOICE_PORTS                                                                                \
    {"ffAction", "emberfed.FireFight", false}, {"report", "emberfed.AgentReport", false}, {        \
        "status", "emberfed.OrderStatus", false                                                    \
    }

/* The owner keeps `at` and `loaded` up to date. */
typedef struct {
    char *agent;
    outbox outbox;
    ef_point at;
    bool loaded;
    Emberfed__Activity activity;
    bool overrun;
} voice;

/* `self` starts zeroed, and is closed even after a failure, which is for want of memory. */
bool voice_open(voice *self, const char *agent);
void voice_close(voice *self);

/* Each reports only a change. */
void voice_act(voice *self, Emberfed__Activity activity);
void voice_suffer(voice *self, bool overrun);

Emberfed__Stretch voice_stretch(ef_point from, ef_point to, double length_m);

/* Any of the three may be NULL. */
void voice_report(voice *self, Emberfed__Stretch *line, Emberfed__Stretch *drop, const char *note);

/* The checks of an order that do not depend on its task. */
bool voice_check_order(const mission *order, bool managed, bool entered, mission_fault *fault);

/* Refuses an order for a fault or, with none, takes it in place of the one in hand. */
void voice_answer(voice *self, const mission *order, const mission *in_hand,
                  const mission_fault *fault);

/* These send no status about an order from the agent's settings. A fault is reported anyway. */
void voice_status(voice *self, const mission *order, Emberfed__Progress progress);
void voice_conclude(voice *self, const mission *order, const mission_fault *fault);

void voice_ready(voice *self);

#endif
