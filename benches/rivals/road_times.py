"""Times Runsheet and OSRM from a raw extract to a table. Usage: road_times.py RUNSHEET MAP.osm.pbf PLACES.json

PLACES.json is any file with a list of `places`, such as a day. Run it with a Python that has osrm-bindings.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import osrm


def run(*command: str | Path, home: Path) -> None:
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"RUNSHEET_HOME": str(home)})


def by_runsheet(binary: str, extract: Path, places: list[dict[str, Any]]) -> None:
    day = extract.with_name("day.json")
    day.write_text(json.dumps({"format": 1, "timezone": "UTC", "places": places}))
    run(binary, "roads", day, "--map", extract, "-o", day, home=extract.parent)


def by_osrm(_binary: str, extract: Path, places: list[dict[str, Any]]) -> None:
    profile, prepared = Path(osrm.__file__).parent / "share/profiles/car.lua", extract.with_name("map.osrm")
    run(sys.executable, "-m", "osrm", "extract", "-p", profile, extract, home=extract.parent)
    run(sys.executable, "-m", "osrm", "contract", prepared, home=extract.parent)
    points = [(place["lon"], place["lat"]) for place in places]
    osrm.OSRM(str(prepared)).Table(osrm.TableParameters(coordinates=points, annotations=["duration", "distance"]))


def main(binary: str, extract: str, day: str) -> None:
    places = json.loads(Path(day).read_text(encoding="utf-8"))["places"]
    for name, table in (("Runsheet", by_runsheet), ("OSRM", by_osrm)):
        with tempfile.TemporaryDirectory() as folder:
            copy, began = shutil.copyfile(extract, Path(folder) / "map.osm.pbf"), time.monotonic()
            table(binary, copy, places)
            print(f"{name}: {len(places)} places in {time.monotonic() - began:.1f} s")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
