"""The models in plain words. Files and flags keep their short ids."""

from core.array.models import FULL_WAVE

# Each id's name, the paper's equation, and a line of help.
_MODELS = {
    "isolated": ("no interaction", None, "each element radiates as if it stood alone"),
    "point-source": ("point sources", 6, "only currents through the ports radiate"),
    "sc": ("single scattering", 19, "each neighbour echoes the source once"),
    "sc-averaged": ("averaged echo", 7, "each echo is the same all round in azimuth"),
    "sc-nearest": ("nearest echoes", 16, "only close neighbours in plain sight echo"),
    "sc-double": ("double scattering", 18, "each echo is echoed once more"),
    "sc-multiple": ("every bounce", None, "echoes pass to and fro without end, as plane waves"),
    FULL_WAVE: (FULL_WAVE, None, "Maxwell’s equations for the whole scene"),
}

MODEL_WORDS = {model: name for model, (name, _, _) in _MODELS.items()}
MODEL_NAMES = {
    model: f"{name} ({equation})" if equation else name
    for model, (name, equation, _) in _MODELS.items()
}
MODEL_HELP = {model: words for model, (_, _, words) in _MODELS.items()}


def models_explained(models: list[str]) -> str:
    """A sentence for each approximation, unless there are so many that the glossary must serve."""
    shortcuts = [each for each in models if each != FULL_WAVE]
    if len(shortcuts) > 3:
        return "The glossary explains each."
    return " ".join(f"{MODEL_WORDS[each].capitalize()}: {MODEL_HELP[each]}." for each in shortcuts)
