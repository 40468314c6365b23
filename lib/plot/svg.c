#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/plot/parts.h"

static const double LETTER_PX = 6.8;
static const double FAR_PX = 1e7;

/* The length of the UTF-8 character at `text`, or 0 if XML does not allow it. */
static size_t character_size(const unsigned char *text) {
    static const unsigned LEAST[] = {0, ' ', 0x80, 0x800, 0x10000};
    if (text[0] < 0x80) {
        return text[0] >= ' ';
    }
    size_t size = text[0] >= 0xF0 ? 4 : text[0] >= 0xE0 ? 3 : 2;
    unsigned code = text[0] & (0xFFU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xC0U) != 0x80) {
            return 0;
        }
        code = code << 6U | (text[i] & 0x3FU);
    }
    bool barred = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
    return text[0] >= 0xC0 && code >= LEAST[size] && code <= 0x10FFFF && !barred ? size : 0;
}

static void add_escaped(ef_buffer *svg, const char *text) {
    while (text != NULL && *text != '\0') {
        size_t size = character_size((const unsigned char *)text);
        if (size == 0) {
            ef_buffer_add(svg, " ", 1);
        } else if (strchr("<>&\"'", *text) != NULL) {
            ef_buffer_print(svg, "&#%d;", *text);
        } else {
            ef_buffer_add(svg, text, size);
        }
        text += size > 0 ? size : 1;
    }
}

void ef_svg_add(ef_buffer *svg, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    while (*pattern != '\0') {
        size_t plain = strcspn(pattern, "@$");
        ef_buffer_add(svg, pattern, plain);
        pattern += plain;
        if (*pattern == '@') {
            char text[EF_NUMBER_SIZE];
            double value = fmax(-FAR_PX, fmin(va_arg(arguments, double), FAR_PX));
            add_escaped(svg, ef_number_print(text, round(value * 100.0) / 100.0 + 0.0, 10));
        } else if (*pattern == '$') {
            add_escaped(svg, va_arg(arguments, const char *));
        }
        pattern += *pattern != '\0';
    }
    va_end(arguments);
}

double ef_svg_text_width_px(const char *text) {
    double width = 0.0;
    for (; text != NULL && *text != '\0'; text++) {
        width += ((unsigned char)*text & 0xC0U) == 0x80 ? 0.0 : LETTER_PX;
    }
    return width;
}
