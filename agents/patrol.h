/* A crew's fire-fighting part for the tactic `patrol`: the three rules of Hu, Muzy and Ntaimo.
 *
 * It steers a moving part through `course` and `fix`. Its other ports are the crew's own:
 * `cellState`, `answer`, `ffAction`, `report` and `ask`. */
#ifndef AGENTS_PATROL_H
#define AGENTS_PATROL_H

#include "emberfed/tactics.h"

typedef struct {
    ef_rate speed;
    const ef_line_rates *line_rates;
    double heading_deg; /* the first; NAN for a random one */
    double attack_min_s;
    double attack_max_s;
    ef_interval attack_spread; /* an attack's fuzzy duration, over the scheduled one */
    bool fuzzy;
    const char *rules; /* or NULL */
} patrol_settings;

/* The model is named "fighting". Its random stream is named after `agent`. */
ef_model *patrol_new(const char *agent, const patrol_settings *settings, uint64_t seed,
                     ef_error *error);

#endif
