"""Holds `runsheet roads` against a real OSRM on loopback. Usage: real_osrm.py RUNSHEET MONACO.osm.pbf"""

from __future__ import annotations

import contextlib
import http.server
import json
import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.parse
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PACKAGE = "osrm-bindings==26.10.0"
PLACES = 250
SWAPPED = 137
Json = dict[str, Any]
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"real OSRM: {what}")


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0


def run(*command: str | Path) -> str:
    ran = subprocess.run(command, capture_output=True, text=True, timeout=900)
    require(ran.returncode == 0, f"{' '.join(map(str, command))} failed:\n{ran.stdout}{ran.stderr}")
    return ran.stdout


def recent_python() -> str:
    on_path = [shutil.which(name) for name in ["python3", *(f"python3.{minor}" for minor in range(12, 17))]]
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for python in [*filter(None, on_path), *map(str, sorted(pyenv.glob("versions/*/bin/python3")))]:
        if succeeds(python, "-c", "import sys, ensurepip; sys.exit(sys.version_info < (3, 12))"):
            return python
    sys.exit("real OSRM: this needs Python 3.12 or later with its venv module, on the PATH or under pyenv")


def install() -> Path:
    """The Python of an environment that has OSRM. It is kept for the next run."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    python = cache / "runsheet" / PACKAGE.replace("==", "-") / "bin" / "python"
    if not (python.exists() and succeeds(python, "-c", "import osrm")):
        run(recent_python(), "-m", "venv", "--clear", python.parents[1])
        run(python, "-m", "pip", "install", "--quiet", PACKAGE)
    return python


def fetch(url: str) -> bytes:
    with DIRECT.open(url, timeout=60) as reply:
        return bytes(reply.read())


@contextlib.contextmanager
def osrm(extract: Path, folder: Path) -> Iterator[str]:
    python = install()
    profile = next(python.parents[1].glob("lib/*/site-packages/osrm/share/profiles/car.lua"))
    shutil.copyfile(extract, folder / "map.osm.pbf")
    run(python, "-m", "osrm", "extract", "-p", profile, folder / "map.osm.pbf")
    run(python, "-m", "osrm", "contract", folder / "map.osrm")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [str(python), "-m", "osrm", "routed", "--ip", "127.0.0.1", "--port", str(port), str(folder / "map.osrm")]
    # In a group of its own, because the launcher starts the server as a child.
    server = subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True)
    try:
        address, deadline = f"http://127.0.0.1:{port}", time.monotonic() + 120
        while True:
            require(server.poll() is None and time.monotonic() < deadline, "the server did not start")
            with contextlib.suppress(OSError):
                fetch(f"{address}/nearest/v1/driving/7.42,43.73")
                break
            time.sleep(0.2)
        yield address
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()


@contextlib.contextmanager
def recorded(address: str, asked: list[str]) -> Iterator[str]:
    """Passes requests on and notes them, so that what was fetched is not taken on the program's word."""

    class Relay(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            asked.append(self.path)
            body = fetch(address + self.path)
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: Any) -> None:
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Relay) as relay:
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{relay.server_port}"
        finally:
            relay.shutdown()


def written(place: Json) -> str:
    return f"{place['lon']:.6f},{place['lat']:.6f}"


def places_on_roads(address: str, count: int) -> list[Json]:
    chance = random.Random(1)
    spots: dict[tuple[float, float], None] = {}
    while len(spots) < count:
        near = f"{chance.uniform(7.410, 7.438):.6f},{chance.uniform(43.726, 43.750):.6f}"
        lon, lat = json.loads(fetch(f"{address}/nearest/v1/driving/{near}"))["waypoints"][0]["location"]
        spots[lat, lon] = None
    return [{"id": f"P{index}", "lat": lat, "lon": lon} for index, (lat, lon) in enumerate(spots)]


def pairs(paths: list[str]) -> list[tuple[str, str]]:
    found: list[tuple[str, str]] = []
    for url in map(urllib.parse.urlsplit, paths):
        points, query = url.path.rsplit("/", 1)[1].split(";"), dict(part.split("=") for part in url.query.split("&"))
        sources, destinations = ([points[int(at)] for at in query[end].split(";")] for end in ("sources", "destinations"))
        found += [(source, destination) for source in sources for destination in destinations]
    return found


def compare(address: str, day: Json) -> int:
    """Asks the server for each row by itself, and returns how many cells agreed."""
    places, matrix, agreed = day["places"], day["travel"]["matrix"], 0
    everywhere = ";".join(map(written, places))
    for row in range(len(places)):
        own = json.loads(fetch(f"{address}/table/v1/driving/{everywhere}?sources={row}&annotations=duration,distance"))
        for column in range(len(places)):
            if row != column and SWAPPED in (row, column):
                require(matrix["metres"][row][column] > 5e6, f"cell {row}, {column} has the snapped point's distance")
                continue
            for ours, theirs in (("metres", "distances"), ("seconds", "durations")):
                got, expected = matrix[ours][row][column], own[theirs][0][column]
                same = got == expected if None in (got, expected) else abs(got - max(expected, 0)) <= 0.5
                require(same, f"{ours} from {row} to {column}: {got}, and the server says {expected}")
            agreed += 1
    return agreed


def main(runsheet: str, extract: str) -> None:
    asked: list[str] = []
    with tempfile.TemporaryDirectory() as name, osrm(Path(extract), Path(name)) as address, recorded(address, asked) as relay:
        folder = Path(name)
        os.environ["RUNSHEET_HOME"] = str(folder / "home")

        def roads(places: list[Json]) -> Json:
            asked.clear()
            (folder / "day.json").write_text(json.dumps({"format": 1, "timezone": "Europe/Monaco", "places": places}))
            summary = json.loads(run(runsheet, "roads", folder / "day.json", "--osrm", relay, "-o", folder / "out.json", "--json"))
            far = [suspect for suspect in summary["suspects"] if suspect["kind"] == "far_from_road"]
            require([suspect["place"] for suspect in far] == [f"P{SWAPPED}"], f"the wrong places are named: {far}")
            require("swapped" in far[0]["text"], f"the swap is not pointed out: {far}")
            return dict(json.loads((folder / "out.json").read_text()))

        *places, added = places_on_roads(address, PLACES + 1)
        places[SWAPPED].update(lat=places[SWAPPED]["lon"], lon=places[SWAPPED]["lat"])
        first = roads(places)
        require(len(pairs(asked)) == PLACES**2, f"{len(pairs(asked))} cells were fetched for {PLACES} places")
        print(f"real OSRM: {PLACES} places in {len(asked)} requests; P{SWAPPED} is named; {compare(address, first)} cells agree")

        def beyond_doubt() -> list[tuple[str, str]]:
            """The swapped place's ways are never taken from the cache."""
            return [pair for pair in pairs(asked) if written(places[SWAPPED]) not in pair]

        require(roads(places) == first and not beyond_doubt(), "a second run was not answered from the cache")

        wider = roads([*places, added])
        new = beyond_doubt()
        only_its_own = len(set(new)) == len(new) == 2 * PLACES - 1 and all(written(added) in pair for pair in new)
        require(only_its_own, f"one more place fetched {len(new)} cells, and not just its row and column")
        print(f"real OSRM: one more place fetched {len(new)} cells; {compare(address, wider)} cells agree")


if __name__ == "__main__":
    require(len(sys.argv) == 3, __doc__)
    main(*sys.argv[1:])
