"""A Gerber job file: what each file is for, and the stack-up."""

from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from ..results import unreadable
from ..scenario import parse_json
from . import PORTS_KEY
from .artwork import Dielectric


class Job(NamedTuple):
    functions: dict[str, str]  # by file name, in lower case
    dielectrics: dict[tuple[int, int], Dielectric]  # by two copper layers, counted from 0
    coppers: int
    ports: str


NO_JOB = Job({}, {}, 0, "")


def read_job(text: str) -> Job:
    job = parse_json(text)
    try:
        specs, stack = job.get("GeneralSpecs", {}), job.get("MaterialStackup", [])
        functions = {
            each["Path"].replace("\\", "/").rpartition("/")[2].lower(): str(each["FileFunction"])
            for each in job.get("FilesAttributes", [])
        }
        coppers = [n for n, each in enumerate(stack[:200]) if each["Type"] == "Copper"]
        dielectrics = {
            (one, other): _between(stack[coppers[one] + 1 : coppers[other]])
            for one, other in combinations(range(len(coppers)), 2)
        }
        if not coppers and specs.get("LayerNumber") == 2:
            dielectrics, coppers = {(0, 1): Dielectric(_number(specs, "BoardThickness"))}, [0, 1]
        ports = str(specs.get("Notes", "")).partition(PORTS_KEY)[2].strip()
    except (AttributeError, KeyError, TypeError):
        raise unreadable("it is not laid out as a Gerber job file is") from None
    return Job(functions, dielectrics, len(coppers), ports)


def _between(layers: list[dict[str, Any]]) -> Dielectric:
    """Layers that differ give no one εr or loss."""
    thicknesses = [_number(each, "Thickness") for each in layers]
    total = round(sum(filter(None, thicknesses)), 4) if layers and None not in thicknesses else None
    slabs = [each for each in layers if each["Type"] == "Dielectric"]
    stated = (
        {_number(each, key) for each in slabs} for key in ("DielectricConstant", "LossTangent")
    )
    return Dielectric(total, *(each.pop() if len(each) == 1 else None for each in stated))


def _number(entry: dict[str, Any], key: str) -> float | None:
    """KiCad writes some as text."""
    with suppress(KeyError, TypeError, ValueError):
        return float(entry[key])
    return None
