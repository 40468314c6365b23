/* The tokens of FCL. No word is reserved, since each dialect takes another's keywords as names. */
#ifndef LIB_FUZZY_FCL_LEXER_H
#define LIB_FUZZY_FCL_LEXER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    enum {
        EF_TOKEN_END,
        EF_TOKEN_WORD,
        EF_TOKEN_NUMBER,       /* with no sign */
        EF_TOKEN_SYMBOL,       /* ":=", "..", or any other one character */
        EF_TOKEN_OPEN_COMMENT, /* a comment that never ends */
    } kind;
    const char *text;
    size_t size;
    bool starts_line;
} ef_token;

/* The first token at or after `text`. */
ef_token ef_token_first(const char *text);

/* At the end of the text, and in an open comment, the token stays as it is. */
ef_token ef_token_next(ef_token token);

/* Whether it is this word, in any case, or this symbol. */
bool ef_token_is(ef_token token, const char *text);

/* The same for any of several, which end with NULL. */
bool ef_token_is_any(ef_token token, const char *const *texts);

/* Whether it is this word, in this case. */
bool ef_token_is_exactly(ef_token token, const char *text);

#endif
