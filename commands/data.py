"""The commands that print data. Each one's docstring is its help."""

import math
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

import core
from core.array.near_field import check_point_count
from core.errors import invalid
from core.measured.array import ImportedArray
from core.pulses.measures import polarisation_warnings, pulse_warnings
from core.pulses.radiated import polarisation_index, polarised_pulses
from core.reviews.spacing import LIMIT_RANGES, RANGING_MEASURES, termination_warnings
from core.scenario.checks import number, whole
from core.scenario.pulses import HRP_CHANNELS
from core.scenario.scenario import check_frequency, frequencies_for
from core.units import GHZ, MM, Array
from formats.readers import read_file
from formats.readers.results import KINDS, Answers, ColumnsError, MissingError
from formats.readers.scenario import read_scenario, read_scenario_file
from formats.readers.text import read_bytes
from formats.writers.calibration import bearing_columns, calibration_columns, response_columns
from formats.writers.imported import imported_text
from formats.writers.tables import (
    claim_columns,
    near_field_columns,
    pattern_columns,
    pulse_columns,
    spacing_columns,
    to_csv,
)
from formats.writers.touchstone import write_touchstone
from views.subjects import subject_of
from views.typed import number_list

from .arrays import load_array

Command: TypeAlias = Callable[[Namespace], str]


def pattern_command(options: Namespace) -> str:
    """The radiated field and realised gain, as CSV."""
    theta = np.radians(number_list("--theta", options.theta))
    phi = np.radians(number_list("--phi", options.phi))
    pattern = core.pattern(_scenario(options), options.model, _band(options), theta, phi)
    return to_csv(pattern_columns(pattern))


def network_command(options: Namespace) -> str:
    """The full-wave S-parameters on 50 ohms, as Touchstone 1."""
    return write_touchstone(core.network(_scenario(options), _band(options)))


def field_command(options: Namespace) -> str:
    """The total electric field near the antennas in peak V/m, as CSV; empty in metal."""
    scenario, band = _scenario(options), _band(options)
    axes = [number_list(f"--{name}", getattr(options, name)) for name in "xyz"]
    for name, values in zip("xyz", axes, strict=True):
        number(-1e6, 1e6, "mm")(f"--{name}", values[np.abs(values).argmax()])
    check_point_count(math.prod(map(len, axes)))
    points_mm = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    field = core.near_field(scenario, points_mm * MM, band)
    return to_csv(near_field_columns(frequencies_for(scenario, band), points_mm, field))


def pulse_command(options: Namespace) -> str:
    """The radiated waveform r·e(t) in one direction and polarisation, as CSV."""
    scenario, angle = _scenario(options), number(-360, 360, "degrees")
    theta, phi = np.radians([angle("--theta", options.theta), angle("--phi", options.phi)])
    both = polarised_pulses(scenario, [options.model], theta, phi)[options.model][0, 0]
    shown = polarisation_index(options.polarisation)
    pulse = both[shown]
    _tell(*pulse_warnings(scenario, pulse), *polarisation_warnings(both, shown))
    return to_csv(pulse_columns(pulse))


def spacing_command(options: Namespace) -> str:
    """At each spacing, the worst of each measure over the band and all elements, as CSV."""
    scenario, ends = _scenario(options), options.band.split(":")
    if len(ends) != 2:
        raise invalid("--band", options.band, "LOW:HIGH in GHz, such as 6.24:6.74")
    band = [GHZ * check_frequency("--band", each) for each in number_list("--band", ",".join(ends))]
    channels = number_list("--channels", options.channels).tolist() if options.channels else []
    limits = {}
    for name, allowed in LIMIT_RANGES.items():
        flag = "max_" + re.sub("_(db|percent|mm|deg)$", "", name)
        if (limit := getattr(options, flag)) is not None:
            limits[name] = number(*allowed)(spelled := f"--{flag.replace('_', '-')}", limit)
            if name in RANGING_MEASURES and not channels:
                raise core.InputError(f"{spelled} needs --channels, such as 5,9")
    low, high = (None, None) if channels else band
    receiver = {"detector": options.detector, "level_db": options.level}
    chart = core.spacing_map(
        *(scenario, low, high, options.model, True, options.sweep),
        channels=channels,
        polarisation=options.polarisation,
        **receiver,
    )
    _tell(*termination_warnings(scenario))
    return to_csv(spacing_columns(chart, limits))


def ranging_command(options: Namespace) -> str:
    """Range bias and phase difference against angle, as CSV; of a scenario or a real array."""
    array = _imported(options) or _scenario(options)
    theta = number_list("--theta", options.theta)
    for end in (theta.min(), theta.max()):
        number(0, 180, "degrees")("--theta", end)
    ports = number_list("--ports", options.ports).tolist()
    if len(ports) != 2:
        raise invalid("--ports", options.ports, "two ports, such as 1,2")
    if array.count < 2:
        raise core.InputError("ranging needs at least two elements")
    how: dict[str, Any] = {
        "channel": subject_of(array).usual_channel if options.channel is None else options.channel,
        "theta": np.radians(theta),
        "phi": np.radians(number_list("--phi", options.phi)),
        "detector": options.detector,
        "level_db": options.level,
        "polarisation": options.polarisation,
    }
    if options.table == "response":
        response = core.array_response(array, **how)
        columns = response_columns(response)
    else:
        result = core.ranging(array, ports=(ports[0], ports[1]), **how)
        response, columns = result.response, calibration_columns(result)
        if array.count > 2:
            columns |= bearing_columns(core.array_response(array, **how))
    _tell(*subject_of(array).ranging_warnings(response, only_pair=options.table == "pair"))
    return to_csv(columns)


def paper_command(_: Namespace) -> str:
    """The paper's claims beside our figures, as CSV."""
    return to_csv(claim_columns(core.paper_claims()))


def report_command(options: Namespace) -> str:
    """A design review, as one HTML file that opens offline."""
    from views.report import standard_report  # it loads Dash, which other commands do without

    array, view = _imported(options) or core.Scenario(), None
    if options.scenario:
        array, view = read_scenario_file(read_bytes(options.scenario))
    if options.channel is not None:
        channel = str(whole(1, len(HRP_CHANNELS))("--channel", options.channel))
        given = view if isinstance(view, dict) else {}
        view = given | {"tab": "ranging", "ranging-channel": channel}
    return standard_report(array, view)


def convert_command(options: Namespace) -> str:
    """An imported file as it was understood: as CSV, or for a drawing as a scenario."""
    answers = Answers(**{name: getattr(options, name) for name in Answers().to_dict()})
    try:
        imported = read_file(options.file.name, read_bytes(options.file), answers)
    except MissingError as error:
        choices = f" {'|'.join(error.choices)}" if error.choices else ""
        if isinstance(error, ColumnsError):
            choices = " " + ",".join("keep" if clear else "NAME" for clear in error.clear)
            choices += ", with names such as freq_ghz, s11_db, phi_deg, gain_dbi, time_ns or skip"
            choices += "" if any(error.headings) else f"; or --holds {'|'.join(KINDS)}"
        raise core.InputError(f"{error} (--{error.field.replace('_', '-')}{choices})") from None
    _tell(*imported.notes)
    return imported_text(imported)


def _tell(*notes: str) -> None:
    for note in notes:
        print(f"uwbarray: {note}", file=sys.stderr)


def _imported(options: Namespace) -> ImportedArray | None:
    touchstone = getattr(options, "touchstone", None)
    if not options.patterns:
        if options.positions or options.phase_origin or touchstone:
            raise core.InputError("positions, a phase origin and a Touchstone file need --patterns")
        return None
    if options.scenario:
        raise core.InputError("give a scenario or --patterns, but not both")
    try:
        array, notes = load_array(
            *(options.patterns, options.positions, options.phase_origin, touchstone),
            Answers(freq_ghz=options.freq_ghz),
        )
    except core.InputError as error:
        if error.field not in ("positions", "phase_origin", "freq_ghz"):
            raise
        raise core.InputError(f"{error} (--{error.field.replace('_', '-')})") from None
    _tell(*notes, subject_of(array).source.note)
    return array


def _scenario(options: Namespace) -> core.Scenario:
    return read_scenario(read_bytes(options.scenario)) if options.scenario else core.Scenario()


def _band(options: Namespace) -> Array | None:
    if options.freq is None:
        return None
    listed = number_list("--freq", options.freq)
    return np.array([GHZ * check_frequency("--freq", each) for each in listed])
