"""The worst value of each measure for one candidate design, solved or imported.

Each span (a required channel, or else the whole required band) is measured by itself. So what is
found on one channel does not depend on which others are required.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import Self

import numpy as np

from ..array.solved import swept
from ..errors import InputError, NoDataError
from ..measured.array import ImportedArray
from ..progress import as_one_step, in_two_stages
from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario, with_shapes
from .coverage import floor_in_review
from .doubts import solver_doubts
from .measuring import (
    at_lower_edge,
    feeds_of,
    horizon_fields,
    of_calibration,
    of_fields,
    of_ports,
    of_ranging,
    resolved_samples,
    worst_in,
)
from .requirement import CALIBRATED, MEASURES, ROOM_MARGIN, Conditions, Worst, worse
from .residual_error import errors_in_review
from .resolving import Samples


@dataclass(frozen=True)
class Findings:
    """The worst values that were found, and what is missing or doubtful about them."""

    worst: dict[str, Worst]  # by measure, over as much of the band as the data give
    missing: dict[str, list[str]] = field(default_factory=dict)  # by measure: spans that lack data
    doubts: list[str] = field(default_factory=list)  # why a solution is missing, or may be wrong

    @classmethod
    def unsolved(cls, span: Conditions, cause: InputError) -> Self:
        """Gives the findings of a span that could not be solved, in which every measure is
        missing."""
        return cls({}, _missing_spans(span, set()), [str(cause)])

    @classmethod
    def joined(cls, by_span: Sequence["Findings"]) -> Self:
        """Merges the findings of several spans, keeping the worst value of each measure."""
        worst = reduce(worse, (each.worst for each in by_span))
        missing = {
            name: [e for each in by_span for e in each.missing.get(name, ())] for name in MEASURES
        }
        return cls(
            {name: worst[name] for name in MEASURES if name in worst},
            {name: spans for name, spans in missing.items() if spans},
            list(dict.fromkeys(doubt for each in by_span for doubt in each.doubts)),
        )

    def with_built(self, built: Sequence["Findings"]) -> Self:
        """Gives the findings with the error after calibration at its worst over the `built`
        variants, which that measure includes by its definition."""
        theirs = ({CALIBRATED: e.worst[CALIBRATED]} for e in built if CALIBRATED in e.worst)
        return replace(self, worst=reduce(worse, theirs, self.worst))


def findings_of(array: DrivenArray, span: Conditions, nominal: Scenario | None = None) -> Findings:
    """Measures the array over one of `Conditions.by_span`, with each port fed in turn.

    If the array is a variant of a `nominal` design, it is read with that design's calibration.
    """
    if isinstance(array, ImportedArray):
        return _with_room(_of_files(array, span), array, span)
    scenario, share = with_shapes(array), 0.5 if span.ranges(array.count) else 1
    try:
        rest = partial(_of_solution, scenario, nominal or scenario, span)
        found = in_two_stages(partial(resolved_samples, scenario, span), rest, share)
    except InputError as error:
        return Findings.unsolved(span, error)
    return found if nominal else _with_room(found, scenario, span)


def _with_room(found: Findings, array: DrivenArray, span: Conditions) -> Findings:
    """Adds the measures of the array's room, if the `span` asks for them."""
    if ROOM_MARGIN not in span.measures_for(array.count):
        return found
    try:
        floor = as_one_step(partial(floor_in_review, array, span))
    except InputError as error:
        return replace(found, doubts=[*found.doubts, f"the room cannot be judged: {error}"])
    worst = {name: at_lower_edge(value, span) for name, value in floor.percentiles.items()}
    whole = worst.keys() if floor.is_representative else ()
    missing = {name: spans for name, spans in found.missing.items() if name not in whole}
    return Findings(found.worst | worst, missing, [*found.doubts, *floor.notes])


def _of_solution(
    scenario: Scenario, nominal: Scenario, span: Conditions, samples: Samples
) -> Findings:
    """Gives a solved scenario's findings: the worst of its `samples`, and of its ranging."""
    found = worst_in(samples.measures, samples.frequencies)
    doubts = solver_doubts(swept(scenario, span.frequencies), samples.frequencies)
    try:
        found |= of_ranging(scenario, span)
        found |= of_calibration(nominal, [scenario], span)
    except InputError as error:  # a pulse reaches past its channel, where a body may be too large
        doubts = [*doubts, str(error)]
    worst = {name: found[name] for name in span.measures_for(scenario.count) if name in found}
    return Findings(worst, _missing_spans(span, set(worst)), doubts)


def _of_files(array: ImportedArray, span: Conditions) -> Findings:
    """Gives an imported array's findings.

    Every point that the files have in the span counts, even if they do not cover all of it.
    """
    worst: dict[str, Worst] = {}
    whole: set[str] = set()

    def add(found: dict[str, Worst], is_whole: bool) -> None:
        worst.update(found)
        whole.update(found if is_whole else ())

    frequencies, s, is_whole = array.ports_within(*span.spans[0])
    if array.ports and frequencies.size:
        found, is_own = worst_in(of_ports(s), frequencies), np.eye(array.count, dtype=bool)
        for name, entries in (("reflection_db", is_own), ("coupling_db", ~is_own)):
            if not (zeros := array.ports.unmeasured[entries]).all():
                add({name: found[name]}, is_whole and not zeros.any())
    frequencies, is_whole = array.band.known_among(span.frequencies)
    if frequencies.size:
        with suppress(NoDataError):  # they hold no direction on the horizon
            feeds = feeds_of(array, span)
            fields = horizon_fields(feeds, span, frequencies)
            azimuth = np.linspace(0, 2 * np.pi, fields.shape[3], endpoint=False)
            lacks = np.isnan(fields[..., span.view.holds(np.pi / 2, azimuth), :])
            if not lacks.all():
                add(
                    worst_in(of_fields(feeds, span, fields), frequencies),
                    is_whole and not lacks.any(),
                )
    with suppress(NoDataError):
        add(ranged := of_ranging(array, span), True)
        if ranged and span.tag:  # the files have a frequency in the channel
            errors = errors_in_review(array, [array], span)[0]
            add({CALIBRATED: at_lower_edge(errors.worst_deg, span)}, not errors.lacks)
    return Findings(worst, _missing_spans(span, whole))


def _missing_spans(span: Conditions, known: set[str]) -> dict[str, list[str]]:
    """Lists the span as lacking data, under each measure that is not `known`."""
    return {name: [span.band_text] for name in MEASURES if name not in known}
