"""A calibration in the forms that firmware loads. See docs/calibration.md for each format."""

import io
import re
import textwrap
import zipfile
from collections.abc import Callable, Sequence
from string import Template
from typing import NamedTuple

import numpy as np

from core import InputError
from core.calibration.curve import PHASE_STEP
from core.calibration.result import Calibration
from core.units import MM, Array

from .plain_text import in_ascii
from .tables import to_csv

_HEADER = Template("""\
/*
$about
 *
 * Phases and angles named q11 are in radians times 2048.
 */
#ifndef ${NAME}_CALIBRATION_H
#define ${NAME}_CALIBRATION_H

#include <stdint.h>

#define ${NAME}_POINTS $points
#define ${NAME}_OFFSET_Q11 ($offset)

/* Each row is a phase difference less the offset, and its angle. */
static const int16_t ${name}_table[${NAME}_POINTS][2] = {
$rows
};

/* Interpolates between the rows. Past an end, it gives that end's value. */
static inline int32_t ${name}_look_up(const int16_t rows[][2], int count, int32_t x)
{
    int i = 1;
    int32_t width, scaled;
    if (x <= rows[0][0]) return rows[0][1];
    if (x >= rows[count - 1][0]) return rows[count - 1][1];
    while (rows[i][0] < x) i++;
    width = rows[i][0] - rows[i - 1][0];
    scaled = (x - rows[i - 1][0]) * ((int32_t)rows[i][1] - rows[i - 1][1]);
    return rows[i - 1][1] + (scaled + (scaled < 0 ? -width : width) / 2) / width;
}

/* Gives the angle of arrival. offset_q11 is what this unit reads from broadside;
 * ${NAME}_OFFSET_Q11 is the offset that is described above. */
static inline int16_t ${name}_angle_q11(int32_t pdoa_q11, int32_t offset_q11)
{
    const int32_t half_turn = $half_turn;
    int32_t phase = (pdoa_q11 - offset_q11) % (2 * half_turn);
    if (phase > half_turn) phase -= 2 * half_turn;
    if (phase < -half_turn) phase += 2 * half_turn;
    return (int16_t)${name}_look_up(${name}_table, ${NAME}_POINTS, phase);
}

/* The same look-up, in degrees. */
static inline float ${name}_angle_deg(float pdoa_deg, float offset_deg)
{
    const float q11_per_degree = ${per_degree}f;
    const float phase = (pdoa_deg - offset_deg) * q11_per_degree;
    const int32_t rounded = (int32_t)(phase + (phase < 0 ? -0.5f : 0.5f));
    return (float)${name}_angle_q11(rounded, 0) / q11_per_degree;
}
$range_bias
#endif
""")
_RANGE_BIAS = Template("""
/* Each row is an angle, and the range bias there in mm. */
static const int16_t ${name}_bias${port}[$points][2] = {
$rows
};

/* Gives the mm to subtract from a range that is measured at that angle. */
static inline int16_t ${name}_range_bias${port}_mm(int32_t angle_q11)
{
    return (int16_t)${name}_look_up(${name}_bias${port}, $points, angle_q11);
}
""")


class Described(NamedTuple):
    """A calibration with the words that go into its files."""

    calibration: Calibration
    about: Sequence[str]  # sentences: its source, ports, signs, offset and delays
    channel: int | None

    @property
    def stem(self) -> str:
        """The start of its files' names, and of the names in its C header."""
        return f"uwb_ch{self.channel}" if self.channel else "uwb"


def in_q11(radians: Array | float) -> Array:
    """Gives the integers that firmware holds: radians times 2048."""
    return np.asarray(np.round(np.divide(radians, PHASE_STEP)).astype(int))


def _table_csv(described: Described) -> str:
    table = described.calibration.table
    phase, angle = np.degrees([table.phase, table.angle]).round(4) + 0.0
    return to_csv({"pdoa_deg": phase, "angle_deg": angle})


def _range_csv(described: Described) -> str:
    if not (bias := described.calibration.range_bias):
        raise InputError("this source gives no times or ranges, so its range bias is not known")
    by_port = zip(_port_suffixes(bias.metres), (bias.metres / MM).round(2) + 0.0, strict=True)
    columns = {f"range_bias{port}_mm": values for port, values in by_port}
    return to_csv({"angle_deg": np.degrees(bias.angle).round(4) + 0.0} | columns)


def _qorvo_text(described: Described) -> str:
    """The values are multiples of 1/2048, so no rounding by the reader can make two alike."""
    rows = (f"{phase:.11f} {angle:.11f}" for phase, angle in _pairs(described) * PHASE_STEP)
    return "\n".join([_commented(described.about, "#"), "pdoa aoa", *rows, ""])


def _qorvo_bytes(described: Described) -> str:
    return _pairs(described).astype("<i2").tobytes().hex(":") + "\n"


def _c_header(described: Described) -> str:
    calibration, name = described.calibration, described.stem
    parts = []
    if bias := calibration.range_bias:
        most = np.iinfo(np.int16).max
        for port, metres in zip(_port_suffixes(bias.metres), bias.metres, strict=True):
            pairs = np.column_stack([in_q11(bias.angle), (metres / MM).round().clip(-most, most)])
            rows = _c_rows(pairs.astype(int))
            parts.append(_RANGE_BIAS.substitute(name=name, port=port, points=len(pairs), rows=rows))
    # A file's name is the user's text, and must not end the comment or make a trigraph.
    about = [
        re.sub(r"(?<=\*)/|(?<=/)\*|(?<=\?)\?", r" \g<0>", in_ascii(e)) for e in described.about
    ]
    return _HEADER.substitute(
        name=name,
        NAME=name.upper(),
        about=_commented(about, " *"),
        points=len(calibration.table.phase),
        offset=in_q11(calibration.table.offset),
        rows=_c_rows(_pairs(described)),
        half_turn=in_q11(np.pi),
        per_degree=f"{np.radians(1) / PHASE_STEP:.6f}",
        range_bias="".join(parts),
    )


def _pairs(described: Described) -> Array:
    table = described.calibration.table
    return in_q11(np.column_stack([table.phase, table.angle]))


def _port_suffixes(by_port: Array) -> list[str]:
    """Readings are of one port, which they do not name."""
    return ["_a", "_b"] if len(by_port) > 1 else [""]


def _c_rows(pairs: Array) -> str:
    cells = [f"{{{x:5d}, {y:5d}}}," for x, y in pairs.tolist()]
    return "\n".join("    " + " ".join(cells[n : n + 5]) for n in range(0, len(cells), 5))


def _commented(sentences: Sequence[str], mark: str) -> str:
    paragraphs = (textwrap.wrap(" ".join(in_ascii(each).split()), 92) for each in sentences)
    return "\n".join(f"{mark} {line}" for lines in paragraphs for line in lines)


class Format(NamedTuple):
    ending: str  # of its file's name
    write: Callable[[Described], str]


FORMATS = {
    "csv": Format("_table.csv", _table_csv),
    "qorvo": Format("_qorvo.txt", _qorvo_text),
    "qorvo-hex": Format("_qorvo_hex.txt", _qorvo_bytes),
    "c": Format("_calibration.h", _c_header),
    "range-csv": Format("_range_bias.csv", _range_csv),
}


def every_format_zip(described: Described) -> bytes:
    """Gives every format that the calibration can fill, with its description as README.txt."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", "\n\n".join(map(textwrap.fill, described.about)) + "\n")
        for name, each in FORMATS.items():
            if name != "range-csv" or described.calibration.range_bias:
                archive.writestr(described.stem + each.ending, each.write(described))
    return packed.getvalue()
