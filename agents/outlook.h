/* A crew's judgement of what the fire that it sees is about to do. */
#ifndef AGENTS_OUTLOOK_H
#define AGENTS_OUTLOOK_H

#include "agents/sight.h"

/* Nothing is expected of a cell that is out of sight. */
sight_outlook outlook_at(sight *seen, uint32_t cell);

/* Like `overrun_s`, but from whatever side the fire comes: for a place to stand and wait in. */
double outlook_exposed_s(sight *seen, uint32_t cell);

/* The first of those times in a cell and its neighbours. */
double outlook_beset_s(sight *seen, uint32_t cell);

/* The tallest flames in a cell and its neighbours. */
double outlook_flame_m(const sight *seen, uint32_t cell);

#endif
