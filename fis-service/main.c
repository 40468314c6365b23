#include "emberfed/memory.h"
#include "fis-service/service.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&fis_kind};
    return ef_node_main(argc, argv, kinds, EF_COUNT(kinds));
}
