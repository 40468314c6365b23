/* The federate of one entry of `agents`: `count` crews, each addressed as a part by its index. */
#ifndef AGENTS_CREW_H
#define AGENTS_CREW_H

#include "emberfed/kind.h"

extern const ef_kind crew_kind;

#endif
