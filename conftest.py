"""Settings shared by the unit tests and by the kernels that nbval starts."""

import os

from hypothesis import settings

# A progress bar appears only on a slow machine, where it would fail nbval's comparison.
os.environ["TQDM_DISABLE"] = "1"
# Tests run side by side, and BLAS threads would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
