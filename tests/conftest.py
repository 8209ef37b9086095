import os
import tempfile

import app  # noqa: F401  It sets the BLAS threads, which must happen before numpy loads.

_cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
os.environ["UWBARRAY_CACHE"] = _cache.name
