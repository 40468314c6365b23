/* Times the table reader against the least that could read a clean table: strtod() on each cell. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "emberfed/random.h"
#include "emberfed/table.h"

enum {
    DIGITS = 6,
    REPEATS = 3
};

static const ef_column columns[] = {{.name = "a"}, {.name = "b"}, {.name = "c"}, {.name = "d"}};

static char *make_table(size_t rows) {
    ef_random random = ef_random_stream(1, "table");
    ef_csv csv = {0};
    for (size_t row = 0; row <= rows; row++) {
        for (size_t column = 0; column < EF_COUNT(columns); column++) {
            if (row == 0) {
                ef_csv_text(&csv, columns[column].name);
            } else {
                ef_csv_number(&csv, ef_random_uniform(&random, 0, 100), DIGITS);
            }
        }
        ef_csv_end_row(&csv);
    }
    return csv.buffer.text;
}

static double sum_by_table(const char *text) {
    ef_error error = {0};
    ef_table *table = ef_table_parse("table", text, columns, EF_COUNT(columns), &error);
    double sum = 0;
    for (size_t row = 0; table != NULL && row < ef_table_row_count(table); row++) {
        for (size_t column = 0; column < EF_COUNT(columns); column++) {
            double value = 0;
            sum += ef_table_number(table, row, column, &value, &error) ? value : 0;
        }
    }
    ef_table_free(table);
    return sum;
}

static double sum_by_strtod(const char *text) {
    double sum = 0;
    for (text += 2 * EF_COUNT(columns); *text != '\0';) {
        char *end = NULL;
        sum += strtod(text, &end);
        text = end + 1;
    }
    return sum;
}

static double least_cpu_ms(double (*read)(const char *), const char *text, double *sum) {
    double least = 0;
    for (int i = 0; i < REPEATS; i++) {
        clock_t start = clock();
        *sum = read(text);
        double ms = 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC;
        least = i == 0 || ms < least ? ms : least;
    }
    return least;
}

int main(void) {
    puts("rows,table_ms,strtod_ms,ratio");
    for (size_t rows = 50000; rows <= 500000; rows *= 10) {
        char *text = make_table(rows);
        if (text == NULL) {
            return EXIT_FAILURE;
        }
        double sums[2];
        double table_ms = least_cpu_ms(sum_by_table, text, &sums[0]);
        double strtod_ms = least_cpu_ms(sum_by_strtod, text, &sums[1]);
        free(text);
        if (sums[0] != sums[1]) {
            fputs("the two readers disagree\n", stderr);
            return EXIT_FAILURE;
        }
        printf("%zu,%.1f,%.1f,%.2f\n", rows, table_ms, strtod_ms, table_ms / strtod_ms);
    }
    return EXIT_SUCCESS;
}
