"""A generated day as the nodes and tables that routing solvers take, and their routes as a plan."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

Record = dict[str, Any]
Routes = dict[int, list[int]]

MONEY = 3600  # so that an hourly rate is a whole cost for a second
FAR = 10**6  # seconds: beyond any day


@dataclass
class Node:
    """A private ride, one stop of a shared one, or a depot. A duty that ends anywhere has a depot with no place."""

    enter: str | None
    exit: str | None
    ride: Record
    stops: tuple[int, ...] = ()
    opens: int = 0
    closes: int = FAR // 2
    service: int = 0
    km: float = 0.0


class Terms(NamedTuple):
    start: int
    end: int
    seats: int
    fixed: int
    opens: int
    last_start: int | None
    closes: int
    regular: int
    longest: int
    wage: int
    overtime_extra: int


class Flat:
    def __init__(self, day: Record) -> None:
        self.day, self.drivers = day, day["drivers"]
        self.zero = min(datetime.fromisoformat(driver["start_earliest"]) for driver in self.drivers)
        self.cars = {car["id"]: car for car in day["cars"]}
        self.depots = list(dict.fromkeys(place for it in self.drivers for place in (it["base"], home(it))))
        self.shared = day["rides"][0].get("shared", False)
        groups = [(0,), (1,)] if self.shared else [(0, 1)]
        self.nodes = [Node(place, place, {}) for place in self.depots]
        self.nodes += [self.node(ride, group) for ride in day["rides"] for group in groups]
        self.jobs = range(len(self.depots), len(self.nodes))
        self.time, self.cost = self.tables()

    def since(self, text: str | None, default: int = FAR // 2) -> int:
        return default if text is None else max(int((datetime.fromisoformat(text) - self.zero).total_seconds()), 0)

    def text(self, second: int) -> str:
        return (self.zero + timedelta(seconds=second)).replace(tzinfo=ZoneInfo(self.day["timezone"])).isoformat()

    def node(self, ride: Record, group: tuple[int, ...]) -> Node:
        stops = [ride["stops"][index] for index in group]
        service = sum(round(60 * (stop.get("dwell_min", 0) + stop.get("leg_min", 0))) for stop in stops)
        opens, closes = self.since(stops[0].get("earliest"), 0), self.since(stops[0].get("latest"))
        km = sum(stop.get("leg_km", 0) for stop in stops)
        return Node(stops[0]["place"], stops[-1]["place"], ride, group, opens, closes, service, km)

    def tables(self) -> tuple[Any, Any]:
        """Seconds and costs from node to node, by the day file's default estimate."""
        (per_km,) = {car.get("cost_per_km", 0) for car in self.cars.values()}
        where = {place["id"]: (place["lat"], place["lon"]) for place in self.day["places"]} | {None: (math.nan,) * 2}
        exits = np.radians([where[node.exit] for node in self.nodes])[:, None, :]
        enters = np.radians([where[node.enter] for node in self.nodes])[None, :, :]
        half = np.sin((enters - exits) / 2) ** 2
        angle = 2 * np.arcsin(np.sqrt(half[..., 0] + np.cos(exits[..., 0]) * np.cos(enters[..., 0]) * half[..., 1]))
        km = np.nan_to_num(np.floor(angle * 6371 * 1300 + 0.5) / 1000)
        minutes = np.ceil(np.minimum(km, 3) * 3 + np.maximum(km - 3, 0) * 1.2 - 1e-6)
        time = (60 * minutes).astype(np.int64)
        cost = np.rint((km + [node.km for node in self.nodes]) * per_km * MONEY).astype(np.int64)
        np.fill_diagonal(time, 0)
        np.fill_diagonal(cost, 0)
        return time, cost

    def prize(self, node: Node) -> int:
        return round(MONEY * float(node.ride.get("bump_cost") or self.day["rules"]["bump_cost"]))

    def terms(self, number: int) -> Terms:
        driver = self.drivers[number]
        longest, wage = round(min(60 * driver.get("max_shift_min", FAR), FAR // 2)), round(driver.get("wage_per_h", 0))
        return Terms(
            self.depots.index(driver["base"]), self.depots.index(home(driver)), self.cars[driver["car"]]["seats"],
            round(driver.get("fixed_cost", 0) * MONEY), self.since(driver["start_earliest"]),
            self.since(driver["start_latest"]) if "start_latest" in driver else None,
            self.since(driver.get("end_latest")), round(min(60 * driver.get("overtime_after_min", FAR), longest)),
            longest, wage, round(driver.get("overtime_per_h", wage) - wage),
        )

    def walk(self, terms: Terms, route: list[int], leave: int) -> tuple[list[tuple[Node, int, int, int, int]], int, bool]:
        """Each visit's node, stop, arrival, start and end; the time back; and whether all were in time."""
        at, clock, visits, in_time = terms.start, leave, [], True
        for number in route:
            node, clock = self.nodes[number], clock + int(self.time[at, number])
            in_time &= clock <= node.closes
            for index in node.stops:
                stop = node.ride["stops"][index]
                arrive = clock + round(60 * stop.get("leg_min", 0))
                start = max(arrive, node.opens)
                at, clock = number, start + round(60 * stop.get("dwell_min", 0))
                visits.append((node, index, arrive, start, clock))
        return visits, clock + int(self.time[at, terms.end]), in_time

    def shift(self, number: int, route: list[int]) -> Record:
        """The route with its times, leaving as late as costs nothing."""
        driver, terms = self.drivers[number], self.terms(number)
        leave, soonest = terms.opens, self.walk(terms, route, terms.opens)[1]
        while terms.wage and self.walk(terms, route, leave + 60)[1:] == (soonest, True):
            leave += 60
        timed, back, _ = self.walk(terms, route, leave)
        visits = [
            {"ride": node.ride["id"], "stop": index} | dict(zip(("arrive", "start", "end"), map(self.text, times)))
            for node, index, *times in timed
        ]
        tour = {"car": driver["car"], "leave": self.text(leave), "back": self.text(back), "visits": visits}
        start = leave if terms.last_start is None else min(leave, terms.last_start)
        return {"driver": driver["id"], "start": self.text(start), "end": self.text(back), "tours": [tour]}

    def plan(self, routes: Routes) -> Record:
        served = {self.nodes[number].ride["id"] for route in routes.values() for number in route}
        bumped = [ride["id"] for ride in self.day["rides"] if ride["id"] not in served]
        return {"cost": 0, "shifts": [self.shift(*route) for route in routes.items()], "farmed": [], "bumped": bumped}


def home(driver: Record) -> str | None:
    return None if driver.get("ends_anywhere") else str(driver["base"])
