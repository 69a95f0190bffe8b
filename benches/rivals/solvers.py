"""The rivals, each on one thread for so many seconds of search."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

import numpy as np
from flat import FAR, Flat, Routes, Terms


def with_pyvrp(flat: Flat, limit: float) -> Routes:
    import pyvrp

    alike: dict[Terms, list[int]] = {}
    for number in range(len(flat.drivers)):
        alike.setdefault(flat.terms(number), []).append(number)
    fleet = [
        pyvrp.VehicleType(
            len(numbers), [it.seats] if flat.shared else [], it.start, it.end, it.fixed, it.opens, it.closes, it.regular,
            unit_duration_cost=it.wage, start_late=it.last_start, max_overtime=it.longest - it.regular,
            unit_overtime_cost=it.overtime_extra,
        )
        for it, numbers in alike.items()
    ]
    nodes, first = flat.nodes, flat.jobs.start
    clients = [
        pyvrp.Client(n, service_duration=nodes[n].service, tw_early=nodes[n].opens, tw_late=nodes[n].closes,
                     prize=flat.prize(nodes[n]), required=False)
        for n in flat.jobs if not flat.shared
    ]
    shipments = [
        pyvrp.Shipment(n, n + 1, nodes[n].opens, nodes[n].closes, nodes[n].service,
                       nodes[n + 1].opens, nodes[n + 1].closes, nodes[n + 1].service, [nodes[n].ride.get("load", 1)])
        for n in flat.jobs[::2] if flat.shared
    ]
    data = pyvrp.ProblemData([pyvrp.Location(0, 0) for _ in nodes], clients, [pyvrp.Depot(n) for n in range(first)],
                             fleet, [flat.cost], [flat.time], shipments=shipments)
    # Its default ceiling on penalties is below what a late minute must cost where vehicles are dear.
    most = max(100_000, max(it.fixed for it in alike) / 20, flat.prize(nodes[-1]) / 60)
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=most))
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(limit), seed=1, collect_stats=False, params=params).best
    groups = list(alike.values())
    return {
        groups[route.vehicle_type()].pop(): [
            first + (2 * it.idx + it.is_delivery() if flat.shared else it.idx) for it in route if not it.is_depot()
        ]
        for route in best.routes()
    }


def with_vroom(flat: Flat, limit: float) -> Routes:
    import vroom

    problem = vroom.Input()
    problem.set_durations_matrix("car", flat.time.astype("uint32"))
    problem.set_costs_matrix("car", (flat.cost // 60).astype("uint32"))
    for number in range(len(flat.drivers)):
        it = flat.terms(number)
        hours = vroom.TimeWindow(it.opens, min(it.closes, it.opens + it.longest))
        costs = vroom.VehicleCosts(it.fixed // 60)
        problem.add_vehicle(vroom.Vehicle(number, it.start, it.end, capacity=[it.seats], costs=costs, time_window=hours))
    nodes, top = flat.nodes, max(flat.prize(flat.nodes[n]) for n in flat.jobs)

    def step(n: int) -> dict[str, Any]:
        return {"default_service": nodes[n].service, "time_windows": [vroom.TimeWindow(nodes[n].opens, nodes[n].closes)]}

    for n in flat.jobs[::1 + flat.shared]:
        if flat.shared:
            steps = (vroom.ShipmentStep(m, m, **step(m)) for m in (n, n + 1))
            problem.add_job(vroom.Shipment(*steps, [nodes[n].ride.get("load", 1)]))
        else:
            priority = 100 * flat.prize(nodes[n]) // top
            problem.add_job(vroom.Job(n, n, priority=priority, delivery=[0], pickup=[0], **step(n)))
    table = problem.solve(5, 1, timedelta(seconds=limit)).routes
    table = table[~table["type"].isin(["start", "end"])]
    return {int(number): [int(n) for n in route["id"]] for number, route in table.groupby("vehicle_id")}


def with_ortools(flat: Flat, limit: float) -> Routes:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    fleet = [flat.terms(number) for number in range(len(flat.drivers))]
    index = pywrapcp.RoutingIndexManager(len(flat.nodes), len(fleet), [it.start for it in fleet], [it.end for it in fleet])
    model = pywrapcp.RoutingModel(index)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(flat.cost.tolist()))
    busy = flat.time + np.array([[node.service] for node in flat.nodes])
    model.AddDimension(model.RegisterTransitMatrix(busy.tolist()), FAR, FAR // 2, False, "time")
    clock = model.GetDimensionOrDie("time")
    for n in flat.jobs:
        clock.CumulVar(index.NodeToIndex(n)).SetRange(flat.nodes[n].opens, flat.nodes[n].closes)
        model.AddDisjunction([index.NodeToIndex(n)], flat.prize(flat.nodes[n]))
    for number, it in enumerate(fleet):
        model.SetFixedCostOfVehicle(it.fixed, number)
        clock.CumulVar(model.Start(number)).SetRange(it.opens, it.closes if it.last_start is None else it.last_start)
        clock.CumulVar(model.End(number)).SetMax(it.closes)
        clock.SetSpanUpperBoundForVehicle(it.longest, number)
        clock.SetSpanCostCoefficientForVehicle(it.wage, number)
        if it.overtime_extra:
            clock.SetSoftSpanUpperBoundForVehicle(pywrapcp.BoundCost(it.regular, it.overtime_extra), number)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(int(limit * 1000))
    best = model.SolveWithParameters(search)
    routes: Routes = {}
    for number in range(len(fleet) if best else 0):
        at = best.Value(model.NextVar(model.Start(number)))
        while not model.IsEnd(at):
            routes.setdefault(number, []).append(index.IndexToNode(at))
            at = best.Value(model.NextVar(at))
    return routes


RIVALS: dict[str, Callable[[Flat, float], Routes]] = {"PyVRP": with_pyvrp, "VROOM": with_vroom, "OR-Tools": with_ortools}
