"""Adding tasks to a plan, one by one, each where it is cheapest."""

import numpy as np

from trsp.solvers.compiled import inline_kernel, kernel
from trsp.solvers.day import Day, Ints, Record
from trsp.solvers.heuristic.fleet import NOBODY, Fleet, read_order, set_route
from trsp.solvers.heuristic.neighbours import Neighbours
from trsp.solvers.heuristic.offers import DEPOT_THEN_TASK, KEEP_DEPOT, scan_route
from trsp.solvers.heuristic.workspace import SHORTLIST, IndexSet, Workspace, clear, count, include
from trsp.solvers.schedule import cheapest_schedule

_NEIGHBOURS_ASKED = 25


@kernel
def insert_each(day: Day, near: Neighbours, fleet: Fleet, tasks: Ints, work: Workspace) -> None:
    """Insert those of `tasks` that are unserved and pay for themselves, as `work.style` says."""
    style = work.style[0]
    for task in tasks:
        if fleet.places[task]["route"] != NOBODY:
            continue
        routes = work.nearby
        if not style["routes_given"]:
            # A task that was unserved already can only fit a route that has changed since.
            routes = _gather_routes(near, fleet, task, work) if work.was_served[task] else work.changed
        style["useful"], style["worth"] = (
            np.inf,
            style["credit"] * day.tasks[task]["prize"] + style["subsidy"],
        )
        for offer in work.offers:
            offer["estimate"] = np.inf
        for index in range(count(routes)):
            if day.qualified[routes.members[index], task]:
                scan_route(day, near, fleet, routes.members[index], task, work)
        if work.offers[0]["estimate"] < np.inf:
            if style["careful"]:
                _take_best_scheduled(day, fleet, task, work)
            else:
                _take_best_estimate(day, fleet, task, work)


@inline_kernel
def _gather_routes(near: Neighbours, fleet: Fleet, task: int, work: Workspace) -> IndexSet:
    """The routes that start or pass near `task`, and those that this move has changed."""
    nearby = work.nearby
    clear(nearby)
    for technician in near.technicians[task]:
        if technician != NOBODY:
            include(nearby, technician)
    if len(fleet.routes) > near.technicians.shape[1]:
        for neighbour in near.tasks[task, :_NEIGHBOURS_ASKED]:
            if fleet.places[neighbour]["route"] != NOBODY:
                include(nearby, fleet.places[neighbour]["route"])
        for index in range(count(work.changed)):
            include(nearby, work.changed.members[index])
    return nearby


@inline_kernel
def _take_best_estimate(day: Day, fleet: Fleet, task: int, work: Workspace) -> None:
    """The route's cost then leaves out its breaks, until the move is settled."""
    offer, order = work.offers[0], work.order
    technician, length = offer["technician"], _order_with(day, fleet, offer, task, order)
    depot_at = length
    for position in range(length):
        if offer["way"] == KEEP_DEPOT:
            if order[position] == fleet.routes[technician]["depot_before"]:
                depot_at = position
        elif order[position] == task:
            depot_at = position if offer["way"] == DEPOT_THEN_TASK else position + 1
    set_route(day, fleet, technician, order, length, depot_at)
    include(work.changed, technician)


@kernel
def _take_best_scheduled(day: Day, fleet: Fleet, task: int, work: Workspace) -> None:
    """Schedule the shortlist in full, with the depot stop and the breaks placed afresh."""
    offers, order = work.offers, work.order
    best, best_price, best_cost, best_depot_at = NOBODY, np.inf, 0.0, 0
    for rank in range(SHORTLIST):
        offer = offers[rank]
        if offer["estimate"] >= best_price:
            break
        technician, length = offer["technician"], _order_with(day, fleet, offer, task, order)
        before = fleet.routes[technician]["cost"]
        ceiling = before + min(work.style[0]["worth"], best_price - offer["surcharge"])
        cost, depot_at = cheapest_schedule(day, technician, order, length, ceiling, work.scratch)
        if cost < np.inf:
            best, best_price, best_cost, best_depot_at = (
                rank,
                cost - before + offer["surcharge"],
                cost,
                depot_at,
            )
    if best != NOBODY:
        technician, length = offers[best]["technician"], _order_with(day, fleet, offers[best], task, order)
        set_route(day, fleet, technician, order, length, best_depot_at)
        fleet.routes[technician]["cost"] = best_cost
        include(work.changed, technician)


@inline_kernel
def _order_with(day: Day, fleet: Fleet, offer: Record, task: int, order: Ints) -> int:
    length = position = read_order(day, fleet, offer["technician"], order)
    while position and order[position - 1] != offer["before"]:
        order[position] = order[position - 1]
        position -= 1
    order[position] = task
    return length + 1
