/* One cell's worth of line, and the jobs along a given path. */
#ifndef AGENTS_JOB_H
#define AGENTS_JOB_H

#include "agents/mission.h"

typedef struct {
    uint32_t cell;
    ef_point from;
    ef_point to;
    double length_m; /* of the line that it stands for */
    bool indirect;
} job;

typedef EF_LIST(job) job_list;

/* Replaces `jobs` with those of one of `shares` equal lengths of a path on the map. False if memory
 * ran out. */
bool job_list_along(job_list *jobs, const ef_grid *grid, const mission_path *path, size_t share,
                    size_t shares);

/* The point of the job's cell that is nearest to one on or near its border. */
ef_point job_inside(const job *self, const ef_grid *grid, ef_point point);

#endif
