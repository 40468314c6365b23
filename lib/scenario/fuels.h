/* Fuel codes: custom models, and the codes that a landscape holds. */
#ifndef SCENARIO_FUELS_H
#define SCENARIO_FUELS_H

#include "lib/scenario/schema.h"

enum {
    EF_FUEL_CODE_LIMIT = 32767
};

extern const ef_setting ef_custom_fuel_settings[];

/* Reads a fuel's number, or a standard model's code such as "GR2". */
ef_reader ef_read_fuel_code;

void ef_check_custom_fuels(ef_loader *loader);

/* What a standard, custom or unburnable fuel is called; NULL for an unknown code. */
const char *ef_fuel_title(const ef_loader *loader, int32_t number);

/* Reads the whole landscape once, checks its fuel codes, and describes their shares. False if its
 * cells cannot be read. */
bool ef_survey_fuels(ef_loader *loader);

#endif
