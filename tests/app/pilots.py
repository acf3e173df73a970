"""A pilot's rows, and the file in which a continental spreadsheet would save them."""

import numpy as np
import pandas as pd

import rankss

COLUMNS = {"y": "Stay", "arm": "Group", "control": "usual care", "cluster": "Clinic"}


def frame():
    rng = np.random.default_rng(4)
    clinic = np.repeat(np.arange(12), rng.integers(12, 25, 12))
    age = rng.integers(40, 90, clinic.size)
    stay = 0.3 * rng.normal(size=12)[clinic] + age / 30 + rng.normal(size=clinic.size)
    return pd.DataFrame(
        {
            "Name": [f"Secret{i}" for i in range(clinic.size)],
            "Clinic": [f"Hidden{i}" for i in clinic],
            "Group": np.where(clinic % 2, "new care", "usual care"),
            "Age": age,
            "Stay": np.exp(stay).round(1),
        }
    )


def saved(rows):
    return rows.to_csv(sep=";", decimal=",", index=False).encode()


def read(**keywords):
    """From the rows themselves, with no file to misread."""
    return rankss.read_data(frame(), **COLUMNS, **keywords)
