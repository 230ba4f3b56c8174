"""Which optional rules a day uses. Any field that the paper lacks is one, so none is forgotten."""

from trsp.problem.fields import Record
from trsp.problem.instance import Instance, Technician

_PLACE = "id x y lat lon location extra "
_PAPERS_FIELDS = {
    "day": "format name speed weights breaks depots technicians tasks travel",
    "weights": "gain distance overtime missed_break",
    "break": "id window duration",
    "depot": _PLACE + "duration",
    "technician": _PLACE + "shift depot skills stock capacity max_distance max_overtime breaks",
    "task": _PLACE + "gain duration windows skills technicians parts special_part",
}
OPTIONAL_RULES = {
    "task.required": (10, "required tasks"),
    "break.required": (11, "required breaks"),
    "break.anywhere": (11, "breaks anywhere"),
    "technician.end": (12, "a technician's end place"),
    "technician.fixed_cost": (12, "a technician's fixed_cost"),
    "technician.pace": (12, "a technician's pace"),
    "weights.working_time": (13, "a weight on working time"),
    "technician.max_working_time": (13, "a technician's max_working_time"),
    "technician.max_tasks": (14, "a technician's max_tasks"),
}
"""The number of each, and how messages name it."""

# These are spelled out, so that a new rule is unknown to a method until it says otherwise.
RULES_10_TO_12 = frozenset(
    {"task.required", "break.required", "break.anywhere"}
    | {"technician.end", "technician.fixed_cost", "technician.pace"}
)
RULES_10_TO_14 = RULES_10_TO_12 | {
    "weights.working_time",
    "technician.max_working_time",
    "technician.max_tasks",
}


def in_words(rules: frozenset[str]) -> str:
    names = {key: f"{words} (rule {number})" for key, (number, words) in OPTIONAL_RULES.items()}
    return ", ".join(names.get(rule, rule) for rule in sorted(rules))


def is_timed(instance: Instance, technician: Technician) -> bool:
    """Whether it matters when they leave, because their working time is priced or capped (rule 13)."""
    return instance.weights.working_time > 0 or technician.max_working_time is not None


def optional_rules(instance: Instance) -> frozenset[str]:
    """The fields, such as "task.required", that are not the paper's and are somewhere off their default."""
    records: dict[str, tuple[Record, ...]] = {
        "day": (instance,),
        "weights": (instance.weights,),
        "break": tuple(rest for each in instance.technicians for rest in instance.breaks_of(each)),
        "depot": instance.depots,
        "technician": instance.technicians,
        "task": instance.tasks,
    }
    return frozenset(
        f"{kind}.{name}"
        for kind, papers in _PAPERS_FIELDS.items()
        for model in {type(record) for record in records[kind]}
        for name in model.model_fields.keys() - papers.split()
        for default in [model.model_fields[name].get_default(call_default_factory=True)]
        if any(getattr(record, name) != default for record in records[kind])
    )
