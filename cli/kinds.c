#include "cli/kinds.h"

#include "agents/aircraft.h"
#include "agents/crew.h"
#include "cli/command.h"
#include "fis-service/devfis/devfis.h"
#include "fis-service/heating/room.h"
#include "fis-service/models/models.h"
#include "fis-service/service.h"
#include "fis-service/tuning/kinds.h"
#include "nodes/coupling/coupling.h"
#include "nodes/forest/forest.h"
#include "nodes/manager/manager.h"
#include "nodes/recorder/recorder.h"
#include "nodes/weather/weather.h"
#include "nodes/zones/zones.h"

const ef_kind *const built_in_kinds[] = {
    &automaton_kind,    &coupling_kind,     &crew_kind,        &devfis_kind,
    &fis_kind,          &forest_kind,       &generator_kind,   &helicopter_kind,
    &manager_kind,      &observations_kind, &observer_kind,    &optimiser_kind,
    &recorder_kind,     &room_kind,         &switch_kind,      &tanker_kind,
    &weather_kind,      &zone_display_kind, &zone_ground_kind, &zone_propagation_kind,
    &zone_weather_kind,
};

const size_t built_in_kind_count = EF_COUNT(built_in_kinds);

int command_node(int argc, char **argv) {
    return ef_node_main(argc, argv, built_in_kinds, built_in_kind_count);
}
