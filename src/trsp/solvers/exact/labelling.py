"""The labelling algorithm: the most profitable routes of one technician, or all above a floor.

It sweeps the day in rounds, as the buckets of VRPSolver do (Pessoa et al., 2020). In each round every
node fetches the labels that can reach it then, and makes candidates of them. A candidate waits for the round
in which it is done, and is then settled unless another dominates it. Completion bounds prune all the way.
"""

from typing import NamedTuple

import numpy as np

from trsp.solvers.exact.completion import Bounds
from trsp.solvers.exact.cut_duals import CutDuals, charge, total
from trsp.solvers.exact.endings import Endings, best_ending, can_end
from trsp.solvers.exact.graph import Graph, via_depot
from trsp.solvers.exact.labels import Store, hash_of, is_dominated, move
from trsp.solvers.exact.network import Network, round_of
from trsp.solvers.exact.prospects import appraise, appraise_home, prospect_by
from trsp.solvers.exact.sweep import Sweep, narrow, rank
from trsp.solvers.exact.unreachable import Unreachable
from trsp.solvers.route import accounts, core
from trsp.solvers.route.arrays import SLACK, Floats, Ints, Record
from trsp.solvers.route.bits import has, only
from trsp.solvers.route.compiled import as_int, entry, inline_kernel
from trsp.solvers.route.reach import THROUGH


class Subproblem(NamedTuple):
    """The pricing problem at one set of duals, and its completion bounds."""

    graph: Graph
    network: Network
    profit: Floats  # [task]: its prize, less its dual
    cut_duals: CutDuals
    bounds: Bounds  # these two are for elementary labels
    unreachable: Unreachable
    endings: Endings


@entry
def sweep_day(problem: Subproblem, store: Store, sweep: Sweep, stop: Ints) -> bool:
    """Fill `store` and `sweep.finds`. Returns whether there was the room and the time."""
    graph, network, tally = problem.graph, problem.network, sweep.tally[0]
    rounds, nodes = store.batches.shape
    _leave_home(graph, network, problem.bounds, problem.cut_duals, store)
    for now in range(1, rounds):
        for node in range(nodes):
            site = graph.sites[_place(graph, node)]
            first = max(1, _due(network, site["earliest"] + site["duration"]))
            last = _due(network, min(site["latest"] + site["duration"], tally["until"])) + tally["lag"] + 1
            if not first <= now <= last:
                continue
            for arc in network.arcs[network.first_arc[node] : network.first_arc[node + 1]]:
                # Those that would have to wait for the task are all fetched in its first round.
                newest = now - arc["rounds"]
                for then in range(0 if now == first else max(0, newest), newest + 1):
                    batch = store.batches[then, arc["node"]]
                    if batch["end"] == batch["begin"]:
                        continue
                    if stop[0] or not _fetch(problem, store, sweep, arc, batch, node, now):
                        return False
        for node in range(nodes):
            if stop[0] or not _settle(problem, store, sweep, node, now):
                return False
    return True


@inline_kernel
def _place(graph: Graph, node: int) -> int:
    return node - len(graph.sites) if node >= len(graph.sites) else node


@inline_kernel
def _due(network: Network, done: float) -> int:
    """The round for a label that is done then. Round 0 is for home alone."""
    return round_of(network, done) + 1


@inline_kernel
def _leave_home(graph: Graph, network: Network, bounds: Bounds, cut_duals: CutDuals, store: Store) -> None:
    who, label, home = graph.technician[0], store.labels[0], len(graph.sites) - 1
    core.start(who, label)
    label["earned"], label["node"], label["parent"] = 0.0, home, 0
    label["assets"] = label["worth"] = -accounts.cost(who, label)
    store.memory[0, :] = 0
    store.closed[0, :] = 0
    for word in range(store.odd.shape[1]):
        store.odd[0, word] = cut_duals.counted[home, word]
    for part in range(graph.parts.shape[1]):
        store.stock[0, part] = graph.supply[0, part]
    if network.is_elementary:
        appraise_home(graph, bounds, label)
    for batch in store.batches[0]:
        batch["peak"] = -np.inf
    store.batches[0, home]["end"], store.batches[0, home]["earliest"] = 1, label["done"]


@inline_kernel
def _fetch(
    problem: Subproblem, store: Store, sweep: Sweep, arc: Record, batch: Record, node: int, now: int
) -> bool:
    """Extend the promising labels of a batch along an arc. Returns whether their candidates fit."""
    graph, network, profit, _, bounds, _, endings = problem
    who, task = graph.technician[0], _place(graph, node)
    site, floor = graph.sites[task], sweep.beams[now]["cutoff"]
    if batch["earliest"] + arc["minutes"] > site["latest"]:
        return True
    if network.is_elementary:
        needed = floor - prospect_by(graph, bounds, arc, task, batch["earliest"])
    else:
        ending = best_ending(endings, task, batch["earliest"] + arc["minutes"])
        needed = max(sweep.bar[node] - profit[task], floor - ending) + arc["cost"]
    for parent in range(batch["begin"], batch["end"]):
        label = store.labels[parent]
        if label["assets"] <= needed:
            break
        arrives = label["done"] + arc["minutes"]
        if has(store.memory, parent, task) or arrives > site["latest"]:
            continue
        if label["km"] + arc["km"] + site["km_back"] > who["max_km"] + SLACK:
            continue
        if label["worth"] - arc["cost"] + best_ending(endings, task, arrives) <= floor:
            continue
        if network.is_elementary and (
            has(store.closed, parent, task)
            or label["assets"] + prospect_by(graph, bounds, arc, task, label["done"]) <= floor
        ):
            continue
        if not _extend(problem, store, sweep, arc, parent, node, now):
            return False
    return True


@inline_kernel
def _extend(
    problem: Subproblem, store: Store, sweep: Sweep, arc: Record, parent: int, node: int, now: int
) -> bool:
    """Make a candidate for each choice of breaks and of a window that is any good."""
    graph, network, profit, cut_duals, bounds, unreachable, endings = problem
    who, tally, label = graph.technician[0], sweep.tally[0], store.labels[parent]
    phase, task = int(node >= len(graph.sites)), _place(graph, node)
    site, job, km, minutes = graph.sites[task], graph.tasks[task], arc["km"], arc["minutes"]
    first, end = 0, core.take_breaks(who, label, site["latest"], sweep.departures, 0)
    if arc["kind"] == THROUGH:
        km, minutes = site["from_depot"][0], site["from_depot"][1]
        first, end = end, via_depot(graph, as_int(arc["place"]), sweep.departures, end, sweep.spare[0])
    is_full = arc["kind"] == THROUGH or not network.can_run_out[phase]
    stock = graph.supply[phase] if is_full else store.stock[parent]
    for departure in sweep.departures[first:end]:
        for window in range(*core.open_windows(who, graph.windows[task], core.arrival(departure, minutes))):
            new = tally["free"] if tally["free"] else tally["back"] - 1
            if new <= tally["settled"]:
                return False
            child = store.labels[new]
            cost = core.visit_task(who, departure, km, minutes, job, graph.windows[task, window], child)
            starts = child["done"] - site["duration"]
            if cost == np.inf or child["done"] > tally["until"] or starts > site["latest"] + SLACK:
                continue
            # No arc leads to a special part's task before the depot stop.
            if not core.use_parts(job, graph.parts[task], True, stock, store.stock[new]):
                return True
            for_cuts = charge(cut_duals, task, store.odd[parent], store.odd[new])
            child["earned"] = label["earned"] + profit[task] - for_cuts
            child["assets"] = child["worth"] = child["earned"] - cost
            child["node"], child["parent"], child["bound"] = node, parent, np.inf
            for word in range(store.memory.shape[1]):
                kept = store.memory[parent, word] & network.remembers[task, word]
                store.memory[new, word] = kept | only(task, word)
            due = max(now, _due(network, child["done"]))
            if network.is_elementary:
                appraise(graph, bounds, unreachable, store, new, task, sweep.beams[due]["cutoff"])
            if child["bound"] <= sweep.beams[due]["cutoff"] or child["worth"] <= sweep.bar[node]:
                continue
            needed = tally["floor"] + cost - label["earned"]
            if not can_end(graph, cut_duals, endings, store, new, task, needed):
                continue
            if not is_dominated(who, network, cut_duals, store, new, now - 1, 1):
                _enlist(network, store, sweep, new, due, now)
    return True


@inline_kernel
def _enlist(network: Network, store: Store, sweep: Sweep, new: int, due: int, now: int) -> None:
    """Let a candidate wait for its round."""
    tally, child = sweep.tally[0], store.labels[new]
    if tally["free"]:
        tally["free"] = child["chain"]
    else:
        tally["back"] = new
    batch = store.batches[due, child["node"]]
    child["chain"], batch["waiting"] = batch["waiting"], new
    if network.is_elementary:
        narrow(sweep, due, child["bound"])
    elif tally["width"] == 1 and due <= now + 1:
        sweep.bar[child["node"]] = child["worth"]


@inline_kernel
def _settle(problem: Subproblem, store: Store, sweep: Sweep, node: int, now: int) -> bool:
    """Make the node's batch of this round. Returns whether it fits."""
    graph, network, cut_duals = problem.graph, problem.network, problem.cut_duals
    tally, batch, before = sweep.tally[0], store.batches[now, node], store.batches[now - 1, node]
    batch["previous"] = now - 1 if before["end"] > before["begin"] else before["previous"]
    batch["begin"] = batch["end"] = tally["settled"]
    batch["earliest"], batch["peak"] = np.inf, before["peak"]
    count, candidate = 0, as_int(batch["waiting"])
    while candidate:
        label, ranked = store.labels[candidate], sweep.ranked[count]
        ranked["assets"], ranked["label"] = label["assets"], candidate
        count += label["bound"] > sweep.beams[now]["cutoff"]
        following, label["chain"], tally["free"] = as_int(label["chain"]), tally["free"], candidate
        candidate = following
    rank(sweep.ranked[:count])
    unseen = 1 if network.is_elementary else max(1, before["begin"])  # Most candidates have met all before.
    for ranked in sweep.ranked[:count]:
        new, candidate = tally["settled"], ranked["label"]
        if new - batch["begin"] == tally["width"]:
            tally["dropped"] = max(tally["dropped"], store.labels[candidate]["bound"])
            continue
        if is_dominated(graph.technician[0], network, cut_duals, store, candidate, now, unseen):
            continue
        if new == tally["back"]:
            return False
        move(store, candidate, new)
        label = store.labels[new]
        batch["end"] = tally["settled"] = new + 1
        batch["earliest"] = min(batch["earliest"], label["done"])
        batch["peak"] = max(batch["peak"], label["worth"])
        tally["lag"] = max(tally["lag"], now - _due(network, label["done"]))
        if network.is_elementary:
            slot = hash_of(store, new)
            label["chain"], store.alike[slot] = store.alike[slot], new
        elif network.only_time:
            _raise_bar(network, cut_duals, store, sweep, new, _place(graph, node))
        if not _go_home(graph, sweep, label, new):
            return False
    return True


@inline_kernel
def _raise_bar(
    network: Network, cut_duals: CutDuals, store: Store, sweep: Sweep, index: int, task: int
) -> None:
    """A label that remembers only its own task dominates all that come later and are worth less."""
    label = store.labels[index]
    worth, then = label["worth"], round_of(network, label["done"])
    for word in range(store.memory.shape[1]):
        if store.memory[index, word] & network.still_open[then, word] & ~only(task, word):
            return
    for word in range(store.odd.shape[1]):
        worth -= total(cut_duals, word, store.odd[index, word])
    sweep.bar[label["node"]] = max(sweep.bar[label["node"]], worth)


@inline_kernel
def _go_home(graph: Graph, sweep: Sweep, label: Record, index: int) -> bool:
    """End a route here, and enter it among the finds if it is good enough. Returns whether it fits."""
    who, tally, profit = graph.technician[0], sweep.tally[0], -np.inf
    leg = graph.legs[2 * label["refilled"], _place(graph, as_int(label["node"])), -1]
    slot, to_beat = tally["listed"], tally["floor"]
    if not tally["is_listing"]:  # A node's labels take turns at its few slots.
        slot = (label["node"] + len(sweep.bar) * index) % len(sweep.finds)
        to_beat = sweep.finds[slot]["profit"]
    if leg["usable"] and label["worth"] - accounts.least_cost(who, leg["km"], leg["minutes"], 0) > to_beat:
        for way in range(core.take_breaks(who, label, graph.sites[-1]["latest"], sweep.departures, 0)):
            cost = core.close(who, sweep.departures[way], leg["km"], leg["minutes"], sweep.spare[0])
            profit = max(profit, label["earned"] - cost)
    if profit > to_beat:
        if slot == len(sweep.finds):
            return False
        sweep.finds[slot]["profit"], sweep.finds[slot]["label"] = profit, index
        tally["listed"] += 1
    return True
