#include "fis-service/tuning/kinds.h"

int main(int argc, char **argv) {
    return ef_node_main(argc, argv, (const ef_kind *const[]){&switch_kind}, 1);
}
