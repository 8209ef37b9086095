"""Files that were dropped together, a zip, or FEKO's configurations become an imported array."""

from dataclasses import replace
from typing import Any

import numpy as np

from core import InputError
from core.checks import one_of
from core.measured.array import ArrayFiles, ImportedArray
from core.measured.phase_origin import ORIGINS
from core.scenario.pulses import ChannelPulse
from core.units import GHZ
from formats.readers.archive import is_zip
from formats.readers.array import array_of, read_bundle
from formats.readers.feko import has_configurations
from formats.readers.results import MissingError
from views.subjects.imported import opening_view
from views.typed import spell_points, typed_points

from .messages import File, ImportedSummary
from .questions import answers_from, contents_of, members_of

_USES = ("one array", "separate overlays")


class SeparateFilesError(Exception):
    """The files that came together are no array, and are to be opened one by one."""


def may_be_array(file: File) -> bool:
    if "together" in file:
        return True
    data = contents_of(file)
    return is_zip(data) or (file["answers"].get("use") != _USES[1] and has_configurations(data))


def read_array(file: File) -> tuple[ArrayFiles, tuple[str, ...]]:
    """Reads an array's files. It asks for what is missing, so the page never shows half of one."""
    given, named = file["answers"], members_of(file)
    bundle = read_bundle(named, answers_from(given))
    if not any(is_zip(data) for _, data in named):
        if "together" in file and (bundle.far_fields < 2 or given.get("use") == _USES[1]):
            raise SeparateFilesError
        if bundle.far_fields > 1 and not bundle.positions and "use" not in given:
            question = f"are these {bundle.far_fields} far fields the ports of one array?"
            raise MissingError(question, "use", _USES)
    typed = typed_points(str(given["positions"])) if "positions" in given else []
    files, notes = array_of(bundle, tuple(map(tuple, typed)))
    try:
        array = ImportedArray.of(files, (), origin_given(file))
    except InputError as error:
        if error.field == "phase_origin":
            raise MissingError(str(error), error.field, ORIGINS) from None
        order = ", ".join(files.patterns.names)
        how = f"type x, y, z in mm, one line for each of {order}"
        raise MissingError(f"{error}; {how}", "positions") from None
    return replace(files, positions_mm=array.positions_mm), notes


def origin_given(file: File) -> str | None:
    answer = file["answers"].get("phase_origin")
    return None if answer is None else one_of(ORIGINS)("phase_origin", answer)


def summary_of(files: ArrayFiles) -> ImportedSummary:
    low, high = (files.patterns.frequencies[[0, -1]] / GHZ).tolist()
    return {"ports": len(files.patterns.names), "low_ghz": low, "high_ghz": high}


def opening_values(files: ArrayFiles, origin: str | None) -> dict[str, Any]:
    array = ImportedArray.of(files, (), origin)
    view = opening_view(array)
    centre = ChannelPulse(int(view["ranging-channel"])).centre
    return view | {
        **{"tour": "", "fed": "1", "array-fed": "1", "array-origin": origin or "auto"},
        "array-positions": spell_points(array.positions_mm),
        "frequency": float(np.clip(round(array.tuned_to(centre / GHZ).frequency_ghz, 9), 0.5, 18)),
        **{"pulse-kind": "hrp", "hrp-channel": view["ranging-channel"]},
    }
