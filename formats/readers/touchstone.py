"""Touchstone 1 and 2 through scikit-rf, renormalised to 50 ohms."""

import io

import numpy as np

from core import InputError
from core.errors import brief
from core.measured.ports import MeasuredPorts, zero_entries
from core.units import Z0, Array

from .results import Answers, Imported, unreadable
from .touchstone_text import Options, TidyTouchstone, tidy_touchstone


def read_touchstone(text: str, name: str, _: Answers) -> Imported:
    tidy = tidy_touchstone(text, name)
    try:
        frequencies, s, unmeasured, renormalised = _on_50_ohms(tidy)
    except InputError:
        raise
    except Exception as error:  # scikit-rf has no error type of its own
        raise unreadable(f"the Touchstone file is malformed: {brief(str(error))}") from None
    notes = ["renormalised to 50 Ω"] if renormalised else []
    if tidy.has_noise:
        notes.append("noise data are left out")
    ports = MeasuredPorts.checked(frequencies, s, unmeasured=unmeasured)
    return Imported(ports, (*notes, *ports.notes))


def _on_50_ohms(tidy: TidyTouchstone) -> tuple[Array, Array, Array, bool]:
    """The frequencies, S, the file's entries of zeros, and whether S was renormalised."""
    # Loaded on first use, for a quick start. Not skrf.Network, which would try to unpickle.
    from skrf import network
    from skrf.io.touchstone import Touchstone

    stream = io.StringIO(tidy.text)
    stream.name = f"file.s{tidy.ports}p"
    read = Touchstone(stream)
    if not len(read.f):
        raise unreadable("the Touchstone file has no network data")
    if read.frequency_nb not in (None, len(read.f)):
        raise unreadable(
            f"the file announces {read.frequency_nb} frequencies, but holds {len(read.f)}"
        )
    s, references = read.s, _references(read.z0, tidy.options, read.s.shape[:2])
    if tidy.options.parameter != "s":
        # Done here because scikit-rf undoes version 1's normalising rightly for Z alone.
        s = getattr(network, f"{tidy.options.parameter}2s")(s, 1 if tidy.normalised else references)
    unmeasured, renormalised = zero_entries(s), bool((references != Z0).any())
    if renormalised:
        s = network.renormalize_s(s, references, Z0, "power", read.s_def or "power")
    return read.f, s, unmeasured, renormalised


def _references(found: Array | None, options: Options, shape: tuple[int, ...]) -> Array:
    """Each port's reference impedance at each frequency."""
    references = np.array(found, complex)
    if len(options.resistances) > 1:
        references = np.tile(np.array(options.resistances, complex), (shape[0], 1))
    if references.shape != shape:
        raise unreadable("the reference impedances do not cover every port and frequency")
    if not (np.isfinite(references).all() and (references.real > 0).all()):
        raise unreadable(
            "a reference impedance has no positive real part, so S cannot be renormalised"
        )
    return references
