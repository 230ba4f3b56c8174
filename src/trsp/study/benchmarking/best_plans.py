"""The best plan and the best bound of each instance of trsp-hard-1: `best.jsonl`, one instance a line."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from filelock import FileLock
from pydantic import ValidationError

from trsp.errors import InputError
from trsp.formats import disk
from trsp.formats.files import read
from trsp.formats.json_files import instance_hash
from trsp.problem.fields import Record, Text
from trsp.problem.plan import OPTIMALITY_TOLERANCE, Plan, orders_in
from trsp.study.benchmarking.capacity_bound import capacity_bound
from trsp.study.design import hard_set
from trsp.study.running.answers import judged
from trsp.study.store.replacing import make_folder, replace_text

STORED_UP_TO = 100
"""Instances of more tasks have no file: they are generated, and known by their hash."""


class Best(Record):
    format: Literal["trsp-best/1"] = "trsp-best/1"
    instance: str
    instance_hash: str
    objective: float
    bound: float
    bound_by: Literal["capacity", "branch-and-price"]
    proved: bool
    found_by: Text
    orders: dict[str, list[str]]


def path_in(results: Path) -> Path:
    return results / hard_set.NAME / "best.jsonl"


def read_best(results: Path) -> dict[str, Best]:
    path, best = path_in(results), {}
    for number, line in enumerate(disk.read_bytes(path).splitlines() if path.exists() else (), 1):
        try:
            record = Best.model_validate_json(line)
        except ValidationError as error:
            first = error.errors()[0]
            cause = ": ".join([*map(str, first["loc"]), first["msg"]])
            raise InputError(f"{path}, line {number}: not a trsp-best/1 ({cause})") from None
        if record.instance in best or record.instance not in hard_set.MEMBERS:
            raise InputError(f"{path}, line {number}: {record.instance!r} is repeated, or not in the set")
        best[record.instance] = record
    return best


def enter(
    results: Path, name: str, plan: Plan, found_by: str, proven_bound: float | None = None
) -> tuple[Best | None, Best]:
    """Keep `plan` if it is valid and better. Returns the instance's record before and after.

    The plan's own bound is ignored, since nothing can check it. `proven_bound` is for our branch-and-price.
    """
    instance, orders = hard_set.MEMBERS[name].instance(), orders_in(plan.routes)
    judged(instance, plan)
    objective = round(judged(instance, orders).objective or 0, 4)
    path = path_in(results)
    make_folder(path.parent)
    with disk.explained(path, "write"), FileLock(path.with_name(".lock")):
        best = read_best(results)
        old = best.get(name)
        if old and old.instance_hash != instance_hash(instance):
            raise InputError(f"{path}: its {name} is another instance than the generator now gives")
        capacity = capacity_bound(instance)
        plan_fields = {"objective": objective, "found_by": found_by, "orders": orders}
        new = old or Best(
            instance=name,
            instance_hash=instance_hash(instance),
            bound=capacity,
            bound_by="capacity",
            proved=False,
            **plan_fields,
        )
        if objective > new.objective:
            new = new.replace(**plan_fields)
        if capacity < new.bound - OPTIMALITY_TOLERANCE:
            new = new.replace(bound=capacity, bound_by="capacity")
        if proven_bound is not None and round(proven_bound, 4) < new.bound:
            new = new.replace(bound=round(proven_bound, 4), bound_by="branch-and-price")
        if new.objective > new.bound + OPTIMALITY_TOLERANCE:
            raise InputError(
                f"{name}: a valid plan beats the bound {new.bound}, which is wrong; please report it"
            )
        best[name] = new = new.replace(proved=_is_closed(new))
        replace_text(
            path, "".join(best[each].model_dump_json() + "\n" for each in hard_set.MEMBERS if each in best)
        )
    return old, new


def _is_closed(best: Best) -> bool:
    return best.bound - best.objective <= OPTIMALITY_TOLERANCE


def faults_of_set(results: Path) -> Iterator[str]:
    """What the generator and the checker have against the stored set."""
    best = read_best(results)
    for name in hard_set.MEMBERS:
        faults = faults_of_best(best[name], results) if name in best else ["it has no best plan"]
        yield from (f"{hard_set.NAME}/{name}: {fault}" for fault in faults)


def faults_of_best(best: Best, results: Path) -> Iterator[str]:
    """A bound from branch-and-price takes a solve to confirm, so it is only held against the plan."""
    instance = hard_set.MEMBERS[best.instance].instance()
    if instance_hash(instance) != best.instance_hash:
        yield "the generator now gives another instance"
        return
    try:
        file = results / hard_set.NAME / "instances" / f"{best.instance}.json"
        if len(instance.tasks) <= STORED_UP_TO and instance_hash(read(file)) != best.instance_hash:
            yield f"{file} is another instance"
        objective = judged(instance, best.orders).objective or 0
    except InputError as error:
        yield from error.problems
        return
    if abs(objective - best.objective) > 1e-3:
        yield f"its plan is worth {objective:.4f}, not {best.objective}"
    if objective > best.bound + OPTIMALITY_TOLERANCE:
        yield f"its plan beats its bound of {best.bound}"
    if best.proved != _is_closed(best):
        yield f"proved is {best.proved}, but the bound lies {best.bound - best.objective:.2f} above the plan"
    if best.bound_by == "capacity" and (bound := capacity_bound(instance)) > best.bound + 0.015:
        yield f"its capacity bound is {bound}, not {best.bound}"
