/* Branching streams that run down to a river from both sides, and the ground that rises from them.
 */
#ifndef LIB_GEO_DRAINAGE_H
#define LIB_GEO_DRAINAGE_H

#include <stddef.h>
#include <stdint.h>

/* A position by the valley: metres down it, and to the left of its middle. */
typedef struct {
    double along_m;
    double across_m;
} ef_valley_place;

enum {
    EF_DRAINAGE_MEMO_ROWS = 8,
    EF_DRAINAGE_MEMO_COLUMNS = 16,
};

typedef struct {
    double along_m;
    double away_m;
    double height_m;
} ef_stream_point;

/* From a junction, whose row is at least 1, to the next below. */
typedef struct {
    int64_t column;
    int64_t row;
    ef_stream_point top;
    ef_stream_point end;
} ef_stream;

/* The streams last used on each bank, which only saves time. It starts zeroed, and serves one key.
 */
typedef struct {
    ef_stream memo[2][EF_DRAINAGE_MEMO_ROWS][EF_DRAINAGE_MEMO_COLUMNS];
} ef_drainage;

/* The heights above the river of a few places that lie close together. */
void ef_drainage_heights(ef_drainage *self, uint64_t key, const ef_valley_place *places,
                         double *heights_m, size_t count);

#endif
