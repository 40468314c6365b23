# The demo, with a container for each process. docs/deployment.md explains it.
#
#   docker compose up --exit-code-from coordinator
#   docker compose --profile python up --exit-code-from coordinator     with a Python agent
#
# `emberfed compose SCENARIO` writes such a file for any scenario.

x-federate: &federate
  image: ${EMBERFED_IMAGE:-emberfed}
  restart: on-failure
  volumes:
    - keys:/keys:ro

# These start as root only to become the owner of configs/, who then owns the results.
x-with-files: &with-files
  <<: *federate
  user: root
  working_dir: /configs
  volumes:
    - keys:/keys:ro
    - ./configs:/configs:ro
    - ./results:/results

services:
  coordinator:
    <<: *with-files
    build:
      context: .
      args:
        BASE: ${EMBERFED_BASE:-debian:bookworm-slim}
    restart: "no"
    command:
      - coordinator
      - /configs/demo.cfg
      - --watch=0.0.0.0:8080
      - --pace=${EMBERFED_PACE:-1e9}
      # The run lets in the agent below if it is there within a few seconds.
      - --set=agents[3]={ name = "scout"; external = true; optional = true; x = 3700; y = 2900; shift = 3600; }
      - --gather=${EMBERFED_GATHER:-5}
    environment:
      EMBERFED_RUN: ${EMBERFED_RUN:-}
    volumes:
      - keys:/keys
      - secret:/secret
      - ./configs:/configs:ro
      - ./results:/results

  forest:
    <<: *with-files
    command: [federate, forest, emberfed-forest]

  recorder:
    <<: *with-files
    command: [federate, recorder, emberfed-recorder]
    ports: ["127.0.0.1:${EMBERFED_WATCH_PORT:-8080}:8080"] # the live page

  manager:
    <<: *with-files
    command: [federate, manager, emberfed-manager]

  weather:
    <<: *federate
    command: [federate, weather, emberfed-weather]

  coupling:
    <<: *federate
    command: [federate, coupling, emberfed-coupling]

  fis:
    <<: *federate
    command: [federate, fis, emberfed-fis]

  hand:
    <<: *federate
    command: [federate, hand, emberfed-crew]

  dozer:
    <<: *federate
    command: [federate, dozer, emberfed-crew]

  tanker:
    <<: *federate
    command: [federate, tanker, emberfed-tanker]

  # One block like this plugs in an agent of your own.
  scout:
    <<: *federate
    profiles: [python]
    command: [federate, scout, python3, /agent/scout.py]
    volumes:
      - keys:/keys:ro
      - ./agents/examples/python:/agent:ro

volumes:
  keys:
  secret:
