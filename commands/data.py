"""The commands that print data. Each one's docstring is its help."""

import math
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

import core
from core.array.near_field import check_point_count
from core.array.patterns import check_model_for
from core.checks import number
from core.pulses.measures import polarisation_warnings, pulse_warnings
from core.pulses.radiated import polarisation_index, polarised_pulses
from core.reviews.doubts import solver_doubts
from core.reviews.match import MatchSearch, has_searchable_match
from core.scenario.scenario import check_frequency, frequencies_for
from core.shapes.board.board import Board
from core.shapes.flat.elements import Plate
from core.units import GHZ, LOWEST_GHZ, MM, Array
from formats.readers import read_path
from formats.readers.cost import choose_frequency, cost_note
from formats.readers.results import KINDS, Answers, ColumnsError, MissingError
from formats.readers.scenario import read_scenario
from formats.readers.text import read_bytes
from formats.writers.board import board_file
from formats.writers.imported import imported_text, standing_alone
from formats.writers.scenario import write_scenario
from formats.writers.tables import (
    claim_columns,
    convergence_columns,
    near_field_columns,
    pattern_columns,
    power_columns,
    pulse_columns,
    to_csv,
)
from formats.writers.touchstone import write_touchstone
from views.typed import number_list

Command: TypeAlias = Callable[[Namespace], str | bytes]

MATCH = "match"  # in place of convert's frequency


def pattern_command(options: Namespace) -> str:
    """The radiated field and realised gain, as CSV."""
    theta = np.radians(number_list("--theta", options.theta))
    phi = np.radians(number_list("--phi", options.phi))
    scenario = _scenario(options)
    pattern = core.pattern(scenario, options.model, _band(options), theta, phi)
    tell(*solver_doubts(scenario, pattern.frequencies))
    return to_csv(pattern_columns(pattern))


def network_command(options: Namespace) -> str:
    """The full-wave S-parameters on 50 ohms, as Touchstone 1."""
    scenario = _scenario(options)
    ports = core.network(scenario, _band(options))
    tell(*solver_doubts(scenario, ports.frequencies))
    return write_touchstone(ports)


def efficiency_command(options: Namespace) -> str:
    """The shares of the available power that are accepted, lost and radiated, as CSV."""
    scenario = _scenario(options)
    shares = core.power_shares(scenario, _band(options))
    tell(*solver_doubts(scenario, shares.frequencies))
    return to_csv(power_columns(shares))


def convergence_command(options: Namespace) -> str:
    """What a finer mesh changes in S, resonances and the pattern, as CSV."""
    scenario = _scenario(options)
    found = core.convergence(scenario, _band(options))
    tell(*solver_doubts(scenario, found.frequencies))
    tell(
        f"cells are {found.refinement:g} times smaller. The usual mesh may be off by about three "
        "times these changes"
    )
    if not found.resonances:
        low, high = found.frequencies[[0, -1]] / GHZ
        tell(f"no dip in reflection is seen from {low:.4g} to {high:.4g} GHz; --freq sets the band")
    return to_csv(convergence_columns(found))


def field_command(options: Namespace) -> str:
    """The total electric field near the antennas in peak V/m, as CSV; empty in metal."""
    scenario, band = _scenario(options), _band(options)
    axes = [number_list(f"--{name}", getattr(options, name)) for name in "xyz"]
    for name, values in zip("xyz", axes, strict=True):
        number(-1e6, 1e6, "mm")(f"--{name}", values[np.abs(values).argmax()])
    check_point_count(math.prod(map(len, axes)))
    points_mm = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    field = core.near_field(scenario, points_mm * MM, band)
    frequencies = frequencies_for(scenario, band)
    tell(*solver_doubts(scenario, frequencies))
    return to_csv(near_field_columns(frequencies, points_mm, field))


def pulse_command(options: Namespace) -> str:
    """The radiated waveform r·e(t) in one direction and polarisation, as CSV."""
    scenario, angle = _scenario(options), number(-360, 360, "degrees")
    theta, phi = np.radians([angle("--theta", options.theta), angle("--phi", options.phi)])
    check_model_for(scenario, options.model)
    both = polarised_pulses(scenario, [options.model], theta, phi)[options.model][0, 0]
    shown = polarisation_index(options.polarisation)
    pulse = both[shown]
    tell(*solver_doubts(scenario, pulse.window.frequencies))
    tell(*pulse_warnings(scenario, pulse), *polarisation_warnings(both, shown))
    return to_csv(pulse_columns(pulse))


def paper_command(_: Namespace) -> str:
    """The paper's claims beside our figures, as CSV."""
    return to_csv(claim_columns(core.paper_claims()))


def convert_command(options: Namespace) -> str:
    """An imported file as it was understood: as CSV, or for a drawing or a board as a scenario."""
    given = {name: getattr(options, name) for name in Answers().to_dict()}
    seeks_match = options.freq_ghz == MATCH
    answers = Answers(**given | ({"freq_ghz": None} if seeks_match else {}))
    try:
        imported = read_path(options.file, answers)
    except MissingError as error:
        quoted = [f'"{each}"' if " " in each else each for each in error.choices]
        choices = f" {'|'.join(quoted)}" if quoted else ""
        if isinstance(error, ColumnsError):
            choices = " " + ",".join("keep" if clear else "NAME" for clear in error.clear)
            choices += ", with names such as freq_ghz, s11_db, phi_deg, gain_dbi, time_ns or skip"
            choices += "" if any(error.headings) else f"; or --holds {'|'.join(KINDS)}"
        raise core.InputError(f"{error} (--{error.field.replace('_', '-')}{choices})") from None
    tell(*imported.notes)
    if seeks_match:
        return write_scenario(_at_its_match(imported.content), imported.view)
    if isinstance(imported.content, Plate | Board):
        return write_scenario(_opened(imported.content, answers.freq_ghz))
    return imported_text(imported)


def _opened(element: Plate | Board, given_ghz: float | None) -> core.Scenario:
    """Gives the element's scenario, and tells what was chosen. A given frequency is not lowered."""
    if given_ghz:
        scenario = standing_alone(element, given_ghz)
        tell(cost_note(element, given_ghz))
        return scenario
    chosen = choose_frequency(element)
    tell(*chosen.notes)
    return standing_alone(element, chosen.frequency_ghz)


def _at_its_match(content: object) -> core.Scenario:
    """Gives the scenario of a board, or one that feeds a board, at the frequency of its match."""
    scenario = standing_alone(content, LOWEST_GHZ) if isinstance(content, Board) else content
    if not isinstance(scenario, core.Scenario) or not has_searchable_match(scenario):
        raise core.InputError(f"--freq {MATCH} is only for a printed board; give a number of GHz")
    search = MatchSearch.of(scenario)
    while span := search.next_span:
        tell(f"searching {span[0] / GHZ:g}–{span[1] / GHZ:g} GHz for a match")
        search = search.widened()
    frequency_ghz = search.match.frequency_ghz
    tell(*search.notes)
    if isinstance(content, Board):
        tell(cost_note(content, frequency_ghz))
    return scenario.replaced(frequency_ghz=frequency_ghz)


def fit_command(options: Namespace) -> str:
    """The scenario, with its board's εr and loss fitted to measured S-parameters."""
    from views.tabs.fit import key_figures, warnings_for  # it loads Dash

    scenario, band = _scenario(options), _band(options)
    imported = read_path(options.measured, Answers())
    ends = (None, None) if band is None else (band.min(), band.max())
    name = options.measured.name
    fit = core.substrate_fit(scenario, imported.content, *ends, file_name=name)  # type: ignore[arg-type]
    figures = (f"{name}: {e.value} ({e.basis})" for name, e in key_figures(fit).items())
    tell(*imported.notes, *figures, *warnings_for(fit))
    return write_scenario(fit.scenario)


def board_command(options: Namespace) -> bytes:
    """A printed board for its maker: -o FILE.zip for Gerber and drill files, or -o FILE.dxf."""
    if options.output is None:
        raise core.InputError("name the file to write, as -o board.zip or -o board.dxf")
    return board_file(_scenario(options), options.output.name)


def tell(*notes: str) -> None:
    for note in notes:
        print(f"uwbarray: {note}", file=sys.stderr)


def _scenario(options: Namespace) -> core.Scenario:
    return read_scenario(read_bytes(options.scenario)) if options.scenario else core.Scenario()


def _band(options: Namespace) -> Array | None:
    if options.freq is None:
        return None
    listed = number_list("--freq", options.freq)
    return np.array([GHZ * check_frequency("--freq", each) for each in listed])
