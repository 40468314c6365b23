#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"

static void start_cell(ef_csv *self) {
    if (self->in_row) {
        ef_buffer_add(&self->buffer, ",", 1);
    }
    self->in_row = true;
}

static bool is_control(char c) {
    return (unsigned char)c < ' ';
}

static bool starts_formula(const char *text) {
    if (strchr("=+-@", *text) == NULL) {
        return false;
    }
    double number = 0;
    const char *rest = ef_number_scan(text, &number);
    return rest == NULL || *rest != '\0';
}

void ef_csv_text(ef_csv *self, const char *text) {
    start_cell(self);
    size_t quotes = strpbrk(text, ",;\"\t\n") != NULL;
    ef_buffer_add(&self->buffer, "\"", quotes);
    /* A spreadsheet that splits at semicolons or tabs starts new cells in spite of the quotes. */
    bool at_start = true;
    for (; *text != '\0'; text++) {
        if (at_start && starts_formula(text)) {
            ef_buffer_add(&self->buffer, "'", 1);
        }
        bool breaks = strchr(";\t\n", *text) != NULL;
        bool hidden = is_control(*text) && !breaks;
        at_start = breaks || (at_start && (hidden || *text == ' ' || *text == '"'));
        ef_buffer_add(&self->buffer, hidden ? " " : text, 1);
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
