#include "lib/text/record.h"

#include "lib/text/ascii.h"

static bool ends_line(char c) {
    return c == '\n' || c == '\0';
}

static bool ends_cell(char c, char separator) {
    return c == separator || ends_line(c) || (separator == ' ' && c == '\t');
}

static const char *skip_padding(const char *at, char separator) {
    while (*at != '\n' && (*at != separator || separator == ' ') && ef_space_size(at) > 0) {
        at += ef_space_size(at);
    }
    return at;
}

static void take_plain(ef_splitter *splitter) {
    const char *at = splitter->at;
    char *out = splitter->out;
    for (char separator = splitter->separator; !ends_cell(*at, separator); at++) {
        *out++ = *at;
    }
    splitter->at = at;
    splitter->out = out;
}

static const char *take_quoted(ef_splitter *splitter) {
    const char *at = ef_skip_spaces(splitter->at + 1);
    for (; splitter->at < at; splitter->at++) {
        splitter->line += *splitter->at == '\n';
    }
    for (; *at != '"' || at[1] == '"'; at += *at == '"' ? 2 : 1) {
        if (*at == '\0') {
            return "this quote is never closed";
        }
        splitter->line += *at == '\n';
        *splitter->out++ = *at;
    }
    splitter->at = splitter->separator == ' ' ? at + 1 : skip_padding(at + 1, splitter->separator);
    return ends_cell(*splitter->at, splitter->separator)
               ? NULL
               : "text follows the closing quote; a quote within quotes is written twice";
}

static char *trim_end(const char *start, char *end) {
    *end = '\0';
    for (size_t size = 1; size <= 3 && size <= (size_t)(end - start);) {
        if (ef_space_size(end - size) == size) {
            end -= size;
            *end = '\0';
            size = 1;
        } else {
            size = ((unsigned char)end[-1] & 0x80) != 0 ? size + 1 : SIZE_MAX;
        }
    }
    return end;
}

const char *ef_record_take(ef_record *self, ef_splitter *splitter) {
    self->count = 0;
    self->filled = 0;
    self->line = splitter->line;
    for (;;) {
        char *cell = splitter->out;
        splitter->at = skip_padding(splitter->at, splitter->separator);
        if (*splitter->at == '"') {
            const char *fault = take_quoted(splitter);
            if (fault != NULL) {
                return fault;
            }
        } else {
            take_plain(splitter);
        }
        splitter->out = trim_end(cell, splitter->out) + 1;
        if (self->count < EF_TABLE_COLUMN_LIMIT) {
            self->cells[self->count++] = cell;
            self->filled = *cell != '\0' ? self->count : self->filled;
        } else if (*cell != '\0') {
            return "a table may have at most 1000 columns";
        }
        char end = *splitter->at;
        splitter->at += end != '\0';
        if (ends_line(end)) {
            splitter->line++;
            return NULL;
        }
    }
}
