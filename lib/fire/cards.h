/* A *card* holds a cell's pace under a front's present weather.
 * Cards are made as crossings need them, and are reused once their cells have burned, so their
 * number follows the length of the front. No result depends on which are kept. */
#ifndef LIB_FIRE_CARDS_H
#define LIB_FIRE_CARDS_H

#include "lib/fire/terrain.h"

enum {
    EF_LINE_BYTES = 64 /* of the cache */
};

/* That of an ellipse fills one line of the cache, and ends before `times_s`. */
typedef struct {
    ef_pace pace;
    double bare_s;                 /* `pace.pace_s` again */
    float times_s[EF_SHORT_STEPS]; /* INFINITY where the fire is too weak */
    ef_limit limits[];
} ef_card;

/* A cell names its card by the byte that it starts at. The first card is *blank*: its `bare_s` and
 * `times_s` are NAN, as are those of a cell that has been worked on. So a sum over cells needs no
 * test but of its result. */
typedef struct {
    char *bytes;
    size_t size;
    size_t card_size;
    uint32_t *owners; /* the place that each was made for */
    size_t count;     /* that there is room for */
    size_t used;      /* those from here on have no owner */
    size_t hand;      /* the next to be looked at for reuse */
    size_t spared;    /* since the hand last went round */
    uint32_t last;    /* the card last made, if a like cell can copy it; or 0 */
} ef_cards;

static inline ef_card *ef_cards_at(const ef_cards *self, uint32_t card) {
    return (ef_card *)(self->bytes + card);
}

#endif
