/* A page as HTML: the shell, then a line of results and a line on how they were made. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emberfed/files.h"
#include "lib/report/parts.h"

enum {
    LONGEST_VARINT = 5
};

const uint32_t ef_page_ramp[EF_RAMP_COLOURS] = {0x2A0B52, 0x62187A, 0x9A2A70, 0xCF4450,
                                                0xF2742B, 0xFBB02D, 0xF8EB7A};

static const char *const layer_names[EF_PAGE_LAYERS] = {
    "arrival", "earliest", "latest", "flame", "probability", "fuel", "shade"};

/* Each value's difference from the last, zigzagged, seven bits to a byte. */
static size_t pack(const int32_t *values, size_t count, uint8_t *bytes) {
    size_t size = 0;
    uint32_t last = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t change = (uint32_t)values[i] - last;
        uint32_t rest = change << 1U ^ (0U - (change >> 31U));
        for (; rest >= 0x80; rest >>= 7U) {
            bytes[size++] = (uint8_t)(rest | 0x80U);
        }
        bytes[size++] = (uint8_t)rest;
        last = (uint32_t)values[i];
    }
    return size;
}

static json_t *base64(const uint8_t *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = malloc(size / 3 * 4 + 4);
    if (text == NULL) {
        return NULL;
    }
    size_t length = 0;
    uint32_t bits = 0;
    unsigned held = 0;
    for (size_t i = 0; i < size; i++) {
        bits = bits << 8U | bytes[i];
        for (held += 8; held >= 6; held -= 6) {
            text[length++] = digits[bits >> (held - 6) & 63U];
        }
    }
    if (held > 0) {
        text[length++] = digits[bits << (6 - held) & 63U];
    }
    json_t *string = json_stringn_nocheck(text, length);
    free(text);
    return string;
}

static json_t *layer_to_json(const int32_t *values, size_t count) {
    size_t room = count * LONGEST_VARINT;
    uLongf size = compressBound(room);
    uint8_t *bytes = malloc(room + size);
    bool ok = bytes != NULL &&
              compress2(bytes + room, &size, bytes, pack(values, count, bytes), 1) == Z_OK;
    json_t *text = ok ? base64(bytes + room, size) : NULL;
    free(bytes);
    return text;
}

static json_t *map_to_json(const ef_page *self) {
    json_t *layers = json_object();
    json_t *ramp = json_array();
    int failures = 0;
    for (size_t i = 0; i < EF_PAGE_LAYERS; i++) {
        if (self->layers[i] != NULL) {
            size_t count = (size_t)self->columns * (size_t)self->rows;
            failures +=
                json_object_set_new(layers, layer_names[i], layer_to_json(self->layers[i], count));
        }
    }
    for (size_t i = 0; i < EF_RAMP_COLOURS; i++) {
        failures += json_array_append_new(ramp, json_integer(ef_page_ramp[i]));
    }
    const ef_grid *grid = &self->grid;
    const ef_window *window = &self->window;
    json_t *map = json_pack("{s{si si sf sf sf} s{si si si si} si si si sf so so}", "grid",
                            "columns", grid->columns, "rows", grid->rows, "cell_m", grid->cell_m,
                            "west_m", grid->west_m, "north_m", grid->north_m, "window", "column",
                            window->column, "row", window->row, "columns", window->columns, "rows",
                            window->rows, "step", self->step, "columns", self->columns, "rows",
                            self->rows, "tick_s", self->tick_s, "ramp", ramp, "layers", layers);
    if (failures != 0) {
        json_decref(map);
        return NULL;
    }
    return map;
}

/* With no "<" in it, users' text cannot end the script element that holds it. */
static int add_escaped(const char *text, size_t size, void *buffer) {
    for (const char *mark = memchr(text, '<', size); mark != NULL; mark = memchr(text, '<', size)) {
        size_t plain = (size_t)(mark - text);
        ef_buffer_add(buffer, text, plain);
        ef_buffer_add(buffer, "\\u003c", strlen("\\u003c"));
        text += plain + 1;
        size -= plain + 1;
    }
    ef_buffer_add(buffer, text, size);
    return 0;
}

/* `around` is what comes before, between and after the two. */
static bool add_data(const ef_page *self, ef_buffer *text, const char *const around[3],
                     ef_error *error) {
    const size_t style = JSON_COMPACT | JSON_SORT_KEYS | JSON_REAL_PRECISION(13);
    json_t *facts = json_copy(self->facts);
    bool ok = self->step == 0 || json_object_set_new(facts, "map", map_to_json(self)) == 0;
    ef_buffer_print(text, "%s", around[0]);
    ok = ok && json_dump_callback(facts, add_escaped, text, style) == 0;
    ef_buffer_print(text, "%s", around[1]);
    ok = ok && json_dump_callback(self->process, add_escaped, text, style) == 0;
    ef_buffer_print(text, "%s", around[2]);
    json_decref(facts);
    return (ok && !text->failed) || ef_out_of_memory(error);
}

bool ef_page_render(const ef_page *self, ef_buffer *html, ef_error *error) {
    static const char *const around[] = {
        "<script id=\"facts\" type=\"application/json\">",
        "</script>\n<script id=\"process\" type=\"application/json\">",
        "</script>\n</body>\n</html>\n"};
    ef_buffer_add(html, ef_page_shell, ef_page_shell_size);
    return add_data(self, html, around, error);
}

bool ef_page_render_data(const ef_page *self, ef_buffer *json, ef_error *error) {
    return add_data(self, json, (const char *const[]){"[", ",", "]"}, error);
}

bool ef_page_write(const ef_page *self, const char *folder, ef_error *error) {
    ef_buffer html = {0};
    bool ok = ef_page_render(self, &html, error) &&
              ef_write_file(folder, EF_PAGE_NAME, html.text, html.length, error);
    free(html.text);
    return ok && (self->step == 0 || ef_page_write_picture(self, folder, error));
}
