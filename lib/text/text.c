#include "emberfed/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "emberfed/memory.h"

enum {
    NOT_A_CHARACTER = 0x110000,
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A,
    READ_SIZE = 1 << 16,
    SNIFF_SIZE = 512,
};

typedef struct {
    const unsigned char *at;
    const unsigned char *end;
} byte_range;

/* Takes one character from a range that is not empty. */
typedef uint32_t (*decoder)(byte_range *bytes);

static uint32_t take_utf8(byte_range *bytes) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint32_t code = *bytes->at++;
    if (code < 0x80) {
        return code;
    }
    int more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    if (code < 0xC2 || code > 0xF4 || bytes->end - bytes->at < more) {
        return NOT_A_CHARACTER;
    }
    code &= 0x3FU >> more;
    for (int i = 0; i < more; i++) {
        if ((*bytes->at & 0xC0) != 0x80) {
            return NOT_A_CHARACTER;
        }
        code = code << 6 | (*bytes->at++ & 0x3FU);
    }
    return code < least[more] || (code >= 0xD800 && code < 0xE000) ? NOT_A_CHARACTER : code;
}

static uint32_t take_windows_1252(byte_range *bytes) {
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    uint32_t code = *bytes->at++;
    return code >= 0x80 && code < 0xA0 ? from_0x80[code - 0x80] : code;
}

static uint32_t take_unit(byte_range *bytes, bool big_endian) {
    if (bytes->end - bytes->at < 2) {
        bytes->at = bytes->end;
        return NOT_A_CHARACTER;
    }
    uint32_t first = *bytes->at++;
    uint32_t second = *bytes->at++;
    return big_endian ? first << 8 | second : second << 8 | first;
}

static uint32_t take_utf16(byte_range *bytes, bool big_endian) {
    uint32_t high = take_unit(bytes, big_endian);
    if (high < 0xD800 || high >= 0xE000) {
        return high;
    }
    uint32_t low = take_unit(bytes, big_endian);
    if (high >= 0xDC00 || low < 0xDC00 || low >= 0xE000) {
        return NOT_A_CHARACTER;
    }
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

static uint32_t take_utf16_little(byte_range *bytes) {
    return take_utf16(bytes, false);
}

static uint32_t take_utf16_big(byte_range *bytes) {
    return take_utf16(bytes, true);
}

static bool starts_with(byte_range bytes, const char *mark) {
    size_t size = strlen(mark);
    return (size_t)(bytes.end - bytes.at) >= size && memcmp(bytes.at, mark, size) == 0;
}

/* UTF-8 into which some Windows-1252 was pasted. */
static uint32_t take_mixed(byte_range *bytes) {
    const unsigned char *from = bytes->at;
    uint32_t code = take_utf8(bytes);
    if (code < NOT_A_CHARACTER) {
        return code;
    }
    bytes->at = from;
    return take_windows_1252(bytes);
}

static bool is_mostly_utf8(byte_range bytes) {
    long lead = 0;
    while (bytes.at < bytes.end) {
        const unsigned char *from = bytes.at;
        if (*from < 0x80) {
            bytes.at++;
        } else {
            take_mixed(&bytes);
            lead += bytes.at - from > 1 ? 1 : -1;
        }
    }
    return lead >= 0;
}

static decoder choose_decoder(byte_range bytes) {
    /* UTF-16 with no mark shows by the zero half of each Latin character. */
    size_t zeros[2] = {0, 0};
    size_t count = 0;
    for (; count < SNIFF_SIZE && bytes.at + count < bytes.end; count++) {
        zeros[count % 2] += bytes.at[count] == 0;
    }
    if (starts_with(bytes, "\xff\xfe") || zeros[1] > count / 4) {
        return take_utf16_little;
    }
    if (starts_with(bytes, "\xfe\xff") || zeros[0] > count / 4) {
        return take_utf16_big;
    }
    if (starts_with(bytes, "\xef\xbb\xbf")) {
        return take_utf8;
    }
    return is_mostly_utf8(bytes) ? take_mixed : take_windows_1252;
}

static void add_utf8(ef_buffer *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    unsigned char bytes[4];
    size_t more = code >= 0x10000 ? 3 : code >= 0x800 ? 2 : code >= 0x80;
    for (size_t i = more; i > 0; i--, code >>= 6) {
        bytes[i] = (unsigned char)(0x80 | (code & 0x3F));
    }
    bytes[0] = (unsigned char)(leads[more] | code);
    ef_buffer_add(text, bytes, more + 1);
}

/* Copies a run of characters that need no change. */
static void add_plain(ef_buffer *text, byte_range *bytes) {
    const unsigned char *from = bytes->at;
    const unsigned char *at = from;
    while (at < bytes->end && ((*at >= ' ' && *at < 0x80) || *at == '\n' || *at == '\t')) {
        at++;
    }
    ef_buffer_add(text, from, (size_t)(at - from));
    bytes->at = at;
}

/* False at the first character that has no place in text. */
static bool convert(ef_buffer *text, byte_range bytes) {
    decoder take = choose_decoder(bytes);
    bool narrow = take != take_utf16_little && take != take_utf16_big;
    bool after_return = false;
    while (bytes.at < bytes.end) {
        uint32_t code = take(&bytes);
        if (code == 0 || code >= NOT_A_CHARACTER) {
            return false;
        }
        bool dropped = code == BYTE_ORDER_MARK || (code == '\n' && after_return) ||
                       (code == DOS_END_OF_FILE && bytes.at == bytes.end);
        after_return = code == '\r';
        if (!dropped) {
            add_utf8(text, after_return ? '\n' : code);
        }
        if (narrow && !after_return) {
            add_plain(text, &bytes);
        }
    }
    return true;
}

static bool check_size(const char *name, size_t size, ef_error *error) {
    return size <= EF_TEXT_LIMIT ||
           ef_bad_input(error, "%s: a text file may hold at most %d MB; split it or cut it down",
                        name, EF_TEXT_LIMIT >> 20);
}

static bool check_not_packed(const char *name, byte_range bytes, ef_error *error) {
    if (starts_with(bytes, "PK\3\4") || starts_with(bytes, "\xd0\xcf\x11\xe0")) {
        return ef_bad_input(
            error, "%s: this is a workbook or an archive, not text; save it as CSV or plain text",
            name);
    }
    return !starts_with(bytes, "\x1f\x8b") ||
           ef_bad_input(error, "%s: this is compressed, not text; unpack it first", name);
}

char *ef_text_decode(const char *name, const void *bytes, size_t size, ef_error *error) {
    const unsigned char *first = size > 0 ? bytes : "";
    byte_range range = {first, first + size};
    if (!check_size(name, size, error) || !check_not_packed(name, range, error)) {
        return NULL;
    }
    ef_buffer text = {0};
    ef_buffer_add(&text, "", 0);
    bool ok = convert(&text, range);
    if (!ok) {
        size_t line = 1;
        for (size_t i = 0; i < text.length; i++) {
            line += text.text[i] == '\n';
        }
        ef_error_set(error, EF_BAD_INPUT,
                     "%s:%zu: this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
                     name, line);
    } else if (text.length > 0 && text.text[text.length - 1] != '\n') {
        ef_buffer_add(&text, "\n", 1);
    }
    if (!ok || (text.failed && !ef_out_of_memory(error))) {
        free(text.text);
        return NULL;
    }
    return text.text;
}

static bool cannot_read(const char *path, ef_error *error) {
    return ef_bad_input(error, "%s: cannot read it: %s", path, strerror(errno));
}

char *ef_text_read(const char *path, ef_error *error) {
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        cannot_read(path, error);
        return NULL;
    }
    /* A pipe has no size until it is read. */
    struct stat status;
    bool ok = fstat(fileno(file), &status) != 0 || check_size(path, (size_t)status.st_size, error);
    EF_LIST(char) bytes = {0};
    while (ok && !feof(file)) {
        ok = EF_RESERVE(bytes, bytes.count + READ_SIZE) || ef_out_of_memory(error);
        if (ok) {
            bytes.count += fread(bytes.items + bytes.count, 1, READ_SIZE, file);
            ok = ferror(file) ? cannot_read(path, error) : check_size(path, bytes.count, error);
        }
    }
    fclose(file);
    char *text = ok ? ef_text_decode(path, bytes.items, bytes.count, error) : NULL;
    free(bytes.items);
    return text;
}
