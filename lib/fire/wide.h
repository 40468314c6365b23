/* Code for wider vectors than every processor has, chosen at run time.
 *
 * A loop is written once, as EF_INLINE, and compiled a second time inside an EF_WIDE function. Each
 * lane gets plain IEEE arithmetic, with nothing fused or summed across lanes, so both agree. */
#ifndef LIB_FIRE_WIDE_H
#define LIB_FIRE_WIDE_H

#include <stdbool.h>

#define EF_INLINE __attribute__((always_inline)) static inline

#ifdef __x86_64__
#define EF_WIDE __attribute__((target("avx2,bmi"))) static

static inline bool ef_has_wide_vectors(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
}
#else
#define EF_WIDE static

static inline bool ef_has_wide_vectors(void) {
    return false;
}
#endif

#endif
