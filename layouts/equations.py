"""The paper's equations as the tours show them, in TeX, and what their symbols mean."""

_ISO, _HALF = r"E = E_\mathrm{iso}", r"j \frac{kd}{2} \sin\theta \cos\varphi"
_NEXT_LINE = r"\\ &\quad "
_EQUATIONS = {
    2: r"E_n - Z_0 I_n &= \sum_m Z_{nm} I_m",
    6: r"E &\propto E_\mathrm{iso} \sum_n I_n e^{j\delta_n}",
    7: _ISO + r"\,(e^{+" + _HALF + "}" + _NEXT_LINE + r"+ SC\,e^{-" + _HALF + "})",
    8: r"SC &\approx \frac{e^{-jkd}}{d} \, \frac{E_s(\theta, \varphi)}{E_i}",
    9: _ISO
    + r"\,(e^{j\delta_1} + SC_{21} e^{j\delta_2}"
    + _NEXT_LINE
    + r"+ SC_{31} e^{j\delta_3})",
    15: _ISO
    + r"\,(e^{j\delta_1} + SC_{21}"
    + _NEXT_LINE
    + r"+ (SC_{31} + SC_{32} SC_{21})\,e^{j\delta_3})",
    16: _ISO + r"\,(e^{j\delta_1} + SC_{21})",
    17: _ISO + r"\,(1 + SC_{12} e^{j\delta_1}" + _NEXT_LINE + r"+ SC_{32} e^{j\delta_3})",
    21: r"\mathrm{rec}(t) &= \partial_t^{-1} * h_\mathrm{TX} * h_\mathrm{RX} * w(t)",
    22: r"\mathrm{SNRD} &= \frac{\mathrm{SNR}_{SC}}{\mathrm{SNR}_\mathrm{expected}}",
}

_IN_WORDS = {
    2: "A current in any port makes a voltage in every port",
    6: "The shortcut adds a lone antenna’s pattern for each port’s current",
    7: "The field is the direct wave plus one echo",
    8: "SC is a flat wave’s echo, weakened and delayed by the gap",
    9: "The field is the direct wave plus an echo from each neighbour",
    15: "The field is the direct wave, two echoes, and an echo of an echo",
    16: "The field is the direct wave plus the nearest echo alone",
    17: "The field is the direct wave plus an echo from each side",
    21: "Each antenna in turn reshapes the excitation",
    22: "SNRD is the model’s signal-to-noise ratio over the true one",
}

_FIELDS = r"$E$ is the array’s far field, and $E_\mathrm{iso}$ one element’s alone."
_PHASE = r"$\delta_n$ is the phase that element $n$ gains by its place."
_BY_PAIR = rf"{_FIELDS} $SC_{{nm}}$ is $n$’s echo of $m$’s wave, over that wave. {_PHASE}"
_GAP = r"$d$ is the spacing, $k = 2\pi/\lambda$, and $\theta, \varphi$ the direction."
_SYMBOLS = {
    2: r"$E_n$ is port $n$’s source, $I_n$ its current and $Z_0$ its 50 Ω. $Z_{nm}$ is the voltage "
    r"at $n$ for 1 A at $m$.",
    6: rf"{_FIELDS} $I_n$ is the current at port $n$, and {_PHASE}",
    7: rf"{_FIELDS} $SC$ is the echo over the direct wave. {_GAP}",
    8: rf"$E_s$ is what the neighbour scatters when a plane wave $E_i$ lights it. {_GAP}",
    **dict.fromkeys((9, 15, 16, 17), _BY_PAIR),
    21: r"$w$ is the excitation, and $h$ each antenna’s impulse response. $*$ convolves, and "
    r"$\partial_t^{-1}$ integrates over time.",
    22: r"Each $\mathrm{SNR}$ is a correlator’s: by the $SC$ model, and by full-wave.",
}


def in_words(number: int) -> str:
    return f"{_IN_WORDS[number]}:"


def typeset(number: int) -> str:
    """A numbered equation, as Markdown."""
    tex = _EQUATIONS[number].replace("E = ", "E &= ")
    return _upright(rf"$\begin{{aligned}} {tex} \quad ({number}) \end{{aligned}}$")


def symbols_of(number: int) -> str:
    return _upright(_SYMBOLS[number])


def _upright(tex: str) -> str:
    return tex.replace("SC", r"{\mathrm{SC}}")
