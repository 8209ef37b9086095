"""Solves one board from nothing, by the code in the working directory. Prints JSON.

Its arguments are a scenario file, and then frequencies in hertz. It uses only the public API, so
that it can time an earlier release too.
"""

import json
import resource
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    import api
    import core

    frequencies, began = np.array(sys.argv[2:], float), time.perf_counter()
    scenario: Any = api.read(sys.argv[1])
    s = core.network(scenario, frequencies).s
    for port in range(len(s[0])):
        core.pattern(scenario.replaced(fed=port + 1), "full-wave", frequencies)
    found = {
        "seconds": time.perf_counter() - began,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "s": np.stack([s[..., 0].real, s[..., 0].imag], axis=-1).tolist(),
    }
    print(json.dumps(found))
