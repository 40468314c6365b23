#include "emberfed/memory.h"
#include "fis-service/models/models.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&automaton_kind, &generator_kind, &observer_kind};
    return ef_node_main(argc, argv, kinds, EF_COUNT(kinds));
}
