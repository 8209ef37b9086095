"""A Gerber job file: what each file is for, and the stack-up."""

import json
import re
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from ..results import unreadable
from ..scenario import parse_json
from . import PORTS_KEY
from .artwork import Dielectric


class Listed(NamedTuple):
    name: str
    function: str
    polarity: str


class Job(NamedTuple):
    files: dict[str, Listed]  # by name, in lower case
    dielectrics: dict[tuple[int, int], Dielectric]  # by two copper layers, counted from 0
    coppers: int  # 0 if it does not say
    ports: str = ""


NO_JOB = Job({}, {}, 0)


def is_job(name: str, head: str) -> bool:
    is_marked = re.search(r'FileFunction,JobInfo|"(FilesAttributes|MaterialStackup)"\s*:', head)
    return bool(is_marked) or name.lower().endswith(".gbrjob")


def read_job(text: str) -> Job:
    """The standard's JSON; Fusion's, which has its own key; or the draft in Gerber's syntax."""
    if "FileFunction,JobInfo" in text[:2000]:
        stated = dict(re.findall(r"%TJ\.B_(\w{1,20}),([\d.]{1,20})\*", text))
        job = {"GeneralSpecs": {"LayerNumber": stated.get("LayerNum")}}
        job["GeneralSpecs"]["BoardThickness"] = None if "%MOIN" in text else stated.get("Thickness")
    else:
        job = parse_json(text)
    try:
        return _understood(job)
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise unreadable("it is not laid out as a Gerber job file is") from None


def _understood(job: Any) -> Job:
    specs, stack = job.get("GeneralSpecs", job.get("Overall", {})), job.get("MaterialStackup", [])
    files = [
        Listed(
            re.split(r"[/\\]", each["Path"])[-1],
            str(each.get("FileFunction", "")),
            str(each.get("FilePolarity", "")),
        )
        for each in job.get("FilesAttributes", [])
    ]
    coppers = [n for n, each in enumerate(stack[:200]) if each["Type"] == "Copper"]
    dielectrics = {
        (one, other): _between(stack[coppers[one] + 1 : coppers[other]])
        for one, other in combinations(range(len(coppers)), 2)
    }
    count = len(coppers) or int(_number(specs, "LayerNumber") or 0)
    if not coppers and count == 2:
        dielectrics = {(0, 1): Dielectric(_number(specs, "BoardThickness"))}
    ports = _ports_in(str(specs.get("Notes", "")))
    return Job({each.name.lower(): each for each in files}, dielectrics, count, ports)


def _ports_in(notes: str) -> str:
    """The list that our own export ends its notes with. People add text before it and after."""
    found = re.search(rf"{PORTS_KEY}\s*(\[\s*\{{.*)", notes, re.DOTALL)
    with suppress(ValueError, RecursionError):
        return found[1][: json.JSONDecoder().raw_decode(found[1])[1]] if found else ""
    return found[1] if found else ""  # it is damaged, which is said when it is needed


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
