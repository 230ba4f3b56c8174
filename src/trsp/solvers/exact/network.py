"""A pricing graph as the labelling algorithm reads it, forwards or reversed.

A label may not serve a task that it remembers. With a limited memory its routes are the *ng-routes* of
Baldacci, Mingozzi and Roberti (2011), which include every elementary route. With full memory they are those.
"""

import math
from typing import NamedTuple

import numpy as np

from trsp.solvers.exact.graph import LEG, Graph, least_worked
from trsp.solvers.route import accounts
from trsp.solvers.route.arrays import NO_DEPOT, SLACK, Flags, Floats, Ints, Records
from trsp.solvers.route.bits import Bits, packed
from trsp.solvers.route.compiled import entry, inline_kernel
from trsp.solvers.route.reach import AFTER, BEFORE
from trsp.solvers.route.resources import RESOURCES

_ROUNDS, _ELEMENTARY_ROUNDS = 128, 32
ARC = np.dtype(
    [
        ("node", "i4"),  # of its origin
        ("place", "i4"),
        ("kind", "i4"),
        ("rounds", "i4"),  # from the end of one task to the end of the next, rounded down; 1 at least
        ("cost", "f8"),  # the least that it adds, with its task
        ("km", "f8"),
        ("minutes", "f8"),
    ]
)


class Network(NamedTuple):
    """A node is a place in a phase: those of phase 0 come first. A round is a stretch of the day."""

    arcs: Records  # ARC: the usable legs to tasks, by the node that they lead to
    first_arc: Ints  # [node]
    remembers: Bits  # [task]: the tasks that a route does not forget there
    still_open: Bits  # [round]: the tasks that can start then or later
    can_run_out: Flags  # [phase]: where the stock cannot, it is not counted down, and hinders no dominance
    dawn: float
    round_minutes: float
    most_lag: int  # by how many rounds the arcs that are shorter than one can delay a label
    is_elementary: bool
    only_time: bool  # of two labels that remember alike, one that is no later and worth no less dominates


def make_network(graph: Graph, remembers: Flags | None) -> Network:
    """With no `remembers`, a route forgets nothing."""
    who, places, sites = graph.technician[0], len(graph.sites), graph.sites
    dawn, is_elementary = float(who["shift_start"]), remembers is None
    day_minutes = max(sites["latest"][-1] - dawn, 1.0)
    round_minutes = 2.0 ** math.ceil(
        math.log2(day_minutes / (_ELEMENTARY_ROUNDS if is_elementary else _ROUNDS))
    )
    times = dawn + round_minutes * np.arange(day_minutes // round_minutes + 1)

    kind, origin, task = np.nonzero(graph.legs["usable"][:, :, :-1])
    arcs = np.empty(len(kind), ARC)
    arcs["node"], arcs["place"], arcs["kind"] = origin + places * (kind == AFTER), origin, kind
    arcs["km"], arcs["minutes"] = (graph.legs[name][kind, origin, task] for name in ("km", "minutes"))
    span = arcs["minutes"] + sites["duration"][task]
    arcs["rounds"] = (span // round_minutes).clip(1, len(times))
    worked = graph.legs["worked"][kind, origin, task] + sites["duration"][task]
    arcs["cost"] = accounts.least_cost(who, arcs["km"], worked, 1)
    # A task that takes next to no time is never forgotten, or a route could go round for ever.
    is_brief = np.bincount(task[span < round_minutes], minlength=places - 1) > 0
    node = task + places * (kind != BEFORE)
    ranked, nodes = np.argsort(node, kind="stable"), places * (1 + (who["depot"] != NO_DEPOT))
    can_run_out = _can_run_out(graph)
    are_in_worth = all(
        each.is_linear and not each.is_limited(who) for each in RESOURCES if each.is_in_play(who)
    )
    return Network(
        arcs=arcs[ranked],
        first_arc=np.searchsorted(node[ranked], np.arange(nodes + 1)),
        remembers=packed(np.ones((places - 1,) * 2, bool) if remembers is None else remembers | is_brief),
        still_open=packed(sites["latest"][:-1] >= times[:, None]),
        can_run_out=can_run_out,
        dawn=dawn,
        round_minutes=round_minutes,
        most_lag=int(is_brief.sum()),
        is_elementary=is_elementary,
        only_time=are_in_worth and not (is_brief.any() or can_run_out.any() or who["breaks"]),
    )


def sparse(network: Network, profit: Floats, most: int) -> Network:
    """For heuristic pricing: of each kind of arc into a node, the `most` promising and that from home."""
    first_arc = np.zeros_like(network.first_arc)
    kept = network._replace(arcs=np.empty(2 * len(first_arc) * (most + 2), ARC), first_arc=first_arc)
    _keep_best_arcs(network, np.append(profit, np.inf), most + 1, kept)
    return kept._replace(arcs=kept.arcs[: first_arc[-1]])


@entry
def _keep_best_arcs(network: Network, profit: Floats, most: int, kept: Network) -> None:
    """An insertion sort for each kind of arc, whose arcs lie together. It drops those past `most`."""
    arcs, end = kept.arcs, 0
    for node in range(len(network.first_arc) - 1):
        begin, kind = end, -1
        for arc in network.arcs[network.first_arc[node] : network.first_arc[node + 1]]:
            if arc["kind"] != kind:
                begin, kind = end, arc["kind"]
            gap, loss = end, arc["cost"] - profit[arc["place"]]
            while gap > begin and arcs[gap - 1]["cost"] - profit[arcs[gap - 1]["place"]] > loss:
                arcs[gap], gap = arcs[gap - 1], gap - 1
            arcs[gap], end = arc, min(end + 1, begin + most)
        kept.first_arc[node + 1] = end


@inline_kernel
def round_of(network: Network, time: float) -> int:
    return int(min((time - network.dawn) / network.round_minutes, len(network.still_open) - 1))


def _can_run_out(graph: Graph) -> Flags:
    usable = np.array(graph.legs["usable"][:, :, :-1].any(axis=1))
    served = np.array([usable[BEFORE], usable[BEFORE + 1 :].any(axis=0)])
    return np.array((served @ graph.parts > graph.supply).any(axis=1))


def without_parts(graph: Graph) -> Graph:
    return graph._replace(parts=graph.parts[:, :0].copy(), supply=graph.supply[:, :0].copy())


def reverse(graph: Graph) -> Graph:
    """The day run backwards, without its breaks, its depot and the resources that are not reversible.

    The end of any route, read backwards, is the beginning of a route here that costs no more.
    """
    who, sites = graph.technician.copy(), graph.sites.copy()
    dawn, dusk = who[0]["shift_start"], graph.sites[-1]["latest"]
    for resource in RESOURCES:
        if not resource.is_reversible:
            who[f"{resource.name}_cost"], who[f"max_{resource.name}"] = 0.0, np.inf
    who["breaks"], who["depot"], who["latest_home"] = 0, NO_DEPOT, dusk + SLACK
    last_start = dawn + dusk - sites["duration"]
    sites["latest"] = last_start - graph.sites["earliest"] + SLACK
    sites["earliest"] = np.maximum(dawn, last_start - graph.sites["latest"])
    sites["km_back"] = 0.0
    windows = np.minimum(graph.windows + np.array([0.0, SLACK]), graph.sites["latest"][:-1, None, None])

    usable, legs = graph.legs["usable"], np.zeros(graph.legs.shape, LEG)
    legs["usable"][BEFORE] = usable.any(axis=0).T
    for name in ("km", "minutes"):
        legs[name][BEFORE] = np.where(usable, graph.legs[name], np.inf).min(axis=0).T
    legs["worked"] = least_worked(sites, legs)
    source = graph if graph.technician[0]["depot"] == NO_DEPOT else without_parts(graph)
    windows = np.ascontiguousarray(last_start[:-1, None, None] - windows[:, ::-1, ::-1])
    return source._replace(technician=who, sites=sites, legs=legs, windows=windows)
