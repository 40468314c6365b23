#include "lib/fuzzy/fcl/lexer.h"

#include <string.h>

#include "lib/fuzzy/system.h"
#include "lib/text/ascii.h"

static bool starts_with(const char *text, const char *prefix) {
    return text[0] == prefix[0] && strncmp(text, prefix, strlen(prefix)) == 0;
}

/* A byte order mark, and the end-of-file mark of DOS, count as spaces. */
static size_t space_size(const char *at) {
    if ((*at >= '\t' && *at <= '\r') || *at == '\x1a') {
        return 1;
    }
    return starts_with(at, "\xef\xbb\xbf") ? 3 : ef_space_size(at);
}

static bool is_in_word(const char *at) {
    char c = *at;
    return ef_is_letter(c) || ef_is_digit(c) || c == '_' ||
           ((unsigned char)c >= 0x80 && space_size(at) == 0);
}

static const char *after_digits(const char *at) {
    while (ef_is_digit(*at)) {
        at++;
    }
    return at;
}

static const char *after_number(const char *start) {
    const char *at = after_digits(start);
    if (at[0] == '.' && at[1] != '.' && (at > start || ef_is_digit(at[1]))) {
        at = after_digits(at + 1);
    }
    if (at > start && (*at == 'e' || *at == 'E')) {
        const char *digits = at + (at[1] == '+' || at[1] == '-' ? 2 : 1);
        at = ef_is_digit(*digits) ? after_digits(digits) : at;
    }
    return at;
}

/* A "#" within a word, as in 16#FF, starts no comment: that would hide the rest of the line. */
static bool continues_word(const char *at) {
    return is_in_word(at) || ((*at == '.' || *at == '#') && is_in_word(at + 1));
}

/* Moves the token's start past spaces and comments. False in a comment that never ends. */
static bool skip_gap(ef_token *token) {
    for (;;) {
        const char *at = token->text;
        if (space_size(at) > 0) {
            token->starts_line |= *at == '\n' || *at == '\r';
            token->text += space_size(at);
        } else if (*at == '#' || starts_with(at, "//")) {
            token->text += strcspn(at, "\r\n");
        } else if (starts_with(at, "(*") || starts_with(at, "/*")) {
            const char *close = *at == '(' ? "*)" : "*/";
            for (at += 2; !starts_with(at, close); at++) {
                if (*at == '\0') {
                    return false;
                }
            }
            token->text = at + 2;
        } else {
            return true;
        }
    }
}

ef_token ef_token_first(const char *text) {
    ef_token token = {.text = text};
    if (!skip_gap(&token)) {
        token.kind = EF_TOKEN_OPEN_COMMENT;
        return token;
    }
    const char *end = after_number(token.text);
    if (*token.text == '\0') {
        token.kind = EF_TOKEN_END;
    } else if (end > token.text && !continues_word(end)) {
        token.kind = EF_TOKEN_NUMBER;
    } else if (is_in_word(token.text)) {
        token.kind = EF_TOKEN_WORD;
        while (continues_word(end)) {
            end++;
        }
    } else {
        token.kind = EF_TOKEN_SYMBOL;
        end = token.text + (starts_with(token.text, ":=") || starts_with(token.text, "..") ? 2 : 1);
    }
    token.size = (size_t)(end - token.text);
    return token;
}

ef_token ef_token_next(ef_token token) {
    return token.size > 0 ? ef_token_first(token.text + token.size) : token;
}

bool ef_token_is(ef_token token, const char *text) {
    return token.size > 0 && ef_same_word(text, token.text, token.size);
}

bool ef_token_is_any(ef_token token, const char *const *texts) {
    while (*texts != NULL && !ef_token_is(token, *texts)) {
        texts++;
    }
    return *texts != NULL;
}

bool ef_token_is_exactly(ef_token token, const char *text) {
    return strncmp(text, token.text, token.size) == 0 && text[token.size] == '\0';
}
