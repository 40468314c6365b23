/* Fuzzy values, as a scenario spells them. The reader itself, ef_read_fuzzy(), is in schema.h. Its
 * normal value is a number, or four in rising order; a range of directions starts below 360, and
 * runs past 360 if it passes north. */
#ifndef SCENARIO_FUZZY_H
#define SCENARIO_FUZZY_H

#include "lib/scenario/schema.h"

/* The rows of `about` and `labels`. */
extern const ef_setting ef_vocabulary_settings[];

/* Takes those two out of what was written and reads them, so that they hold wherever they stand. */
void ef_read_vocabulary(ef_loader *loader, json_t *written);

/* Text with one ordinary space between its words, and none around them; "" for other values. */
const char *ef_plain_words(ef_loader *loader, const json_t *written);

/* The normal value of an interval. If it is fuzzy, ensemble members draw it by the name `path`. */
json_t *ef_fuzzy_input(ef_loader *loader, ef_interval value, ef_dimension dimension,
                       const char *path);

/* draw.c: the number that an ensemble's member takes for a fuzzy value. */
double ef_draw(const ef_fuzzy_setting *setting, uint64_t seed, uint32_t member);

/* A copy of normal JSON with that number in place of each fuzzy value; NULL if memory ran out. */
json_t *ef_draw_all(const ef_loader *loader, json_t *value, uint64_t seed, uint32_t member);

/* The interval at a key; NAN throughout if it is absent or at fault. */
ef_interval ef_interval_in(const json_t *object, const char *key);

/* "5 m/s" or "[4, 5, 6.5] m/s", with each number multiplied by `times`. */
const char *ef_fuzzy_phrase(ef_loader *loader, ef_interval value, double times, const char *unit);

/* "270 degrees" or "[350, 0, 10] degrees". */
const char *ef_fuzzy_direction_phrase(ef_loader *loader, ef_interval degrees);

/* "10 min" or "[0 s, 10 min, 1 h]". */
const char *ef_fuzzy_duration_phrase(ef_loader *loader, ef_interval seconds);

#endif
