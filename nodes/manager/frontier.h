/* The open cells of a search, least key first and then by number. */
#ifndef NODES_MANAGER_FRONTIER_H
#define NODES_MANAGER_FRONTIER_H

#include <stdint.h>

#include "emberfed/memory.h"

typedef struct {
    double key;
    uint32_t cell;
} frontier_entry;

/* Zeroed, it is empty. The owner frees `items`. */
typedef EF_LIST(frontier_entry) frontier;

/* False if memory ran out. */
bool frontier_add(frontier *self, double key, uint32_t cell);

/* It must not be empty. */
frontier_entry frontier_take(frontier *self);

#endif
