"""Draw off screen, in tests and doctests alike."""

import os

os.environ["MPLBACKEND"] = "agg"
