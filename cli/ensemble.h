/* `emberfed ensemble`. Members meet only through files in FOLDER/members, so any process on any
 * host may run one, and any later call may merge them. */
#ifndef CLI_ENSEMBLE_H
#define CLI_ENSEMBLE_H

#include <jansson.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "emberfed/scenario.h"

enum {
    ENSEMBLE_FORMAT = 1,
    ENSEMBLE_LIMIT = 100000,
    ENSEMBLE_PERCENTILES = 5,
};

typedef struct {
    const ef_scenario *scenario;
    const char *folder;
    uint32_t size;        /* members are numbered from 1 to this */
    uint64_t fingerprint; /* of all that decides a member's result */
    json_t *recorder;     /* that federate's settings, which hold the projection and the places */
    char *about;          /* for the report */
    ef_grid grid;
    size_t place_count;
} ensemble;

typedef EF_LIST(uint32_t) member_list;

/* ---- ensemble_file.c: a header, the crews, a float for each place, the cells that burned ---- */

typedef struct {
    uint32_t cell;
    float arrival_s;
} member_cell; /* they stand tile by tile, and row by row in a tile */

typedef struct {
    char magic[8];
    uint32_t format; /* so a file in another byte order is of another format */
    uint32_t member;
    uint64_t fingerprint;
    uint64_t cell_count;
    uint64_t checksum; /* of all after the header */
} member_header;

/* Each is 1 if it befell any crew, and otherwise 0. */
typedef struct {
    uint32_t overrun;
    uint32_t close_call;
} member_crews;

typedef enum {
    MEMBER_WHOLE,
    MEMBER_MISSING,
    MEMBER_DAMAGED,
    MEMBER_FOREIGN, /* of another scenario or version */
} member_state;

uint64_t ensemble_hash(uint64_t hash, const void *bytes, size_t size);

/* The caller frees it; NULL if memory ran out. */
char *member_path(const ensemble *self, uint32_t member);

/* `bytes` starts with a header, of which this fills in the magic, the format and the checksum. */
void member_seal(ef_buffer *bytes);

/* Reads the whole file to judge it. */
bool member_inspect(const ensemble *self, uint32_t member, member_state *state, ef_error *error);

/* These read a member that was found whole. `places_s` may be NULL, and gets INFINITY for a place
 * that was not reached. */
bool member_read_head(const ensemble *self, uint32_t member, uint64_t *cell_count, float *places_s,
                      ef_error *error);
bool member_read_crews(const ensemble *self, uint32_t member, member_crews *crews, ef_error *error);
bool member_read_cells(const ensemble *self, uint32_t member, uint64_t first, size_t count,
                       member_cell *cells, ef_error *error);

/* ---- ensemble_member.c ---- */

/* Runs a member in this process. Its file appears, whole, only if it ran to its end. */
bool ensemble_run_member(const ensemble *self, uint32_t member, ef_error *error);

/* ---- ensemble_pool.c ---- */

/* Runs members in up to `jobs` child processes, none of which outlives the call. */
bool ensemble_run_all(const ensemble *self, const member_list *members, uint32_t jobs,
                      bool shows_progress, ef_error *error);

/* ---- ensemble_maps.c and ensemble_summary.c, for whole members in rising order ---- */

extern const uint32_t ensemble_percentiles[ENSEMBLE_PERCENTILES];

/* Sorts `count` values, and gives the percentiles by nearest rank among `total`. The values that
 * are lacking count as INFINITY. */
void ensemble_rank(float *values, size_t count, size_t total, float ranked[ENSEMBLE_PERCENTILES]);

/* `burned` is widened to hold every cell that burned in any member. */
bool ensemble_write_maps(const ensemble *self, const member_list *members, ef_window *burned,
                         ef_error *error);

/* In ensemble_report.c; the maps and members.csv must be there. */
bool ensemble_write_report(const ensemble *self, const json_t *summary, ef_window burned,
                           ef_error *error);

/* Writes members.csv, the report, and summary.json with the members that are `missing`. */
bool ensemble_write_summary(const ensemble *self, const member_list *members,
                            const member_list *missing, ef_window burned, bool prints,
                            ef_error *error);

/* Whether the folder's summary is of this ensemble, with at most `count` members. */
bool ensemble_continues(const ensemble *self, size_t count);

#endif
