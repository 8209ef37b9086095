"""The words of the page, in a fold at the foot of the controls."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from .controls import Fold, Note
from .describe import sentence
from .models import MODEL_HELP, MODEL_NAMES

_TERMS = {
    "Port": "Where a cable would join an antenna. Open means that nothing is connected.",
    "Coupling": "Power that one port sends into another: S21.",
    "Scattering": "The echo from a neighbour’s metal, which it gives even with its port open.",
    "SC": "The scattering coefficient: that echo, over the direct wave.",
    "Realised gain": "Power sent one way, in dB over a perfect antenna that sends alike all ways "
    "(dBi). Mismatch counts against it.",
    "Ripple": "The highest gain less the lowest, on the horizon and in the field of view.",
    "Match, S11": "The share of a wave that a port reflects. Under −10 dB is usual.",
    "θ, φ": "A direction: θ down from the zenith, and φ round from +x. Eθ and Eφ are the "
    "field’s two polarisations.",
    "Fidelity": "How like the excitation a pulse still is, from 0 to 1.",
    "SNRD": "The error that a model makes in a receiver’s signal-to-noise ratio.",
    "Range bias": "How much further a source seems than it would to one antenna alone.",
    "Field of view": "The directions that the array must serve. Worst figures are taken in it.",
    "Unambiguous angle": "How far from broadside each direction has a phase difference of its own.",
}


@dataclass(frozen=True)
class Glossary(Note):
    def render(self, value: Any) -> Component:
        models = {
            name.capitalize(): f"{sentence(MODEL_HELP[model])}. In files: {model}."
            for model, name in MODEL_NAMES.items()
        }
        entries = (_TERMS | models).items()
        rows = [part for term, words in entries for part in (html.Dt(term), html.Dd(words))]
        return html.Div([html.Dl(rows), html.P(self.label)], className="note wide", **self.marks())


_FOLD = Fold("glossary-fold", "Glossary", False)
GLOSSARY_CONTROLS = (
    _FOLD,
    Glossary("glossary", "A number in brackets is the paper’s equation.", "", fold=_FOLD),
)
