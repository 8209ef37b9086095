"""A Touchstone file's text, checked and put in the one spelling that scikit-rf reads right."""

import re
from dataclasses import dataclass, field

from core.errors import brief
from core.units import Z0

from .numbers import count_from, is_number, numbers_in, plain_separators
from .results import unreadable

_NOISE_ROW = 5
_ZERO_IN_DB = r"-inf(inity)?(?=[ \t]+\S)"  # as scikit-rf writes it, before its angle


@dataclass
class Options:
    unit: str = "ghz"
    parameter: str = "s"
    form: str = "ma"
    resistances: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class TidyTouchstone:
    text: str  # it always claims S-parameters; `options` has the truth
    options: Options
    ports: int
    normalised: bool  # whether Z, Y, G and H are given over the reference, as in version 1
    has_noise: bool


def tidy_touchstone(text: str, name: str) -> TidyTouchstone:
    lines, data, options, keywords = _sorted_lines(text)
    if "mixed-mode order" in keywords:
        raise unreadable("the file holds mixed-mode data; export it single-ended")
    ports = _port_count(name, keywords, len(text))
    triangle = keywords.get("matrix format", "full") != "full"
    marks = {line.partition("]")[0]: index for index, line in enumerate(lines) if line[:1] == "["}
    end = marks.get("[noise data", len(lines))
    record = 1 + (ports * (ports + 1) if triangle else 2 * ports**2)
    end = _end_of_network(data[:end], marks.get("[network data", 0), record, ports)
    merged = [row or line for row, line in zip(data[:end], lines, strict=False)]
    if triangle and "version" in keywords:  # else scikit-rf swaps it with the half not yet set
        merged.append("[two-port data order] 12_21")
    noisy = any(row.strip() for row in data[end:])
    return TidyTouchstone("\n".join(merged), options, ports, "version" not in keywords, noisy)


def _end_of_network(data: list[str], start: int, record: int, ports: int) -> int:
    """Where noise data begin, if they do. Each frequency must open a line and fill its record."""
    misfit = f"does not fit a {ports}-port file; it may be cut short, or have the wrong ending"
    held, last_frequency = 0, -1.0
    for index, row in enumerate(data[start:], start):
        if not (cells := row.split()):
            continue
        if not held:
            if float(cells[0]) <= last_frequency:
                if ports == 2 and len(cells) == _NOISE_ROW:
                    return index
                raise unreadable(f"line {index + 1}: the frequencies do not rise, or it {misfit}")
            last_frequency = float(cells[0])
        held += len(cells)
        if held > record or held % 2 == 0:
            raise unreadable(f"line {index + 1} {misfit}")
        held %= record
    if held:
        raise unreadable(f"the last row {misfit}")
    return len(data)


def _sorted_lines(text: str) -> tuple[list[str], list[str], Options, dict[str, str]]:
    """Line for line: what is not data, and what is. Then the options and version 2's keywords."""
    lines, keywords = text.lower().replace("s-parameter uses", "S-parameter uses").split("\n"), {}
    data = [""] * len(lines)
    options, informing, started = None, False, ""
    for index, line in enumerate(lines):
        content, mark, comment = line.strip().partition("!")
        lines[index] = ""
        if content.startswith("["):
            key, _, value = content[1:].partition("]")
            key = " ".join(key.split())
            informing = key == "begin information" or (informing and key != "end information")
            if not informing and key != "end information":
                keywords[key] = value.strip()
                lines[index] = f"[{key}] {plain_separators(value).strip()}"
        elif informing:
            continue
        elif content.startswith("#"):
            if options is None:  # later option lines are to be ignored
                options = _option_line(content, index + 1)
                resistance = (options.resistances or [Z0])[0]
                lines[index] = f"# {options.unit} s {options.form} r {resistance!r}"
        elif content:
            data[index] = started = content
        elif mark:
            lines[index] = _comment(comment, after_data=bool(started))
    rows = plain_separators("\n".join(data))
    if options and options.form == "db":
        rows = re.sub(_ZERO_IN_DB, "-9999", rows)
    data = rows.split("\n")
    numbers_in(data)
    if options is None:
        raise unreadable("the option line is missing; add one such as # GHz S MA R 50")
    return lines, data, options, keywords


def _comment(comment: str, after_data: bool) -> str:
    """A comment fit for scikit-rf: HFSS's port impedances and the definition of S, but no prose."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", comment.strip())
    numbers = text.removeprefix("port impedance").split()  # on its own line, or wrapped
    impedances = after_data and numbers and all(map(is_number, numbers))
    return f"! {text}" if impedances or text.startswith("S-parameter uses") else "! remark"


def _option_line(line: str, number: int) -> Options:
    options = Options()
    words = plain_separators(line[1:]).split()
    if words.count("s") > 1 or {"ms", "us", "ns", "ps", "dbm"} & set(words):
        swept = "power" if "dbm" in words else "time"
        raise unreadable(f"it seems to be a sweep in {swept}; export a sweep in frequency")
    for word in words:
        if word in ("hz", "khz", "mhz", "ghz"):
            options.unit = word
        elif word in ("s", "y", "z", "g", "h"):
            options.parameter = word
        elif word in ("ma", "db", "ri"):
            options.form = word
        elif is_number(word):
            options.resistances.append(float(word))
        elif word != "r":
            raise unreadable(f"line {number}: {brief(word)} is not a Touchstone option")
    return options


def _port_count(name: str, keywords: dict[str, str], size: int) -> int:
    ending = re.search(r"\.[syzgh](\d{1,9})p$", name.lower())
    stated = keywords.get("number of ports", ending[1] if ending else "")
    if not is_number(stated):
        raise unreadable("the port count is unknown; end the name in .s1p, .s2p and so on")
    ports = count_from(float(stated), "the port count")
    if ports**2 > size:
        raise unreadable(f"the file is too short to hold {ports} ports")
    return ports
