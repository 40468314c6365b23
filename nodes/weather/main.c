#include "nodes/weather/weather.h"

int main(int argc, char **argv) {
    const ef_kind *kind = &weather_kind;
    return ef_node_main(argc, argv, &kind, 1);
}
