"""Instances and plans as JSON."""

import hashlib
import json
from pathlib import Path

from trsp.problem.instance import Instance
from trsp.problem.plan import Plan


def instance_hash(instance: Instance) -> str:
    """A fingerprint of the day. Stored results refer to it, so it must never change for a given day.

    Empty optional fields are left out, so that a field added later leaves old hashes as they are.
    """
    content = instance.model_dump(mode="json", exclude_defaults=True, exclude={"name"})
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def read(path: str | Path) -> Instance:
    return Instance.model_validate_json(Path(path).read_bytes())


def read_plan(path: str | Path) -> Plan:
    return Plan.model_validate_json(Path(path).read_bytes())


def to_json(value: Instance | Plan) -> str:
    return value.model_dump_json(indent=1) + "\n"
