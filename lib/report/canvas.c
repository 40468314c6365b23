#include "lib/report/canvas.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"

enum {
    GLYPH_ROWS = 7,
    GLYPH_COLUMNS = 5,
    DOT_PX = 2,
};

static const char letters[] = "0123456789.%Nabdehiklmnrsuv";

/* A row of five dots to a number. */
static const uint8_t glyphs[sizeof letters - 1][GLYPH_ROWS] = {
    {14, 17, 17, 17, 17, 17, 14}, {4, 12, 4, 4, 4, 4, 14},      {14, 17, 1, 2, 4, 8, 31},
    {30, 1, 1, 14, 1, 1, 30},     {2, 6, 10, 18, 31, 2, 2},     {31, 16, 30, 1, 1, 17, 14},
    {6, 8, 16, 30, 17, 17, 14},   {31, 1, 2, 4, 8, 8, 8},       {14, 17, 17, 14, 17, 17, 14},
    {14, 17, 17, 15, 1, 2, 12},   {0, 0, 0, 0, 0, 0, 4},        {25, 25, 2, 4, 8, 19, 19},
    {17, 25, 25, 21, 19, 19, 17}, {0, 0, 14, 1, 15, 17, 15},    {16, 16, 30, 17, 17, 17, 30},
    {1, 1, 15, 17, 17, 17, 15},   {0, 0, 14, 17, 31, 16, 14},   {16, 16, 30, 17, 17, 17, 17},
    {4, 0, 12, 4, 4, 4, 14},      {16, 16, 18, 20, 24, 20, 18}, {12, 4, 4, 4, 4, 4, 14},
    {0, 0, 26, 21, 21, 21, 21},   {0, 0, 30, 17, 17, 17, 17},   {0, 0, 22, 25, 16, 16, 16},
    {0, 0, 15, 16, 14, 1, 30},    {0, 0, 17, 17, 17, 17, 15},   {0, 0, 17, 17, 17, 10, 4},
};

uint32_t ef_colour_mix(uint32_t from, uint32_t to, double share) {
    uint32_t weight = (uint32_t)(share * 256.0);
    uint32_t outer = (from & 0xFF00FFU) * (256 - weight) + (to & 0xFF00FFU) * weight;
    uint32_t green = (from & 0xFF00U) * (256 - weight) + (to & 0xFF00U) * weight;
    return ((outer & 0xFF00FF00U) | (green & 0xFF0000U)) >> 8U;
}

void ef_canvas_fill(ef_canvas *self, ef_window box, uint32_t colour) {
    for (int32_t y = box.row > 0 ? box.row : 0; y < box.row + box.rows && y < self->height; y++) {
        for (int32_t x = box.column > 0 ? box.column : 0;
             x < box.column + box.columns && x < self->width; x++) {
            ef_canvas_dot(self, x, y, colour);
        }
    }
}

void ef_canvas_line(ef_canvas *self, const double ends[4], int32_t width, uint32_t colour) {
    const double longest_px = 1e4;
    int steps = (int)fmin(hypot(ends[2] - ends[0], ends[3] - ends[1]), longest_px) + 1;
    for (int i = 0; i <= steps; i++) {
        double x = ends[0] + (ends[2] - ends[0]) * i / steps - (width - 1) / 2.0;
        double y = ends[1] + (ends[3] - ends[1]) * i / steps - (width - 1) / 2.0;
        if (fabs(x) < longest_px && fabs(y) < longest_px) {
            ef_canvas_fill(self, (ef_window){(int32_t)x, (int32_t)y, width, width}, colour);
        }
    }
}

void ef_canvas_text(ef_canvas *self, int32_t x, int32_t y, const char *text, uint32_t colour) {
    for (; *text != '\0'; text++, x += EF_LETTER_PX) {
        const char *letter = strchr(letters, *text);
        for (int32_t dot = 0; letter != NULL && dot < GLYPH_ROWS * GLYPH_COLUMNS; dot++) {
            int32_t row = dot / GLYPH_COLUMNS;
            int32_t column = dot % GLYPH_COLUMNS;
            if ((glyphs[letter - letters][row] & 16 >> column) != 0) {
                ef_canvas_fill(self,
                               (ef_window){x + column * DOT_PX, y + row * DOT_PX, DOT_PX, DOT_PX},
                               colour);
            }
        }
    }
}

bool ef_canvas_write(const ef_canvas *self, const char *folder, const char *name, ef_error *error) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)self->width,
                       .height = (png_uint_32)self->height,
                       .format = PNG_FORMAT_RGB,
                       .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t size = (png_alloc_size_t)image.width * image.height * 4 + BUFSIZ;
    void *bytes = malloc(size);
    if (bytes == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = png_image_write_to_memory(&image, bytes, &size, 0, self->rgb, 0, NULL)
                  ? ef_write_file(folder, name, bytes, size, error)
                  : ef_fail(error, "%s/%s: %s", folder, name, image.message);
    free(bytes);
    return ok;
}
