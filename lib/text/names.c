#include <stdint.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"

enum {
    LONGEST_NAME = 64,
    SHORTEST_PART = 4
};

/* Keeps what matters of a name: no case, and nothing between its words. Returns the length. */
static size_t fold(const char *name, char folded[LONGEST_NAME + 1]) {
    size_t length = 0;
    for (; *name != '\0' && length < LONGEST_NAME; name++) {
        if (strchr(" _-", *name) == NULL) {
            folded[length++] = ef_lower(*name);
        }
    }
    folded[length] = '\0';
    return length;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
static size_t count_edits(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t rows[3][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = least(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return rows[a_length % 3][b_length];
}

const char *ef_nearest_name(const char *word, const char *const *names, size_t count) {
    char typed[LONGEST_NAME + 1];
    size_t typed_length = fold(word, typed);
    const char *nearest = NULL;
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        char name[LONGEST_NAME + 1];
        size_t length = fold(names[i], name);
        size_t edits = count_edits(typed, typed_length, name, length);
        size_t shorter = least(typed_length, length);
        bool cut_short = shorter >= SHORTEST_PART && memcmp(typed, name, shorter) == 0;
        if ((cut_short || edits <= (typed_length + length - shorter) / 3) && edits < fewest) {
            nearest = names[i];
            fewest = edits;
        }
    }
    return nearest;
}
