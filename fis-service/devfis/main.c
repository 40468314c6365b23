#include "emberfed/memory.h"
#include "fis-service/devfis/devfis.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&devfis_kind};
    return ef_node_main(argc, argv, kinds, EF_COUNT(kinds));
}
