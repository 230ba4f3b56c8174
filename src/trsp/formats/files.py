"""Reading and writing, in the format that the path names."""

from pathlib import Path

from trsp.formats import disk
from trsp.formats.json_files import from_json, to_json
from trsp.problem.instance import Instance
from trsp.problem.plan import Plan


def read(source: str | Path) -> Instance:
    return from_json(Instance, disk.decode(disk.read_bytes(Path(source)), str(source)), str(source))


def read_plan(source: str | Path) -> Plan:
    return from_json(Plan, disk.decode(disk.read_bytes(Path(source)), str(source)), str(source))


def write(value: Instance | Plan, path: str | Path, instance: Instance | None = None) -> None:
    disk.write_bytes({Path(path): to_json(value).encode()})
