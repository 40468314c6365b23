/* Turns the benchmarks' lines of JSON into rows of a Markdown table, each as it comes. Any other
 * line goes to standard error. */
#include <jansson.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static void print_text(const json_t *row, const char *key) {
    const char *text = json_string_value(json_object_get(row, key));
    for (; text != NULL && *text != '\0'; text++) {
        if (*text == '|') {
            putchar('\\');
        }
        putchar(*text == '\n' ? ' ' : *text);
    }
}

/* To three figures, or nothing if it is null. */
static bool print_number(const json_t *row, const char *key) {
    const json_t *number = json_object_get(row, key);
    if (!json_is_number(number)) {
        return false;
    }
    char figures[32];
    snprintf(figures, sizeof figures, "%.3g", json_number_value(number));
    double value = strtod(figures, NULL);
    if (value >= 1e6) {
        printf("%g million", value / 1e6);
    } else if (value >= 1e3) {
        printf("%.0f,%03.0f", floor(value / 1e3), fmod(value, 1e3));
    } else {
        printf("%g", value);
    }
    return true;
}

static const char *verdict(const json_t *row) {
    const json_t *met = json_object_get(row, "met");
    if (!json_is_boolean(met)) {
        return json_is_number(json_object_get(row, "ratio")) ? "" : "not measured";
    }
    return json_is_true(met) ? "met" : "**missed**";
}

static void print_row(const json_t *row) {
    fputs("| ", stdout);
    print_text(row, "case");
    fputs(" | ", stdout);
    if (print_number(row, "ours")) {
        putchar(' ');
        print_text(row, "unit");
    }
    fputs(" | ", stdout);
    print_text(row, "beside");
    fputs(" | ", stdout);
    print_number(row, "theirs");
    fputs(" | ", stdout);
    print_number(row, "ratio");
    fputs(" | ", stdout);
    print_text(row, "target");
    printf(" | %s | ", verdict(row));
    print_text(row, "note");
    puts(" |");
}

int main(void) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("| case | Emberfed | beside | its figure | ratio | target | result | note |\n"
         "|---|---|---|---|---|---|---|---|");
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) >= 0) {
        json_t *row = json_loads(line, 0, NULL);
        if (json_is_object(row)) {
            print_row(row);
        } else {
            fputs(line, stderr);
        }
        json_decref(row);
    }
    free(line);
    return 0;
}
