#include "lib/scenario/syntax.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define INCLUDE "@include"
#define NO_BREAK_SPACE "\xC2\xA0"

enum {
    DEPTH_LIMIT = 32,
    INCLUDE_LIMIT = 100,
    MEMBER_LIMIT = 1000, /* libconfig takes quadratic time over a group's members */
    NAME_LIMIT = 100,
    TEXT_LIMIT = 16 << 20,
    /* These three keep a load within a few hundred megabytes, whatever the text. */
    GROUP_LIMIT = 30000,
    VALUE_LIMIT = 300000,
    PATH_LIMIT = 250,
    QUOTED_LIMIT = 30,
};

typedef struct {
    const char *file; /* NULL for a value on its own */
    const char *at;
    size_t line;
} cursor;

typedef struct {
    ef_loader *loader;
    ef_buffer *out;
    cursor in;
    const char *value_place;
    int depth;
    int includes;
    int groups;
    int values;
} scanner;

static bool scan_value(scanner *self, const char *path);
static bool scan_members(scanner *self, const char *path, size_t *count);

static const char *here(scanner *self) {
    if (self->in.file == NULL) {
        return self->value_place != NULL ? self->value_place : "";
    }
    return ef_phrase(self->loader, "%s:%zu", self->in.file, self->in.line);
}

static bool refuse(scanner *self, const char *path, const char *cause) {
    ef_fault_at(self->loader, here(self), path, cause);
    return false;
}

static bool expected(scanner *self, const char *path, const char *what) {
    const char *at = self->in.at;
    int length = 0;
    while (at[length] != '\0' && at[length] != '\n' &&
           (length < QUOTED_LIMIT || ((unsigned char)at[length] & 0xC0) == 0x80)) {
        length++;
    }
    const char *found = *at == '\0' ? "the end" : ef_phrase(self->loader, "`%.*s`", length, at);
    return refuse(self, path, ef_phrase(self->loader, "found %s; expected %s", found, what));
}

static bool starts(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_one_of(char letter, const char *set) {
    return letter != '\0' && strchr(set, letter) != NULL;
}

static bool starts_comment(const char *text) {
    return *text == '#' || starts(text, "//") || starts(text, "/*");
}

static size_t blank_length(const char *text) {
    size_t length = strspn(text, " \t\r\f");
    while (starts(text + length, NO_BREAK_SPACE)) {
        length += strlen(NO_BREAK_SPACE);
        length += strspn(text + length, " \t\r\f");
    }
    return length;
}

/* Passes over blanks, line ends and comments. */
static bool skip(scanner *self) {
    for (;;) {
        const char *at = self->in.at += blank_length(self->in.at);
        const char *end = at + 1;
        if (starts(at, "/*")) {
            end = strstr(at + 2, "*/");
            if (end == NULL) {
                return refuse(self, "", "this comment is never closed; end it with */");
            }
            end += 2;
        } else if (starts_comment(at)) {
            end = strchrnul(at, '\n');
        } else if (*at != '\n') {
            return true;
        }
        for (; self->in.at < end; self->in.at++) {
            self->in.line += *self->in.at == '\n';
        }
    }
}

size_t ef_syntax_name_length(const char *text) {
    return is_one_of(*text, LETTERS) ? strspn(text, LETTERS DIGITS "_-") : 0;
}

static bool is_hexadecimal(const char *text) {
    return strncasecmp(text, "0x", 2) == 0 && is_one_of(text[2], DIGITS "abcdefABCDEF");
}

size_t ef_syntax_scalar_length(const char *text) {
    size_t word = ef_syntax_name_length(text);
    if (word > 0) {
        bool truth = (word == 4 && strncasecmp(text, "true", word) == 0) ||
                     (word == 5 && strncasecmp(text, "false", word) == 0);
        return truth ? word : 0;
    }
    const char *digits = text + is_one_of(*text, "+-");
    if (!is_one_of(digits[*digits == '.'], DIGITS)) {
        return 0;
    }
    char *whole_end = NULL;
    char *end = NULL;
    (void)strtoll(text, &whole_end, is_hexadecimal(digits) ? 16 : 10);
    (void)strtod(text, &end);
    return (size_t)(end - text) + (end == whole_end ? strspn(end, "L") : 0);
}

static void write_scalar(scanner *self, const char *path, size_t length) {
    const char *text = self->in.at;
    if (is_one_of(*text, LETTERS)) {
        ef_buffer_add(self->out, text, length);
        return;
    }
    char *end = NULL;
    char *whole_end = NULL;
    double real = strtod(text, &end);
    errno = 0;
    int base = is_hexadecimal(text + is_one_of(*text, "+-")) ? 16 : 10;
    long long whole = strtoll(text, &whole_end, base);
    if (end == whole_end ? errno == ERANGE : !isfinite(real)) {
        refuse(self, path,
               ef_phrase(self->loader, "%.*s is too large to hold; write a smaller number",
                         (int)length, text));
        ef_buffer_print(self->out, "1L");
    } else if (end == whole_end) {
        ef_buffer_print(self->out, "%lldL", whole);
    } else {
        ef_buffer_print(self->out, "%.17e", real);
    }
}

static void write_string(scanner *self, const char *text) {
    ef_buffer_add(self->out, "\"", 1);
    for (; *text != '\0'; text++) {
        ef_buffer_add(self->out, "\\", is_one_of(*text, "\\\"") ? 1 : 0);
        ef_buffer_add(self->out, text, 1);
    }
    ef_buffer_add(self->out, "\"", 1);
}

/* Only \" and \\ are escapes, so that the backslashes of a Windows path stay as they are. */
static char *take_string(scanner *self, const char *path) {
    const char *start = self->in.at + 1;
    const char *end = start;
    while (*end != '"' && *end != '\n' && *end != '\0') {
        end += *end == '\\' && is_one_of(end[1], "\\\"") ? 2 : 1;
    }
    if (*end != '"') {
        refuse(self, path, "this text is not closed on its line; end it with \"");
        return NULL;
    }
    char *text = ef_arena_take(&self->loader->arena, (size_t)(end - start) + 1);
    if (!ef_allocated(self->loader, text != NULL) || text == NULL) {
        return NULL;
    }
    size_t length = 0;
    for (const char *at = start; at < end; at++) {
        at += *at == '\\' && is_one_of(at[1], "\\\"");
        text[length++] = *at;
    }
    text[length] = '\0';
    self->in.at = end + 1;
    return text;
}

/* Strings side by side are one, as in C. */
static bool scan_strings(scanner *self, const char *path) {
    while (*self->in.at == '"') {
        const char *text = take_string(self, path);
        if (text == NULL || !skip(self)) {
            return false;
        }
        write_string(self, text);
    }
    return true;
}

static bool ends_value(const char *text) {
    text += blank_length(text);
    size_t name = ef_syntax_name_length(text);
    return *text == '\0' || is_one_of(*text, "\n;,)]}") || starts_comment(text) ||
           (name > 0 && text[name + blank_length(text + name)] == '=');
}

/* Words that lack their quotes are a fault, but are read as text so that later faults show too. */
static bool scan_bare(scanner *self, const char *path) {
    const char *text = self->in.at;
    size_t length = ef_syntax_scalar_length(text);
    if (length > 0 && ends_value(text + length)) {
        write_scalar(self, path, length);
        self->in.at += length;
        return true;
    }
    length = strcspn(text, "\n;,)]}#=\"");
    if (length == 0 || is_one_of(text[length], "=\"")) {
        return expected(self, path, "a value, then ;");
    }
    if (*text == '\'' || starts(text, "“") || starts(text, "„") || starts(text, "‘")) {
        return expected(self, path, "text in straight double quotes, \"like this\"");
    }
    while (is_one_of(text[length - 1], " \t\r")) {
        length--;
    }
    const char *words = ef_phrase(self->loader, "%.*s", (int)length, text);
    refuse(self, path,
           ef_phrase(self->loader, "%s is not a plain number; write \"%s\" in quotes%s", words,
                     words, self->in.file == NULL ? ", and the whole option in '...'" : ""));
    write_string(self, words);
    self->in.at += length;
    return true;
}

static void keep_place(scanner *self, const char *path) {
    if (self->in.file != NULL || self->value_place != NULL) {
        ef_put(self->loader, self->loader->places, path, json_string_nocheck(here(self)));
    }
}

static bool scan_close(scanner *self, const char *path, char bracket, size_t opened_line) {
    if (*self->in.at == bracket) {
        self->in.at++;
        return true;
    }
    return expected(self, path,
                    ef_phrase(self->loader, "%s, or the %c that closes the bracket of line %zu",
                              bracket == '}' ? "a setting" : "a comma", bracket, opened_line));
}

static bool scan_list(scanner *self, const char *path) {
    size_t opened_line = self->in.line;
    char bracket = *self->in.at++ == '(' ? ')' : ']';
    ef_buffer_print(self->out, "(");
    bool ok = skip(self);
    bool more = true;
    for (size_t i = 0; ok && more && *self->in.at != '\0' && *self->in.at != bracket; i++) {
        const char *item = ef_item_path(self->loader, path, i);
        ef_buffer_add(self->out, ",", i > 0 ? 1 : 0);
        keep_place(self, item);
        ok = scan_value(self, item) && skip(self);
        more = ok && *self->in.at == ',';
        if (more) {
            self->in.at++;
            ok = skip(self);
        }
    }
    ef_buffer_print(self->out, ")");
    return ok && scan_close(self, path, bracket, opened_line);
}

static bool scan_group(scanner *self, const char *path) {
    size_t opened_line = self->in.line;
    size_t count = 0;
    self->in.at++;
    ef_buffer_print(self->out, "{");
    bool ok = scan_members(self, path, &count) && scan_close(self, path, '}', opened_line);
    ef_buffer_print(self->out, "}");
    return ok;
}

static bool check_size(scanner *self, const char *path) {
    self->groups += *self->in.at == '{';
    if (self->groups > GROUP_LIMIT || ++self->values > VALUE_LIMIT) {
        return refuse(self, "",
                      "a scenario may hold at most 30000 groups and 300000 values; put points in "
                      "a vector file, and give like agents one entry with a count");
    }
    return strlen(path) <= PATH_LIMIT ||
           refuse(self, "", "a setting's whole name may have at most 250 letters; shorten it");
}

static bool scan_value(scanner *self, const char *path) {
    char first = *self->in.at;
    if (!check_size(self, path)) {
        return false;
    }
    if (!is_one_of(first, "{([")) {
        return first == '"' ? scan_strings(self, path) : scan_bare(self, path);
    }
    if (self->depth == DEPTH_LIMIT) {
        return refuse(self, "", "brackets are nested more than 32 deep; nest fewer");
    }
    self->depth++;
    bool ok = first == '{' ? scan_group(self, path) : scan_list(self, path);
    self->depth--;
    return ok;
}

static bool scan_setting(scanner *self, const char *group) {
    size_t length = ef_syntax_name_length(self->in.at);
    if (length > NAME_LIMIT) {
        return expected(self, group, "a name of at most 100 letters");
    }
    const char *name = ef_phrase(self->loader, "%.*s", (int)length, self->in.at);
    const char *path = ef_member_path(self->loader, group, name);
    const char *earlier = json_string_value(json_object_get(self->loader->places, path));
    if (earlier != NULL) {
        return refuse(self, path,
                      ef_phrase(self->loader, "is set twice, first at %s; remove one", earlier));
    }
    keep_place(self, path);
    self->in.at += length;
    if (!skip(self)) {
        return false;
    }
    if (!is_one_of(*self->in.at, "=:")) {
        return expected(self, path, "= after the name");
    }
    self->in.at++;
    ef_buffer_print(self->out, "%s=", name);
    if (!skip(self) || !scan_value(self, path) || !skip(self)) {
        return false;
    }
    ef_buffer_print(self->out, ";");
    if (*self->in.at == ',' && is_one_of(self->in.at[1], DIGITS)) {
        return refuse(self, path, "a number holds no comma; write 1234.5, with a decimal point");
    }
    self->in.at += is_one_of(*self->in.at, ";,");
    return true;
}

static bool scan_file(scanner *self, const char *file, const char *path, size_t *count) {
    ef_error error = {0};
    char *text = ef_text_read(file, &error);
    if (text != NULL && strlen(text) + self->out->length > TEXT_LIMIT) {
        ef_error_set(&error, EF_BAD_INPUT, "%s: a scenario may hold at most 16 MB", file);
    }
    bool ok = text != NULL && error.status == EF_OK;
    if (ok) {
        ef_allocated(self->loader,
                     EF_PUSH(self->loader->files, ef_phrase(self->loader, "%s", file)));
        cursor outer = self->in;
        self->in = (cursor){.file = file, .at = text, .line = 1};
        ok = scan_members(self, path, count) &&
             (*self->in.at == '\0' || expected(self, path, "a setting, as name = value;"));
        self->in = outer;
    } else if (self->in.file == NULL) {
        self->loader->failure = error;
    } else {
        refuse(self, INCLUDE, error.message);
    }
    free(text);
    return ok;
}

static bool scan_include(scanner *self, const char *path, size_t *count) {
    self->in.at += strlen(INCLUDE);
    self->in.at += blank_length(self->in.at);
    if (*self->in.at != '"') {
        return expected(self, INCLUDE, "a file's name in quotes");
    }
    char *name = take_string(self, INCLUDE);
    if (name == NULL) {
        return false;
    }
    if (++self->includes > INCLUDE_LIMIT) {
        return refuse(self, INCLUDE, "over 100 files are included; does one include itself?");
    }
    for (char *mark = strchr(name, '\\'); mark != NULL; mark = strchr(mark, '\\')) {
        *mark = '/';
    }
    const char *slash = strrchr(self->in.file, '/');
    int folder = *name == '/' || slash == NULL ? 0 : (int)(slash - self->in.file) + 1;
    self->in.at += *self->in.at == ';';
    return scan_file(self, ef_phrase(self->loader, "%.*s%s", folder, self->in.file, name), path,
                     count);
}

/* Stops before the first thing that is not a setting. */
static bool scan_members(scanner *self, const char *path, size_t *count) {
    bool ok = true;
    while (ok && skip(self)) {
        if (self->in.file != NULL && starts(self->in.at, INCLUDE)) {
            ok = scan_include(self, path, count);
        } else if (ef_syntax_name_length(self->in.at) == 0) {
            return true;
        } else if (++*count > MEMBER_LIMIT) {
            ok = refuse(self, path, "a group may hold at most 1000 settings; use a list");
        } else {
            ok = scan_setting(self, path);
        }
    }
    return false;
}

bool ef_syntax_file(ef_loader *loader, ef_buffer *out) {
    scanner self = {.loader = loader, .out = out};
    size_t count = 0;
    ef_buffer_print(out, "{");
    bool ok = scan_file(&self, loader->file, "", &count);
    ef_buffer_print(out, "}");
    return ok;
}

bool ef_syntax_value(ef_loader *loader, const char *text, const char *place, const char *path,
                     ef_buffer *out) {
    scanner self = {
        .loader = loader, .out = out, .in = {.at = text, .line = 1}, .value_place = place};
    if (!skip(&self) || !scan_value(&self, path) || !skip(&self)) {
        return false;
    }
    self.in.at += *self.in.at == ';';
    return *self.in.at == '\0' || expected(&self, path, "one value; use a --set for each");
}
