#include "nodes/manager/manager.h"

int main(int argc, char **argv) {
    const ef_kind *const kinds[] = {&manager_kind};
    return ef_node_main(argc, argv, kinds, 1);
}
