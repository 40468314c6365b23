#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "lib/text/ascii.h"

static void start_cell(ef_csv *self) {
    if (self->in_row) {
        ef_buffer_add(&self->buffer, ",", 1);
    }
    self->in_row = true;
}

static bool is_control(char c) {
    return c != '\0' && (unsigned char)c < ' ';
}

static bool starts_formula(const char *text) {
    text = ef_skip_spaces(text);
    while (*text == '"' || is_control(*text)) {
        text = ef_skip_spaces(text + 1);
    }
    double number = 0;
    const char *rest = ef_number_scan(text, &number);
    return *text != '\0' && strchr("=+-@", *text) != NULL && (rest == NULL || *rest != '\0');
}

void ef_csv_text(ef_csv *self, const char *text) {
    start_cell(self);
    size_t quotes = strpbrk(text, ",;\"\t\n") != NULL;
    ef_buffer_add(&self->buffer, "\"", quotes);
    /* A spreadsheet that splits at semicolons or tabs starts new cells in spite of the quotes. */
    bool may_start = true;
    for (; *text != '\0'; text++) {
        if (may_start && starts_formula(text)) {
            ef_buffer_add(&self->buffer, "'", 1);
        }
        bool breaks = *text == '\t' || *text == '\n';
        bool ends_break = breaks && text[1] != '\t' && text[1] != '\n';
        may_start = *text == ';' || ends_break;
        ef_buffer_add(&self->buffer, is_control(*text) && !breaks ? " " : text, 1);
        ef_buffer_add(&self->buffer, "\"", *text == '"');
    }
    ef_buffer_add(&self->buffer, "\"", quotes);
}

void ef_csv_number(ef_csv *self, double value, int digits) {
    char text[EF_NUMBER_SIZE];
    ef_number_print(text, value == 0 ? 0 : value, digits); /* no "-0" */
    start_cell(self);
    ef_buffer_add(&self->buffer, text, strlen(text));
}

void ef_csv_end_row(ef_csv *self) {
    ef_buffer_add(&self->buffer, "\n", 1);
    self->in_row = false;
}
