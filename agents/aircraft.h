/* The federate of an entry of air tankers or helicopters. The two differ only in their settings. */
#ifndef AGENTS_AIRCRAFT_H
#define AGENTS_AIRCRAFT_H

#include "emberfed/kind.h"

extern const ef_kind tanker_kind;
extern const ef_kind helicopter_kind;

#endif
