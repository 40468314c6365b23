/* Changing a fuzzy inference system's parameters, and writing the system as FCL. */
#ifndef EMBERFED_FIS_EDIT_H
#define EMBERFED_FIS_EDIT_H

#include "emberfed/fis.h"
#include "emberfed/memory.h"

/* The parameters are the numbers of each term, in the file's order, and then, for each conclusion
 * of each rule, which of its variable's terms it names, from 0. */
size_t ef_fis_parameter_count(const ef_fis *self);
void ef_fis_get_parameters(const ef_fis *self, double *parameters);

/* Refuses, as bad input and with nothing changed, numbers that make no shape, and a conclusion that
 * its variable's method cannot use. A number that follows a variable is ignored. */
bool ef_fis_set_parameters(ef_fis *self, const double *parameters, ef_error *error);

/* Returns FCL that reads back as a system with the same answers; the caller frees it. It is in
 * fuzzylite's dialect wherever that can say the same. For each thing that it cannot, a line is
 * added to `obstacles`, which may be NULL. */
char *ef_fis_write(const ef_fis *self, ef_buffer *obstacles, ef_error *error);

/* The same with every rule as it stands, for readers other than fuzzylite. */
char *ef_fis_write_plainly(const ef_fis *self, ef_error *error);

#endif
