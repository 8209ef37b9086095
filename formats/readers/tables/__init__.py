"""Tables of any kind: `cells` finds the numbers, `columns` what they are, and a reader the rest."""

from dataclasses import replace

from ..results import Answers, Imported, chosen_channel
from .blocks import read_tables
from .columns import ANGLES, Columns
from .pattern import read_pattern
from .points import read_points
from .ports import read_ports
from .range_readings import holds_readings, read_ranging
from .waveform import looks_like_waveform, read_waveform


def read_table(text: str, _: str, answers: Answers) -> Imported:
    tables = read_tables(text)
    if len(tables) == 1:
        return _read(Columns(tables[0], answers))
    index = chosen_channel(answers, len(tables))
    imported = _read(Columns(tables[index], replace(answers, channel=None)))
    note = f"table {index + 1} of the file's {len(tables)} is read"
    names = tuple(", ".join(each.headings) for each in tables)
    return replace(imported, notes=(*imported.notes, note), channels=names)


def _read(columns: Columns) -> Imported:
    has, holds = columns.having, columns.answers.holds
    if holds_readings(columns):
        return read_ranging(columns)
    turning = any(each.varies for each in has(*ANGLES))
    if has("field") or (has(*ANGLES) and has("level")) or (turning and has("s", "part", "volts")):
        if not has(*ANGLES):
            raise columns.question("a field needs its direction; export a far field against angle")
        return read_pattern(columns)
    if has("s"):
        return read_ports(columns)
    if has("x") and has("y"):  # beside these, a bare "Channel" numbers the ports
        columns.all = [
            each.relabelled("skip") if each.name.lower() in ("channel", "ch") else each
            for each in columns.all
        ]
    if holds is None and not has("time", "volts"):
        holds = (
            "positions" if has("x") and has("y") else "profile" if has("rho") and has("z") else None
        )
    if holds in ("positions", "profile"):
        return read_points(columns, holds)
    if holds == "waveform" or looks_like_waveform(columns):
        return read_waveform(columns)
    if has("freq") and has("level"):
        columns.allow_only(("freq", "level", "series"), "a pattern", labels=True)
        raise columns.question(
            "it seems to hold a level against frequency, which is not read; export S-parameters, "
            "or the level against angle"
        )
    raise columns.unrecognised()
