"""Cost against time for Runsheet and three open solvers, each on one thread: prints a table and draws a plot."""

import argparse
import json
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from flat import Flat
from solvers import RIVALS

# VROOM cannot limit or pay for a shift's length, and shared loads are not set up for OR-Tools.
DAYS = {
    ("plain", 700): ["PyVRP", "OR-Tools"],
    ("depots", 500): ["PyVRP", "VROOM", "OR-Tools"],
    ("drayage", 300): ["PyVRP", "VROOM", "OR-Tools"],
    ("parcels", 200): ["PyVRP", "VROOM"],
}
RIVAL_SECONDS = (2.0, 10.0, 60.0)
OWN_SECONDS = (0.2, 2.0, 10.0)
STYLES = {"Runsheet": ("#2459d6", "o"), "PyVRP": ("#d1751b", "s"), "VROOM": ("#2c8a57", "^"), "OR-Tools": ("#8a4fb0", "D")}


class Run(NamedTuple):
    program: str
    day: Path
    solver: str
    limit: float


class Result(NamedTuple):
    run: Run
    seconds: float
    cost: float | None
    """None without a plan that keeps the rules."""

    def shown_seconds(self) -> float:
        """The limit, unless the run missed it by more than a quarter."""
        return self.seconds if abs(self.seconds / self.run.limit - 1) > 0.25 else self.run.limit


def measure(run: Run) -> Result:
    """Runsheet is timed from its start to its file. A rival is timed without the making of its tables."""
    out = run.day.with_name(f"{run.day.stem} {run.solver} {run.limit}.json")
    if run.solver == "Runsheet":
        began = time.monotonic()
        options = ["--time-limit", str(run.limit), "--threads", "1"]
        subprocess.run([run.program, "solve", str(run.day), "-o", str(out), *options], check=True, capture_output=True)
        seconds = time.monotonic() - began
    else:
        flat = Flat(json.loads(run.day.read_text(encoding="utf-8")))
        began = time.monotonic()
        routes = RIVALS[run.solver](flat, run.limit)
        seconds = time.monotonic() - began
        out.write_text(json.dumps(flat.day | {"plan": flat.plan(routes)}), encoding="utf-8")
    checked = json.loads(subprocess.run([run.program, "check", str(out), "--json"], capture_output=True).stdout)
    legal = checked["served"] > 0 and all(fault["rule"] == "cost" for fault in checked["faults"])
    return Result(run, seconds, checked["cost"] if legal else None)


def excess(result: Result, results: list[Result]) -> float | None:
    """Percent above the cheapest plan that anyone found for the day."""
    best = min(it.cost for it in results if it.run.day == result.run.day and it.cost is not None)
    return None if result.cost is None else 100 * (result.cost / best - 1)


def table(results: list[Result]) -> str:
    limits = sorted({it.run.limit for it in results})
    lines = ["| day | solver | " + " | ".join(f"{limit:g} s" for limit in limits) + " |", "| --- " * (2 + len(limits)) + "|"]
    for day, solver in dict.fromkeys((it.run.day, it.run.solver) for it in results):
        cells = dict.fromkeys(limits, "")
        for result in (it for it in results if (it.run.day, it.run.solver) == (day, solver)):
            above, off_time = excess(result, results), result.shown_seconds() != result.run.limit
            cells[result.run.limit] = "no plan" if above is None else f"+{above:.2f}%"
            cells[result.run.limit] += f" ({result.seconds:.1f} s)" if off_time else ""
        lines.append(f"| {day.stem} | {solver} | " + " | ".join(cells.values()) + " |")
    return "\n".join(lines)


def plot(results: list[Result], path: Path) -> None:
    from matplotlib.figure import Figure

    days = list(dict.fromkeys(it.run.day for it in results))
    figure = Figure(figsize=(3 * len(days), 3.4), layout="constrained")
    lines = {}
    for axes, day in zip(figure.subplots(1, len(days)), days):
        for solver, (colour, marker) in STYLES.items():
            own = [it for it in results if (it.run.day, it.run.solver) == (day, solver) and it.cost is not None]
            if own:
                points = [it.shown_seconds() for it in own], [excess(it, results) for it in own]
                (lines[solver],) = axes.plot(*points, color=colour, marker=marker, clip_on=False, in_layout=False)
        axes.set(title=day.stem, xscale="log", xlabel="seconds, on one thread", xlim=(0.1, 100))
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
    figure.supylabel("cost above the best plan, %", fontsize="medium")
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines), frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the runsheet program")
    parser.add_argument("plot", type=Path, help="the picture to write")
    parser.add_argument("--seed", type=int, default=1, help="of the days")
    parser.add_argument("--jobs", type=int, default=2, help="runs at once: no more than there are cores")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every time limit")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(args.jobs, max_tasks_per_child=1) as pool:
        runs = []
        for (kind, rides), rivals in DAYS.items():
            day = Path(folder) / f"{kind}-{rides}.json"
            options = ["--rides", str(rides), "--seed", str(args.seed), "-o", str(day)]
            subprocess.run([args.program, "generate", kind, *options], check=True, capture_output=True)
            runs += [Run(args.program, day, "Runsheet", args.scale * limit) for limit in OWN_SECONDS]
            runs += [Run(args.program, day, rival, args.scale * limit) for rival in rivals for limit in RIVAL_SECONDS]
        results = list(pool.map(measure, runs))
    print(table(results))
    plot(results, args.plot)


if __name__ == "__main__":
    main()
