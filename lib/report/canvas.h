/* Pixels, with the few strokes and letters that map.png needs. What falls outside is dropped. */
#ifndef LIB_REPORT_CANVAS_H
#define LIB_REPORT_CANVAS_H

#include <stddef.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"

enum {
    EF_LETTER_PX = 12 /* from one letter to the next */
};

typedef struct {
    int32_t width;
    int32_t height;
    uint8_t *rgb;
} ef_canvas;

/* The pixel must be on the canvas. */
static inline void ef_canvas_dot(ef_canvas *self, int32_t x, int32_t y, uint32_t colour) {
    uint8_t *pixel = self->rgb + 3 * ((size_t)y * (size_t)self->width + (size_t)x);
    pixel[0] = (uint8_t)(colour >> 16U);
    pixel[1] = (uint8_t)(colour >> 8U);
    pixel[2] = (uint8_t)colour;
}

/* The colour that lies `share` of the way from one to another. */
uint32_t ef_colour_mix(uint32_t from, uint32_t to, double share);

void ef_canvas_fill(ef_canvas *self, ef_window box, uint32_t colour);

/* `ends` is x, y, x, y. */
void ef_canvas_line(ef_canvas *self, const double ends[4], int32_t width, uint32_t colour);

/* Draws digits, "%.N" and the letters of the legend; any other character is a space. */
void ef_canvas_text(ef_canvas *self, int32_t x, int32_t y, const char *text, uint32_t colour);

bool ef_canvas_write(const ef_canvas *self, const char *folder, const char *name, ef_error *error);

#endif
