"""Usage: burn.py PEER [FOLDER]

Has a peer burn the fire in FOLDER, and writes answer.json there. Exits with 77 if it is absent.
"""

import json
import shutil
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

ABSENT = 77


def is_installed(peer: str) -> bool:
    if peer == "grass":
        return shutil.which("grass") is not None and find_spec("numpy") is not None
    return find_spec("pyforefire" if peer == "forefire" else peer) is not None


def main(peer: str, folder: str | None = None) -> int:
    if not is_installed(peer):
        return ABSENT
    if folder is not None:
        from job import Job

        answer = import_module(f"with_{peer}").burn(Job.read(Path(folder)))
        (Path(folder) / "answer.json").write_text(json.dumps(answer._asdict()))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
