/* A pass over scenario text before libconfig sees it. It says where and why the syntax is wrong,
 * keeps each value's place, follows @include, and writes the text again in the few forms that
 * libconfig 1.5 reads faithfully: lists for arrays, 64-bit integers, no comments. */
#ifndef SCENARIO_SYNTAX_H
#define SCENARIO_SYNTAX_H

#include "lib/scenario/loader.h"

/* Each adds one value to `out`, and is false after a fault that leaves it unfinished. */

/* The scenario file, as a group. */
bool ef_syntax_file(ef_loader *loader, ef_buffer *out);

/* A value for the setting at `path`, with `place` for all its parts; NULL keeps no places. */
bool ef_syntax_value(ef_loader *loader, const char *text, const char *place, const char *path,
                     ef_buffer *out);

/* The length of the number, `true` or `false` that `text` starts with, or 0. */
size_t ef_syntax_scalar_length(const char *text);

/* The length of the setting's name that `text` starts with, or 0. */
size_t ef_syntax_name_length(const char *text);

#endif
