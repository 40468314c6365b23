#!/usr/bin/env bash
# Usage: test_compose.sh BUILD_FOLDER
# Federations in real containers. All traffic stays on networks that are made here.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
emberfed=$1/bin/emberfed

skip() {
    echo "skipped: $1"
    [[ -z ${CI:-} ]]
    exit
}
docker info >/dev/null 2>&1 || skip "the container tests need Docker"
if ((EUID != 0)) || ! command -v debootstrap >/dev/null; then
    skip "the container tests need debootstrap, and root to run it"
fi
compose=(docker compose)
docker compose version >/dev/null 2>&1 || compose=(docker-compose)
command -v "${compose[0]}" >/dev/null || skip "the container tests need Compose"

readonly owner=1234
project=emberfed-test-$$
work=$(mktemp -d)
chmod 755 "$work"
export EMBERFED_IMAGE=${EMBERFED_TEST_IMAGE:-$project} EMBERFED_WATCH_PORT=0
export COMPOSE_PROJECT_NAME=$project COMPOSE_HTTP_TIMEOUT=600

remove_containers() {
    local label=com.docker.compose.project=$project
    docker ps --all --quiet --filter "label=$label" | xargs -r docker rm --force >/dev/null
    docker volume ls --quiet --filter "label=$label" | xargs -r docker volume rm >/dev/null
    docker network ls --quiet --filter "label=$label" | xargs -r docker network rm >/dev/null
}
clean_up() {
    local status=$?
    ((status == 0)) || tail -n 40 "$work"/*.log || true
    remove_containers || true
    docker image rm "$project" >/dev/null 2>&1 || true
    rm -rf "$work"
}
trap clean_up EXIT

fail() {
    echo "$*" >&2
    exit 1
}

# await COMMAND...: until it succeeds.
await() {
    local deadline=$((SECONDS + 300))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || fail "never came true: $*"
        sleep 0.2
    done
}

# expect STATUS TEXT COMMAND...
expect() {
    local status=0
    "${@:3}" >"$work/last.log" 2>&1 || status=$?
    ((status == $1)) || fail "exit status $status, not $1: ${*:3}"
    grep -qF -- "$2" "$work/last.log" || fail "\"$2\" was not said by: ${*:3}"
}

same_rasters() {
    local raster
    for raster in "$1"/*.tif; do
        cmp "$raster" "$2/$(basename "$raster")"
    done
}

# Makes a user's folder that holds the Compose file and the examples, and goes there.
enter_copy() {
    mkdir "$work/$1"
    cd "$work/$1"
    cp -r "$root/docker-compose.yml" "$root/configs" .
    mkdir -p agents/examples
    cp -r "$root/agents/examples/python" agents/examples
    chown -R $owner .
}

up() {
    "${compose[@]}" "$@" up --no-build --exit-code-from coordinator
}

the_demo_gives_the_local_rasters_to_the_folders_owner() {
    enter_copy demo
    expect 0 "Results are in" up
    "$emberfed" run configs/demo.cfg --out local --in-process --quiet
    same_rasters local results/demo
    [[ $(stat --format=%u results results/demo results/demo/* | sort -u) == "$owner" ]] ||
        fail "the results are not their user's"
    local published
    # shellcheck disable=SC2016 # a Go template
    published=$(docker ps --all --quiet --filter "label=com.docker.compose.project=$project" |
        xargs docker inspect --format \
            '{{range $port, $to := .HostConfig.PortBindings}}{{$port}} {{(index $to 0).HostIp}}{{end}}' |
        tr -d '\n')
    [[ $published == "8080/tcp 127.0.0.1" ]] || fail "published, and not only the live page: $published"
    [[ $(docker run --rm --entrypoint id "$EMBERFED_IMAGE" -u) != 0 ]] || fail "the image runs as root"

    EMBERFED_GATHER=600 expect 0 "scout joined at 0 s" up --profile python
    grep -q scout results/demo-2/agents.geojson || fail "the Python agent left no track"

    echo 'sede = 2;' >>configs/demo.cfg
    expect 2 "sede: unknown setting" up
}

# A scenario with awkward names, and its result from a local run in local/.
enter_small_fire() {
    enter_copy "$1"
    mkdir "in put"
    cat >"in put/fire.cfg" <<'END'
duration = "30 min";
landscape = { columns = 40; rows = 40; cell = 30; fuel = 1; };
weather = { wind_speed = [2, 3, 4]; file = "../configs/wind.csv";
            moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };
ignitions = ( { x = 400; y = 600; } );
agents = ( { name = "Équipe $HOME: \"1\""; count = 3; x = 470; y = 615; start = 5; speed = 0.3; } );
END
    printf 'time,wind_from\n0,270\n900,200\n' >configs/wind.csv
    chown -R $owner .
    "$emberfed" run "in put/fire.cfg" --out local --in-process --quiet
}

has_reached() {
    grep -Eq '"time_s": [1-9][0-9]+' "$1/status.json"
}

# A new coordinator counts restarts from 0.
has_resumed() {
    has_reached "$1" && ! grep -q '"restarts": 1' "$1/status.json"
}

container_of() {
    docker ps --quiet --filter "label=com.docker.compose.project=$project" \
        --filter "label=com.docker.compose.service=$1"
}

a_generated_file_survives_a_killed_process_and_a_killed_container() {
    enter_small_fire generated
    "$emberfed" compose "in put/fire.cfg" --image "$EMBERFED_IMAGE" |
        sed "s/fire.cfg\"/&, \"--pace=\${PACE}\"/" >docker-compose.yml
    # At this pace it cannot end before it has been disturbed.
    PACE=4 "${compose[@]}" up --detach >"$work/up.log" 2>&1
    local coordinator
    coordinator=$(container_of coordinator)
    await has_reached results/fire
    kill -KILL "$(docker inspect --format '{{.State.Pid}}' "$(container_of forest)")"
    await grep -q '"restarts": 1' results/fire/status.json
    await has_reached results/fire
    kill -KILL "$(docker top "$coordinator" -o pid,comm | awk '$2 == "emberfed" { print $1 }')"
    await has_resumed results/fire
    expect 0 "was killed by signal 9" docker logs "$coordinator"
    PACE=4 "${compose[@]}" stop --timeout 120 >"$work/stop.log" 2>&1
    [[ $(docker wait "$coordinator") == 130 ]] || fail "$(docker logs "$coordinator" 2>&1)"
    export PACE=1e9
    EMBERFED_RUN=fire expect 0 "Results are in /results/fire" up
    same_rasters local results/fire

    "$emberfed" keygen keys >/dev/null
    "$emberfed" compose "in put/fire.cfg" --swarm >stack.yml
    expect 0 "node.labels.emberfed-results" "${compose[@]}" --file stack.yml config
}

# host NAME [DOCKER OPTION...] -- ARGUMENT...: `emberfed` on a host with its own address.
host() {
    local name=$1 options=()
    shift
    while [[ $1 != -- ]]; do
        options+=("$1")
        shift
    done
    docker run --detach --name "$project-$name" --label "com.docker.compose.project=$project" \
        --network "$project" --user $owner --env EMBERFED_KEYS=/keys --volume "$PWD/keys:/keys:ro" \
        "${options[@]}" --entrypoint emberfed "$EMBERFED_IMAGE" "${@:2}" >/dev/null
}

is_idle() {
    [[ $("$emberfed" status journal) =~ $1\ +idle ]]
}

is_overdue() {
    [[ $(grep -A12 "\"name\": \"$1\"" journal/status.json) =~ \"silent_s\":\ ([5-9]|[1-9][0-9]+)\. ]]
}

# Fixed addresses need a subnet that is asked for, so Docker is first left to find a free one.
make_network() {
    local subnet create=(docker network create --internal --label "com.docker.compose.project=$project")
    "${create[@]}" "$project" >/dev/null
    subnet=$(docker network inspect --format '{{(index .IPAM.Config 0).Subnet}}' "$project")
    docker network rm "$project" >/dev/null
    "${create[@]}" --subnet "$subnet" "$project" >/dev/null
    echo "${subnet%.*}"
}

hosts_start_in_any_order_share_no_folder_and_heal_a_cut_link() {
    enter_small_fire hosts
    "$emberfed" keygen keys >/dev/null
    mkdir journal maps
    chown -R $owner .
    local net
    net=$(make_network)
    local connect=(--connect "tcp://$net.100:5570" --wait 300)
    host forest --ip "$net.101" -- node forest "${connect[@]}"
    host recorder --volume "$PWD/maps:/maps" -- node recorder "${connect[@]}" --out /maps
    host coordinator --ip "$net.100" --volume "$PWD/in put:/in/put:ro" \
        --volume "$PWD/configs:/in/configs:ro" --volume "$PWD/journal:/journal" -- \
        coordinator /in/put/fire.cfg --bind 'tcp://*:5570' --out /journal --set timeout=300
    host crews -- node "Équipe \$HOME: \"1\"" "${connect[@]}"
    host weather -- node weather "${connect[@]}"

    # Time starts with the last federate, so the forest's first window meets a cut link.
    await is_idle forest
    docker network disconnect "$project" "$project-forest"
    host coupling -- node coupling "${connect[@]}"
    await is_overdue forest
    docker network connect --ip "$net.101" "$project" "$project-forest"
    [[ $(docker wait "$project-coordinator") == 0 ]] || fail "$(docker logs "$project-coordinator" 2>&1)"
    same_rasters local maps
    [[ ! -e journal/arrival.tif ]] || fail "the hosts shared a folder"
}

a_misspelt_host_and_a_full_disk_are_named() {
    local alone=(docker run --rm --network none)
    expect 2 "coordinatr:5570: no host of that name" "${alone[@]}" "$EMBERFED_IMAGE" \
        node forest --connect tcp://coordinatr:5570 --insecure --wait 1
    local size
    for size in 8k 256k; do
        expect 1 "No space left on device" "${alone[@]}" --tmpfs "/small:size=$size,mode=1777" \
            --volume "$root/configs:/configs:ro" "$EMBERFED_IMAGE" run /configs/hybrid.cfg --out /small
    done
}

[[ -n ${EMBERFED_TEST_IMAGE:-} ]] || "$root/tests/compose/image.sh" "$1" "$EMBERFED_IMAGE"
for test in the_demo_gives_the_local_rasters_to_the_folders_owner \
    a_generated_file_survives_a_killed_process_and_a_killed_container \
    hosts_start_in_any_order_share_no_folder_and_heal_a_cut_link \
    a_misspelt_host_and_a_full_disk_are_named; do
    # shellcheck disable=SC2053 # EMBERFED_ONLY is a pattern
    [[ $test == ${EMBERFED_ONLY:-*} ]] || continue
    echo "$SECONDS s: $test"
    "$test"
    remove_containers
done
