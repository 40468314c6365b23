#!/usr/bin/env bash
# Usage: tests/python/run.sh [PYTEST OPTION...]
# Runs pytest in the environment of scripts/python-env, on the programs in $EMBERFED_BUILD or build/.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [[ ! -f build-python/requirements.txt ]]; then
    echo "skipped: the Python tests; scripts/python-env makes their environment"
    [[ -z ${CI:-} ]] || exit 1
    exit 77
fi
# Dozens of short programs import the package, so its bytecode is kept.
unset PYTHONDONTWRITEBYTECODE
exec build-python/bin/pytest --quiet "$@"
