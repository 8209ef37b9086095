import os
import tempfile

from runtime.blas import use_one_blas_thread
from views import prefetch

use_one_blas_thread(for_good=True)
# In this process, one test's background preparation must not run on into the next.
prefetch._PREPARE_FOR_S = -1

_cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
os.environ["UWBARRAY_CACHE"] = _cache.name
