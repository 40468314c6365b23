/* Kinds of agent. Each has a file of its own, and a row in agents.c. */
#ifndef SCENARIO_AGENTS_H
#define SCENARIO_AGENTS_H

#include "lib/scenario/federation.h"

enum {
    EF_AGENT_LIMIT = 100000 /* in all entries together */
};

/* Rows that every kind has: name, kind, count, position and start. */
extern const ef_setting ef_agent_settings[];

/* An entry of `agents`, on its way to being a federate. Any setting may be at fault. */
typedef struct {
    const char *path;
    const char *name;
    ef_part count;
    json_t *settings; /* the federate's; it starts with the entry's normal settings */
} ef_agent_entry;

typedef struct {
    const char *name;
    const ef_setting *settings;
    /* Finishes the settings, adds the kind's own couplings, and returns its description. */
    const char *(*expand)(ef_loader *loader, const ef_agent_entry *entry);
    bool flies; /* it is coupled to no cell, and its actions name their own */
} ef_agent_kind;

extern const ef_agent_kind ef_crew_kind;
extern const ef_agent_kind ef_tanker_kind;
extern const ef_agent_kind ef_helicopter_kind;

#endif
