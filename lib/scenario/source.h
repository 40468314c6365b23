/* A scenario as it was written, in JSON. Each function returns NULL after a fault. */
#ifndef SCENARIO_SOURCE_H
#define SCENARIO_SOURCE_H

#include "lib/scenario/loader.h"

json_t *ef_source_file(ef_loader *loader);

/* A value in libconfig syntax; or plain words, which are text. See ef_syntax_value(). */
json_t *ef_source_value(ef_loader *loader, const char *text, const char *place, const char *path);

/* Applies "PATH=VALUE" to what ef_source_file() gave. False after a fault. */
bool ef_source_override(ef_loader *loader, json_t *written, const char *override_text);

#endif
