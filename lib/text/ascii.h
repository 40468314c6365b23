/* Character classes that, unlike those of <ctype.h>, are the same in every locale. */
#ifndef LIB_TEXT_ASCII_H
#define LIB_TEXT_ASCII_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static inline bool ef_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char ef_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool ef_is_letter(char c) {
    return ef_lower(c) >= 'a' && ef_lower(c) <= 'z';
}

/* The bytes in the space at `text`, which may be a no-break or a thin one; 0 if it is none. */
static inline size_t ef_space_size(const char *text) {
    switch (*text) {
    case ' ':
    case '\t':
    case '\n':
        return 1;
    case '\xc2':
        return text[1] == '\xa0' ? 2 : 0;
    case '\xe2':
        return text[1] == '\x80' && (text[2] == '\xaf' || text[2] == '\x89') ? 3 : 0;
    default:
        return 0;
    }
}

static inline const char *ef_skip_spaces(const char *text) {
    for (size_t size = ef_space_size(text); size > 0; size = ef_space_size(text)) {
        text += size;
    }
    return text;
}

/* What follows `prefix`, which is in lower case, in a text of any case; NULL if it is not there. */
static inline const char *ef_after_prefix(const char *text, const char *prefix) {
    for (; *prefix != '\0'; prefix++, text++) {
        if (ef_lower(*text) != *prefix) {
            return NULL;
        }
    }
    return text;
}

/* Whether `word` is among words that single spaces part. */
static inline bool ef_is_among(const char *word, const char *words) {
    size_t length = strlen(word);
    while (*words != '\0') {
        size_t size = strcspn(words, " ");
        if (size == length && memcmp(words, word, size) == 0) {
            return true;
        }
        words += size + (words[size] == ' ');
    }
    return false;
}

/* How much of a user's text a message quotes, for "%.*s": whole characters of its first line. */
static inline int ef_quoted_size(const char *text) {
    const int most = 60;
    int size = 0;
    while (size < most && text[size] != '\0' && text[size] != '\n' && text[size] != '\x1b') {
        size++;
    }
    while (size > 0 && ((unsigned char)text[size] & 0xC0) == 0x80) {
        size--;
    }
    return size;
}

#define EF_QUOTED(text) ef_quoted_size(text), (text)

#endif
