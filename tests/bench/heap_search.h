/* The baseline for spread: Dijkstra's search with a binary heap, and nothing else. */
#ifndef TESTS_BENCH_HEAP_SEARCH_H
#define TESTS_BENCH_HEAP_SEARCH_H

#include <stddef.h>

/* Searches a square grid from its middle, over 32 directions. Returns the cells reached. */
size_t heap_search(int side);

#endif
