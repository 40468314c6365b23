/* Errors and warnings, with their places. */
#include <stdio.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/fuzzy/fcl/reader.h"

enum {
    MOST_WARNINGS = 20,
    MOST_SHOWN_BYTES = 80,
    MOST_LISTED_NAMES = 12,
};

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

int ef_fcl_shown_size(ef_token token) {
    if (token.size <= MOST_SHOWN_BYTES) {
        return (int)token.size;
    }
    int size = MOST_SHOWN_BYTES;
    while (size > 0 && continues_character(token.text[size])) {
        size--;
    }
    return size;
}

static void prefix_place(const ef_fcl_reader *self, ef_token at, ef_error *error) {
    size_t line = 1;
    size_t column = 1;
    const char *start = self->text + (strncmp(self->text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
    for (const char *c = start; c < at.text; c++) {
        if (*c == '\n' || (*c == '\r' && c[1] != '\n')) {
            line++;
            column = 1;
        } else {
            column += !continues_character(*c);
        }
    }
    ef_error_prefix(error, "%s:%zu:%zu", self->name, line, column);
}

void ef_fcl_report(ef_fcl_reader *self, ef_token at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ef_error_set_list(self->error, EF_BAD_INPUT, format, arguments);
    va_end(arguments);
    prefix_place(self, at, self->error);
}

void ef_fcl_warn(ef_fcl_reader *self, ef_token at, const char *format, ...) {
    if (self->warning_count++ == MOST_WARNINGS) {
        ef_buffer_print(&self->fis->warnings, "%s: more warnings are left out\n", self->name);
    }
    if (self->warning_count > MOST_WARNINGS) {
        return;
    }
    ef_error warning = {0};
    va_list arguments;
    va_start(arguments, format);
    ef_error_set_list(&warning, EF_OK, format, arguments);
    va_end(arguments);
    prefix_place(self, at, &warning);
    ef_buffer_print(&self->fis->warnings, "%s\n", warning.message);
}

void ef_fcl_report_expected(ef_fcl_reader *self, const char *what) {
    ef_token found = self->token;
    unsigned char first = (unsigned char)*found.text;
    if (found.kind == EF_TOKEN_OPEN_COMMENT) {
        ef_fcl_report(self, found, "this comment never ends; close it with %s",
                      first == '(' ? "*)" : "*/");
    } else if (found.kind == EF_TOKEN_END) {
        ef_fcl_report(self, found, "expected %s, but the file ends", what);
    } else if (first < ' ' || first == 0x7f) {
        ef_fcl_report(self, found, "expected %s, but found the control character 0x%02x", what,
                      first);
    } else {
        ef_fcl_report(self, found, "expected %s, but found '%.*s'", what, EF_FCL_SHOW(found));
    }
}

void ef_fcl_suggest(ef_fcl_reader *self, ef_token word, const char *const *names, size_t count) {
    ef_error *error = self->error;
    char text[MOST_SHOWN_BYTES + 1];
    snprintf(text, sizeof text, "%.*s", EF_FCL_SHOW(word));
    const char *nearest = ef_nearest_name(text, names, count);
    if (nearest != NULL) {
        ef_error_set(error, error->status, "%s; did you mean %s?", error->message, nearest);
        return;
    }
    for (size_t i = 0; i < count && i <= MOST_LISTED_NAMES; i++) {
        ef_error_set(error, error->status, "%s%s%s", error->message,
                     i == 0 ? "; choose from " : ", ", i < MOST_LISTED_NAMES ? names[i] : "...");
    }
}

bool ef_fcl_unknown_variable(ef_fcl_reader *self, ef_token name) {
    const char *names[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < self->fis->variables.count; i++) {
        names[i] = self->fis->variables.items[i].name;
    }
    ef_fcl_report(self, name, "the variable '%.*s' is not declared", EF_FCL_SHOW(name));
    ef_fcl_suggest(self, name, names, self->fis->variables.count);
    return false;
}

bool ef_fcl_unknown_term(ef_fcl_reader *self, size_t variable, ef_token name) {
    const ef_variable *owner = &self->fis->variables.items[variable];
    const char **names = ef_fis_take(self->fis, owner->terms.count, sizeof *names);
    if (names == NULL) {
        return ef_out_of_memory(self->error);
    }
    for (size_t i = 0; i < owner->terms.count; i++) {
        names[i] = self->fis->terms.items[owner->terms.items[i]].name;
    }
    ef_fcl_report(self, name, "%s has no term '%.*s'%s", owner->name, EF_FCL_SHOW(name),
                  owner->terms.count == 0 ? "; give it terms in a FUZZIFY or DEFUZZIFY block" : "");
    ef_fcl_suggest(self, name, names, owner->terms.count);
    return false;
}
