/* What the manager knows of the map: the ground, and the fire as the forest last told it. */
#ifndef NODES_MANAGER_PICTURE_H
#define NODES_MANAGER_PICTURE_H

#include "emberfed/tactics.h"
#include "fire.pb-c.h"
#include "nodes/forest/world.h"
#include "nodes/manager/bulletin.h"

typedef struct {
    ef_ground ground;
    uint32_t known; /* its place in `known`, counted from 1; 0 while nothing has happened to it */
    bool barrier;

    /* The worst fire here, under the weather that was gauged with this number. */
    bool tall;
    float haste;
    uint32_t gauged;
} picture_cell;

/* It starts zeroed, must not move, and is closed even after a failure. */
typedef struct {
    forest_world world;
    ef_grid grid;
    picture_cell **tiles; /* each is read when it is first needed */
    size_t tiles_across;
    size_t tile_count;
    EF_LIST(ef_cell_value) assets;
    double land_value_per_ha;

    double time_s; /* of the last batch */
    EF_LIST(ef_known_cell) known;
    size_t burning_count;
    EF_LIST(ef_work)
    wettings; /* since that batch, in order; the fire may have been first to them */

    bulletin gauged_weather;
    uint32_t gauged; /* counts the changes to it */
    bool burns;      /* when a batch last closed */
} picture;

/* Reads `forest`, `assets` and `land_value_per_ha` from the manager's settings. */
bool picture_open(picture *self, const ef_setup *setup, ef_error *error);
void picture_close(picture *self);

/* NULL for a cell that is off the map or cannot be read. */
picture_cell *picture_at(picture *self, uint32_t cell, ef_error *error);

/* Whether a phase in a batch is that of a cell that the fire has reached. */
bool picture_is_alight(uint8_t phase);

bool picture_take_batch(picture *self, const Emberfed__CellBatch *batch, ef_error *error);

/* Takes the line or the drop that an agent has just finished. */
bool picture_take_report(picture *self, const Emberfed__AgentReport *report, double now_s,
                         ef_error *error);

/* A fire on this ground with nothing burning, which the caller frees. */
ef_fire *picture_new_fire(picture *self, ef_error *error);

#endif
