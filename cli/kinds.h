/* Every built-in kind of federate, for `node` and `--in-process`. */
#ifndef CLI_KINDS_H
#define CLI_KINDS_H

#include "emberfed/kind.h"

extern const ef_kind *const built_in_kinds[];
extern const size_t built_in_kind_count;

#endif
