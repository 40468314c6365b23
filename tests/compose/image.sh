#!/usr/bin/env bash
# Usage: image.sh BUILD_FOLDER TAG
# Builds the project's image on a base made by debootstrap from this machine's own mirror, so that
# nothing is pulled. The base is kept for the next time. The image takes the package of the build
# folder; with EMBERFED_COMPILE_IMAGE=1 it compiles its own, as it does for users.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$1
tag=$2

# shellcheck source=/dev/null
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
base=emberfed-test-base:$release
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if ! docker image inspect "$base" >/dev/null 2>&1; then
    # shellcheck disable=SC2016 # apt's own variable
    mirror() { apt-get indextargets --format '$(REPO_URI)' "Codename: $release" | sed -n 1p; }
    [[ -n $(mirror) ]] || apt-get update -qq
    debootstrap --variant=minbase "$release" "$work/base" "$(mirror)" >"$work/log" 2>&1 ||
        { tail "$work/log" && false; }
    rm -f "$work"/base/var/cache/apt/archives/*.deb
    apt-config dump | grep -E '^Acquire::(Check-|https?::)' >"$work/base/etc/apt/apt.conf.d/50host" || true
    printf 'force-unsafe-io\npath-exclude=/usr/share/doc/*\n' >"$work/base/etc/dpkg/dpkg.cfg.d/quick"
    tar -C "$work/base" -c . | docker import - "$base" >/dev/null
fi

mkdir "$work/context"
tar -C "$root" -c --exclude=./.git --exclude='./build*' --exclude=./results . | tar -C "$work/context" -x
if [[ -z ${EMBERFED_COMPILE_IMAGE:-} ]]; then
    cpack --config "$build/CPackConfig.cmake" -G DEB -B "$work/package" >/dev/null
    mkdir -p "$work/context/prebuilt"
    cp "$work"/package/*.deb "$work/context/prebuilt"
fi
docker build --network host --force-rm --build-arg "BASE=$base" --tag "$tag" "$work/context" \
    >"$work/log" 2>&1 || { tail -n 40 "$work/log" && false; }
