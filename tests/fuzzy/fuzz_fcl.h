/* The libFuzzer target for the FCL reader and the engine. docs/inference.md says how to run it. */
#ifndef TESTS_FUZZY_FUZZ_FCL_H
#define TESTS_FUZZY_FUZZ_FCL_H

#include <stddef.h>
#include <stdint.h>

/* Aborts unless the bytes are refused with their place, or give repeatable answers. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
