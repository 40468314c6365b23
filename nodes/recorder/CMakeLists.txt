emberfed_library(recorder
    SOURCES agent_log.c cell_map.c geojson.c outline.c outline_ring.c record.c recorder.c results.c
            write_agents.c write_perimeters.c write_rasters.c write_summary.c write_timeline.c
            envelope.c layer.c lon_lat.c order_log.c places.c write_orders.c report.c report_agents.c
    PUBLIC emberfed_payload emberfed_report
    PRIVATE emberfed_geo emberfed_text m)

emberfed_program(emberfed-recorder SOURCES main.c LIBRARIES emberfed_recorder emberfed_bus)
