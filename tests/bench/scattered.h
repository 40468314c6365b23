/* Crews that start apart. A scenario's all start at one point, and while they share cells each
 * hears the answers to the others' queries. */
#ifndef TESTS_BENCH_SCATTERED_H
#define TESTS_BENCH_SCATTERED_H

#include "emberfed/kind.h"

/* As the kind `crew`, but they stand on a square lattice that runs east and north from the point.
 */
extern const ef_kind scattered_kind;

#endif
