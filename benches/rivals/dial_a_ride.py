"""Runsheet and OR-Tools on dial-a-ride days, for the same time. Usage: dial_a_ride.py RUNSHEET DAY.json:SECONDS...

A day has one base, equal cars and drivers, both tables, shared rides of two stops and no cost but distance, as
Cordeau's instances do. Both plans are priced and checked by `runsheet check`.
"""

import json
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

Json = dict[str, Any]
HORIZON = 2 * 86_400


class Instance:
    """Node 0 is the base, and ride `r` has the nodes `2r + 1` and `2r + 2`. Times count from the first start."""

    def __init__(self, day: Json) -> None:
        self.day, self.driver = day, day["drivers"][0]
        self.origin = datetime.fromisoformat(self.driver["start_earliest"])
        self.stops: list[Json] = [{"place": self.driver["base"]}] + [stop for ride in day["rides"] for stop in ride["stops"]]
        rows = {place["id"]: row for row, place in enumerate(day["places"])}
        places = [rows[stop["place"]] for stop in self.stops]
        tables = day["travel"]["matrix"]
        self.metres, self.seconds = ([[tables[name][a][b] for b in places] for a in places] for name in ("metres", "seconds"))
        self.dwells = [round(60 * stop.get("dwell_min", 0)) for stop in self.stops]

    def time(self, text: str | None, default: int) -> int:
        return default if text is None else int((datetime.fromisoformat(text) - self.origin).total_seconds())

    def text(self, time: int) -> str:
        return (self.origin + timedelta(seconds=time)).replace(tzinfo=ZoneInfo(self.day["timezone"])).isoformat()

    def shift(self, vehicle: int, leave: int, starts: list[tuple[int, int]]) -> Json:
        """A drop-off starts as soon as it can, since only a pickup may be held."""
        visits, here, clock = [], 0, leave
        for node, start in starts:
            arrive = clock + self.seconds[here][node]
            start = start if node % 2 else max(arrive, self.time(self.stops[node].get("earliest"), 0))
            here, clock = node, start + self.dwells[node]
            times = {"arrive": self.text(arrive), "start": self.text(start), "end": self.text(clock)}
            visits.append({"ride": self.day["rides"][(node - 1) // 2]["id"], "stop": (node - 1) % 2} | times)
        start_text, back = self.text(leave), self.text(clock + self.seconds[here][0])
        tour = {"car": self.day["cars"][vehicle]["id"], "leave": start_text, "back": back, "visits": visits}
        return {"driver": self.day["drivers"][vehicle]["id"], "start": start_text, "end": back, "tours": [tour]}


def or_tools(instance: Instance, seconds: float) -> Json:
    day, vehicles = instance.day, len(instance.day["drivers"])
    manager = pywrapcp.RoutingIndexManager(len(instance.stops), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(instance.metres))
    ways = [[way + dwell for way in row] for row, dwell in zip(instance.seconds, instance.dwells)]
    model.AddDimension(model.RegisterTransitMatrix(ways), HORIZON, instance.time(instance.driver.get("end_latest"), HORIZON), False, "time")
    loads = [0] + [sign * ride.get("load", 1) for ride in day["rides"] for sign in (1, -1)]
    model.AddDimension(model.RegisterUnaryTransitVector(loads), 0, day["cars"][0]["seats"], True, "load")
    clock = model.GetDimensionOrDie("time")
    for vehicle in range(vehicles):
        clock.SetSpanUpperBoundForVehicle(round(60 * instance.driver["max_shift_min"]), vehicle)
    for node, stop in list(enumerate(instance.stops))[1:]:
        clock.CumulVar(manager.NodeToIndex(node)).SetRange(instance.time(stop.get("earliest"), 0), instance.time(stop.get("latest"), HORIZON))
        model.AddDisjunction([manager.NodeToIndex(node)], round(500 * day["rules"]["bump_cost"]))
    for number, ride in enumerate(day["rides"]):
        pickup, drop = (manager.NodeToIndex(2 * number + end) for end in (1, 2))
        longest = instance.dwells[2 * number + 1] + round(60 * ride["max_ride_min"])
        model.AddPickupAndDelivery(pickup, drop)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(drop))
        model.solver().Add(clock.CumulVar(pickup) <= clock.CumulVar(drop))
        model.solver().Add(clock.CumulVar(drop) <= clock.CumulVar(pickup) + longest)
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    options.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    solution, shifts = model.SolveWithParameters(options), []
    for vehicle in range(vehicles if solution else 0):
        index, starts = solution.Value(model.NextVar(model.Start(vehicle))), []
        while not model.IsEnd(index):
            starts.append((manager.IndexToNode(index), solution.Min(clock.CumulVar(index))))
            index = solution.Value(model.NextVar(index))
        if starts:
            shifts.append(instance.shift(vehicle, solution.Min(clock.CumulVar(model.Start(vehicle))), starts))
    served = {visit["ride"] for shift in shifts for visit in shift["tours"][0]["visits"]}
    return {"cost": 0, "shifts": shifts, "bumped": [ride["id"] for ride in day["rides"] if ride["id"] not in served]}


def verdict(program: str, solved: Path) -> str:
    checked = json.loads(subprocess.run([program, "check", str(solved), "--json"], capture_output=True).stdout)
    if any(fault["rule"] != "cost" for fault in checked["faults"]):
        return "breaks a rule"
    unserved = f", {len(checked['bumped'])} unserved" if checked["bumped"] else ""
    bound = f" (bound {checked['lower_bound']:,.2f})" if checked["lower_bound"] else ""
    return f"{checked['lines']['mileage']:,.2f}{unserved}{bound}"


def main(program: str, runs: list[str]) -> None:
    print("| day | seconds | Runsheet | OR-Tools |\n| --- | --- | --- | --- |")
    for path, seconds in (run.rsplit(":", 1) for run in runs):
        day = json.loads(Path(path).read_text(encoding="utf-8"))
        with tempfile.TemporaryDirectory() as folder:
            ours, theirs = Path(folder, "ours.json"), Path(folder, "theirs.json")
            solve = [program, "solve", path, "-o", str(ours), "--time-limit", seconds, "--threads", "1"]
            running = subprocess.Popen(solve, stdout=subprocess.DEVNULL)
            theirs.write_text(json.dumps(day | {"plan": or_tools(Instance(day), float(seconds))}), encoding="utf-8")
            running.wait()
            print(f"| {Path(path).stem} | {seconds} | {verdict(program, ours)} | {verdict(program, theirs)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
