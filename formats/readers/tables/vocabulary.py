"""What a column is, from its name and unit. Every table is read by this one vocabulary, and a
user's answer is simply a better heading."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from core.errors import brief

from ..units import DEGREES, HERTZ, MILLIMETRES, SECONDS, VOLTS


@dataclass(frozen=True)
class Meaning:
    role: str
    unit: float | None = None  # to hertz, seconds, volts, mm or degrees; None if none is stated
    part: str = ""  # of a complex value or a level: re, im, mag, db, phase, power or vswr
    of: tuple[str, ...] = ()  # an S-parameter's two ports, or a field's component
    gain: str | None = None  # the kind of gain that a level is, if it is absolute
    fixed: tuple[tuple[str, str], ...] = ()  # values that HFSS lists in the heading


class UnclearError(ValueError):
    """Its message says why, if there is more to say than that the name is unknown."""


_SYMBOLS = {"µ": "u", "μ": "u", "θ": "theta", "φ": "phi", "ϕ": "phi", "ρ": "rho", "°": " deg "}
_FIXED = re.compile(r"([$\w]+)\s*=\s*'([^']*)'")
_ENTRIES = (
    r"(?<![a-z])st?\(\s*([^,()]+?)\s*,\s*([^,()]+?)\s*\)",  # HFSS: S(1,1), St(a_T1,b_T1)
    r"(?<![a-z])s[_\[]?(\d+)(?:\(1\))?\]?[,_\[](\d+)(?:\(1\))?",  # CST: S2,1. Palace: S[2][1]
    r"(?<![a-z])s[_ ]?(\d)(\d)(?!\d)",
)
_FIELD = r"(?<![a-z])r?e[\s_]*(theta|phi|total|[xyz])(?![a-z])"
_PARTS = {
    "phase": {"phase", "ang", "angle", "arg", "cang", "pha", *DEGREES},
    "db": {"db", "log", "logmag", "dbv"},
    "re": {"re", "real"},
    "im": {"im", "imag", "imaginary"},
    "mag": {"mag", "magnitude", "abs", "lin", "linear", "linmag"},
}
_DERIVED = {"delay", "gd", "active", "impedance", "ohm", "limit", "error", "std", "axial", "time"}
_GAINS = {
    "realised gain": r"reali[sz]ed|rlzd",
    "directivity": r"directivity|\bdir(total|theta|phi|\b)",
    "gain": r"gain|\bdbi\b",
}
_OTHER_POLARISATION = (
    r"[lr]hcp|l3|ludwig|gain[xyz]\b|\b(co|cx|cross|x|h|v)[ -]?(pol\w*)?\b|hori|vert"
)
_LEVEL_WORDS = {"level", "power", "rssi", "pattern", "dbm", "dbmv", "dbuv"}
_INDEX_WORDS = {"sequence", "index", "sample", "n", "no", "nr", "number", "point", "unnamed"}
_LABEL_WORDS = {"element", "id", "port", "antenna", "ant", "elem", "name"}
_DISTANCE_WORDS = {"distance", "dist", "range", "ranging", "d"}
_TRUE_WORDS = {"true", "truth", "actual", "real", "reference", "ref", "nominal", "known", "gt"}
_TRUE_WORDS |= {"expected", "target", "set", "tape", "laser", "surveyed"}
_MEASURED_WORDS = {"measured", "meas", "measurement", "reported", "estimated", "est", "reading"}
_MEASURED_WORDS |= {"uwb", "twr", "ranged"}
_VOLT_WORDS = {"voltage", "ampl", "amplitude", "signal", "ch", "chan", "channel", "u", "waveform"}
_LENGTHS = {"x": "x", "y": "y", "z": "z", "rho": "rho", "r": "rho", "radius": "rho"}


def meaning_of(heading: str) -> Meaning:
    text = plain(heading)
    fixed = tuple(_FIXED.findall(text))
    text = re.sub(r"\bd[ _]b", "db", _FIXED.sub("", text)).strip(" -")
    for recognise in _RECOGNISERS:
        if found := recognise(text):
            return replace(found, fixed=fixed)
    raise UnclearError


def is_known(heading: str) -> bool:
    """Whether it names a quantity, even if something about it is unclear."""
    try:
        meaning_of(heading)
    except UnclearError as error:
        return bool(str(error))
    return True


def plain(heading: str) -> str:
    """The heading in lower case, with its symbols spelt out."""
    text = heading.lower()
    for symbol, name in _SYMBOLS.items():
        text = text.replace(symbol, name)
    return text


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_\d]+", text)


def _stated_unit(text: str) -> str:
    found = re.search(
        r"[(\[/]\s*([^()\[\]/]*[^\s\d()\[\]/])\s*[)\]]?\s*$", text.replace("v/m", "v")
    )
    return found[1] if found else ""


def _unit(text: str, units: Mapping[str, float]) -> float | None:
    stated = _stated_unit(text)
    known = [word for word in words(stated or text) if word in units]
    if stated and not known:
        raise UnclearError(f"its unit must be one of {', '.join(list(units)[:6])}")
    return units[known[-1]] if known else None


def _complex_part(text: str) -> tuple[str, float | None]:
    found = set(words(text)) | ({"abs"} if "|" in text else set())
    if derived := found & _DERIVED:
        raise UnclearError(f"{brief(min(derived))} is not read")
    part = next((name for name, marks in _PARTS.items() if found & marks), None)
    if part is None:
        raise UnclearError("it does not say whether it is in dB, a magnitude or another part")
    if part != "phase":
        return part, next((VOLTS[word] for word in found if word in VOLTS), None)
    unit = next((DEGREES[word] for word in found if word in DEGREES), None)
    if unit is None and not text.startswith("ang:"):  # Rohde & Schwarz's, in degrees
        raise UnclearError("it does not say whether it is in degrees or radians")
    return part, unit or 1.0


def _keyword(text: str) -> Meaning | None:
    if text in ("skip", "series", "row", "col"):
        return Meaning(text)
    return Meaning("series") if re.match(r"pol(ari[sz]ation)?\b", text) else None


def _reading(text: str) -> Meaning | None:
    """The meaning of a heading that names a ranging receiver's reading."""
    spaced = text.replace("_", " ")
    if re.search(r"pdoa|phase ?diff|delta ?ph|δ ?phi", spaced):
        derived = re.search(r"ideal|expect|theor|err|std|sigma|unwrapped", spaced)
        return Meaning("skip") if derived else Meaning("pdoa", _unit(text, DEGREES))
    if re.search(r"(rang(e|ing)|distance) ?(err|bias|offset)", spaced):
        spread = re.search(r"std|sigma", spaced)
        return Meaning("skip") if spread else Meaning("range error", _unit(text, MILLIMETRES))
    return None


def _distance(text: str) -> Meaning | None:
    """The meaning of a heading such as "True distance (m)", or "measured_cm"."""
    text = re.sub(r"(?<=[a-z]{3})(distance|dist|range)", r" \1", text)  # as in TrueDistance
    found = set(words(text))
    known = {"ground", "mean", "avg", "average", "value", *MILLIMETRES}
    if not found <= known | _DISTANCE_WORDS | _TRUE_WORDS | _MEASURED_WORDS:
        return None
    is_true, is_measured = bool(found & _TRUE_WORDS), bool(found & _MEASURED_WORDS)
    if is_true == is_measured:  # its neighbour may tell which it is
        is_distance = found & _DISTANCE_WORDS - {"d"}
        return Meaning("distance", _unit(text, MILLIMETRES)) if is_distance else None
    if not found & {*_DISTANCE_WORDS, *MILLIMETRES}:
        return None
    return Meaning("true distance" if is_true else "measured distance", _unit(text, MILLIMETRES))


def _s_parameter(text: str) -> Meaning | None:
    text = re.sub(r"^s_([a-z]+) (\d\d)$", r"s\2 \1", text)  # scikit-rf
    text = re.sub(r"\b(db|mag|abs|re|im|ang|phase)(?=s\d)", r"\1 ", text)
    entry = next(filter(None, (re.search(each, text) for each in _ENTRIES)), None)
    if special := re.search(r"\b(v?swr|return[ _]?loss)\b\(?(\d*)", text.replace("_db", " db")):
        ports = entry.groups() if entry else (special[2] or "1",) * 2
        return Meaning("s", part="vswr" if "swr" in special[1] else "loss", of=ports)
    if entry or re.fullmatch(r"s_(re|im|db)", text):  # the last are ours, beside `row` and `col`
        part, unit = _complex_part(text.replace(entry[0], " ") if entry else text)
        ports = entry.groups() if entry else ()
        return Meaning("s", unit if part == "phase" else None, part, ports)
    return None


def _field(text: str) -> Meaning | None:
    if not (found := re.search(_FIELD, text)):
        return None
    part, unit = _complex_part(text.replace(found[0], " "))
    return Meaning("field", unit, part, (found[1],))


def _level(text: str) -> Meaning | None:
    spaced, found = text.replace("_", " "), set(words(text))
    gain = next((kind for kind, mark in _GAINS.items() if re.search(mark, spaced)), None)
    if not gain and not found & _LEVEL_WORDS:
        return None
    if found & (_DERIVED | {"phase", "efficiency", "peak", "max", "dbd"}):
        raise UnclearError("only gain in dBi, directivity and levels are read")
    if component := re.search("theta|phi", text):
        of = component[0]
    else:
        of = "other" if re.search(_OTHER_POLARISATION, spaced) else "total"
    gain = None if re.search(r"normali[sz]|\b(norm|rel|relative|dbm)\b", spaced) else gain
    if any(word.startswith("db") for word in found):
        return Meaning("level", part="db", of=(of,), gain=gain)
    bare = re.fullmatch(r"[a-z0-9 ]+\[\]", text)  # HFSS's own quantity, with no function of it
    if bare or found & {"linear", "lin", "abs", "mag", "w", "mw"}:
        return Meaning("level", part="power", of=(of,), gain=gain)
    raise UnclearError("it does not say whether it is in dB")


def _frequency(text: str) -> Meaning | None:
    text = re.sub(r"(?<=[a-z]{3})([kmg]?hz)\b", r" \1", text) if text.startswith("freq") else text
    found = set(words(text))
    named = found & {"f", "freq", "frequency", "frequencies"} or "frequenz" in text
    return Meaning("freq", _unit(text, HERTZ)) if named or found & set(HERTZ) else None


def _angle(text: str) -> Meaning | None:
    found = set(words(text))
    if "horizon" in found:
        return Meaning("elevation", _unit(text, DEGREES))
    if found & {"elevation", "elev", "el"} and "theta" not in found:
        raise UnclearError("it may be measured from the horizon or from the zenith")
    roles = {
        "theta": "theta",
        "phi": "phi",
        "azimuth": "azimuth",
        "az": "azimuth",
        "angle": "angle",
        "aoa": "angle",
    }
    role = next((role for name, role in roles.items() if name in found), None)
    if role and found & {"mag", "magnitude", "phase", "db", "abs", "re", "im"} and role != "angle":
        raise UnclearError("a field's component is headed like e_theta_db")
    return Meaning(role, _unit(text, DEGREES)) if role and "phase" not in found else None


def _signal(text: str) -> Meaning | None:
    found, stated = set(words(text)), set(words(_stated_unit(text)))
    if re.match(r"[io]\d+(\(\d+\))?(,\d+(\(\d+\))?)?\b", text):  # CST's port signals
        return Meaning("volts")
    if stated & set(VOLTS):
        return Meaning("volts", _unit(text, VOLTS))
    if found & {"time", "t", *SECONDS}:
        return Meaning("time", _unit(text, SECONDS))
    if found & {*VOLTS, *_VOLT_WORDS} and not found & _PARTS["db"]:
        return Meaning("volts", None if stated == {"a", "u"} else _unit(text, VOLTS))
    return None


def _place(text: str) -> Meaning | None:
    found = set(words(re.sub(r"\b(pos|mid|cent(?:er|re))(?=[xyz]\b)", r"\1 ", text)))  # PosX
    name = next((role for word, role in _LENGTHS.items() if word in found), None)
    if name and "sequence" not in found and not re.search(r"\bz\(?\d", text):
        return Meaning(name, _unit(text, MILLIMETRES))
    if found & _INDEX_WORDS:
        return Meaning("index")
    return Meaning("skip") if found & _LABEL_WORDS or text == "#" else None


def _bare_part(text: str) -> Meaning | None:
    """The meaning of a bare part, such as "Phase (deg)". Its neighbours say of what."""
    known = {"part", "in", "amplitude", "value"}.union(*_PARTS.values())
    if not words(text) or not set(words(text)) <= known:
        return None
    part, unit = _complex_part(text)
    return Meaning("part", unit, part)


_RECOGNISERS: tuple[Callable[[str], Meaning | None], ...] = (
    _keyword,
    _reading,
    _distance,
    _s_parameter,
    _field,
    _level,
    _frequency,
    _angle,
    _signal,
    _place,
    _bare_part,
)
