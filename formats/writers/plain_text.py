"""Text spelt in ASCII, for consoles and compilers that take nothing else."""

import unicodedata

_PLAIN = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{EM DASH}": "-",
    "\N{LEFT SINGLE QUOTATION MARK}": "'",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{LEFT DOUBLE QUOTATION MARK}": '"',
    "\N{RIGHT DOUBLE QUOTATION MARK}": '"',
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{MIDDLE DOT}": "*",
    "±": "+/-",
    "°": " deg",
    "µ": "u",
    "Ω": "ohm",
    "θ": "theta",
    "φ": "phi",
    "λ": "lambda",
    "ε": "e",
    "δ": "delta",
}


def in_ascii(text: str) -> str:
    return "".join(map(_spelt, text))


def _spelt(character: str) -> str:
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or unaccented or ascii(character)[1:-1]
