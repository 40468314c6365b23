/* What the page's forms share. */
#ifndef LIB_REPORT_PARTS_H
#define LIB_REPORT_PARTS_H

#include "emberfed/page.h"

/* The HTML before the data, with every style and script. The build makes it from page/. */
extern const unsigned char ef_page_shell[];
extern const size_t ef_page_shell_size;

enum {
    EF_RAMP_COLOURS = 7,
    EF_FLAT_SHADE = 180, /* of level ground */
};

/* Colours are 0xRRGGBB. The ramp runs from dark to light, so it reads without its hues. */
extern const uint32_t ef_page_ramp[EF_RAMP_COLOURS];
uint32_t ef_fuel_colour(int32_t number);

bool ef_page_write_picture(const ef_page *self, const char *folder, ef_error *error);

#endif
