import os
import tempfile

import app  # noqa: F401  It sets the BLAS threads, which must happen before numpy loads.
from callbacks import live

# In this process, one test's background preparation must not run on into the next.
live._PREPARE_FOR_S = -1

_cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
os.environ["UWBARRAY_CACHE"] = _cache.name
