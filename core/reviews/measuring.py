"""The measures of one design at each frequency of a band, for both maps and verdicts."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..array.extremes import fewest_steps, view_extremes
from ..array.measures import field_error
from ..array.models import FULL_WAVE
from ..array.network import network
from ..array.patterns import patterns
from ..array.solved import source_of, swept
from ..array.sources import available_power
from ..errors import NoDataError
from ..progress import in_two_stages, stepwise
from ..pulses.radiated import polarisation_index
from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario
from ..units import ETA, Array, amplitude_db, power_db
from .correlation import correlation_from, correlation_of_patterns
from .ranging import worst_in_view
from .requirement import CALIBRATED, MEASURES, Conditions, Worst
from .residual_error import errors_in_review
from .resolving import Measured, Samples, resolved
from .thinning import Sampled, thinned

_SHARE_OF_EVEN_STEPS = 0.7  # of the work; the rest goes to the samples between them


def worst_of(measure: str, values: Array, ports: Array, frequencies: Array) -> Worst:
    """Gives one measure's worst value, with its port and frequency. Any NaN counts as the worst."""
    column = int(values.argmin() if MEASURES[measure].is_floor else values.argmax())
    return Worst(float(values[column]), int(ports[column]), float(frequencies[column]))


def worst_in(measures: Measured, frequencies: Array) -> dict[str, Worst]:
    """Gives the worst value of each measure over the frequencies."""
    return {name: worst_of(name, each[0], each[1], frequencies) for name, each in measures.items()}


def sampled(
    scenario: Scenario, conditions: Conditions, every_element: bool, hertz: Array
) -> Samples:
    """Takes every measure but those of ranging, at each of the frequencies.

    The patterns are those of the scenario's own feed. With `every_element`, each port is fed in
    turn.
    """
    feeds = feeds_of(scenario, conditions) if every_element else [scenario]

    def solve(frequencies: Array) -> Sampled:
        return horizon_fields(feeds, conditions, frequencies), network(scenario, frequencies).s

    def sample(run: Array) -> Samples:
        fields, s = thinned(solve, scenario, run)
        measures = of_fields(feeds, conditions, fields) | of_ports(s)
        return Samples(run, measures | _correlation(scenario, run, s), s)

    # The runs are short, so that each further use of an array solution finds it still in memory.
    runs = np.array_split(hertz, min(len(hertz), 1 + len(hertz) * scenario.count**2 // 8000))
    return Samples.joined(stepwise(sample, runs))


def resolved_samples(scenario: Scenario, conditions: Conditions) -> Samples:
    """Takes the measures of every port over one span, finely enough for its resonances."""
    frequencies = conditions.frequencies
    sample = partial(sampled, swept(scenario, frequencies), conditions, True)
    return in_two_stages(
        partial(sample, frequencies),
        partial(resolved, scenario, sample=sample),
        _SHARE_OF_EVEN_STEPS,
    )


def resolved_network(scenario: Scenario, hertz: Array) -> Samples:
    """Gives S at these frequencies, and between them wherever a resonance needs more samples."""
    sweep = swept(scenario, hertz)

    def sample(frequencies: Array) -> Samples:
        s = network(sweep, frequencies).s
        return Samples(frequencies, of_ports(s), s)

    return resolved(scenario, sample(hertz), sample)


def feeds_of(array: DrivenArray, conditions: Conditions) -> list[DrivenArray]:
    """Gives the array with each port fed in turn, leaving out ports that symmetry makes alike."""
    ports = array.distinct_ports(conditions.view.is_all_round)
    return [array if each == array.fed else array.replaced(fed=each) for each in ports]


def horizon_fields(
    feeds: Sequence[DrivenArray], conditions: Conditions, frequencies: Array
) -> Array:
    """Gives r·E[frequency, feed, (full-wave, model), azimuth, polarisation] on the horizon.

    The azimuths go round the whole circle in even steps.
    """
    steps = fewest_steps(feeds[0], conditions.frequencies.max(), conditions.view)
    azimuth = np.arange(steps) * 2 * np.pi / steps
    has_model = conditions.model in source_of(feeds[0]).models
    models = [FULL_WAVE, conditions.model if has_model else FULL_WAVE]
    found = stepwise(lambda each: patterns(each, models, frequencies, phi=azimuth), feeds)
    both = np.array([[each[name].field[:, 0] for name in models] for each in found])
    return np.moveaxis(both, 2, 0)


def of_fields(feeds: Sequence[DrivenArray], conditions: Conditions, fields: Array) -> Measured:
    """Takes ripple, gain and the model's error from `horizon_fields`. Ripple and gain skip NaN."""
    array, view, exact = feeds[0], conditions.view, fields[:, :, 0]
    least, most = view_extremes(array, exact, view)
    wanted = polarisation_index(conditions.receiver.polarisation)
    least_copolar = view_extremes(array, exact[..., wanted, None], view)[0]
    by_port = {
        "ripple_db": power_db(most) - power_db(least),
        "gain_dbi": power_db(least_copolar * 2 * np.pi / (ETA * available_power(array))),
    }
    if conditions.model in source_of(array).models:
        by_port["error_percent"] = 100 * field_error(fields[:, :, 1], exact, axes=(2, 3))
    numbers = np.array([0 if each.fed == "all" else each.fed for each in feeds])
    return {name: _worst_port(name, each, numbers) for name, each in by_port.items()}


def of_ports(s: Array) -> Measured:
    """Takes coupling and reflection from S[frequency, row, column]."""
    others, every = 1 - np.eye(s.shape[-1]), np.arange(1, s.shape[-1] + 1)
    by_port = {
        "coupling_db": amplitude_db((np.abs(s) * others).max(axis=1)),
        "reflection_db": amplitude_db(np.diagonal(s, axis1=1, axis2=2)),
    }
    return {name: _worst_port(name, each, every) for name, each in by_port.items()}


def of_ranging(array: DrivenArray, span: Conditions) -> dict[str, Worst]:
    """Gives the measures of ranging on the one channel of the `span`."""
    if not span.ranges(array.count):
        return {}
    receiver = span.receiver._replace(channel=span.channels[0])
    found = worst_in_view(array, span.ports, receiver, span.view)
    return {name: at_lower_edge(value, span, port) for name, (value, port) in found.items()}


def of_calibration(
    design: Scenario, units: Sequence[Scenario], span: Conditions
) -> dict[str, Worst]:
    """Gives the worst error of the `design`'s table on any of the `units`, on the `span`'s channel.

    It is NaN if the design has no table, or if a signal is missed.
    """
    if CALIBRATED not in span.measures_for(design.count):
        return {}
    try:
        worst = np.max([each.worst_deg for each in errors_in_review(design, units, span)])
    except NoDataError:
        worst = np.nan
    return {CALIBRATED: at_lower_edge(float(worst), span)}


def at_lower_edge(value: float, span: Conditions, port: int | None = None) -> Worst:
    """Labels a figure of a whole channel with that channel's lower edge, and by default port A."""
    return Worst(value, port or span.ports[0], float(span.frequencies[0]))


def _correlation(scenario: Scenario, frequencies: Array, s: Array) -> Measured:
    """Takes the envelope correlation: from S if nothing is lost, and else from the patterns."""
    count = scenario.count
    is_from_s = scenario.is_lossless or count == 1
    matrix = correlation_from(s) if is_from_s else correlation_of_patterns(scenario, frequencies)
    by_port = (matrix * (1 - np.eye(count))).max(axis=1)
    return {"correlation": _worst_port("correlation", by_port, np.arange(1, count + 1))}


def _worst_port(measure: str, values: Array, numbers: Array) -> Array:
    """Reduces values[frequency, port] to [(worst value, its port's number), frequency]."""
    sign = -1 if MEASURES[measure].is_floor else 1
    # The values are rounded, so that of two mirror images the lower number is named.
    port = (sign * values).round(6).argmax(axis=1)
    return np.array([sign * (sign * values).max(axis=1), numbers[port]])
