#include "fis-service/heating/room.h"

int main(int argc, char **argv) {
    return ef_node_main(argc, argv, (const ef_kind *const[]){&room_kind}, 1);
}
