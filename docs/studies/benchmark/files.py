"""`read_data` on a large CSV file, against pandas reading it with no checks."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import rankss

from .timing import Row, best

ROWS, CLINICS = 10**6, 1000
COLUMNS = {"y": "cost", "arm": "group", "control": "usual care", "cluster": "clinic"}


def write(path: Path, count: int) -> None:
    """A cluster trial with a skewed outcome, labels in words, and two covariates."""
    rng = np.random.default_rng(1)
    clinic = rng.integers(CLINICS, size=count)
    columns = {
        "id": np.arange(count),
        "clinic": np.char.add("clinic ", clinic.astype(str)),
        "group": np.where(clinic % 2, "new care", "usual care"),
        "age": rng.integers(18, 90, size=count),
        "sex": rng.choice(["female", "male"], size=count),
        "cost": rng.lognormal(6, 1, size=count).round(2),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def rows() -> Iterator[Row]:
    """A million rows, and a quarter as many."""
    with tempfile.TemporaryDirectory() as folder:
        large, small = Path(folder, "large.csv"), Path(folder, "small.csv")
        write(large, ROWS)
        write(small, ROWS // 4)
        bare, ours, quarter = best(
            lambda: pd.read_csv(large),
            lambda: rankss.read_data(large, **COLUMNS, covariates=["age", "sex"]),
            lambda: rankss.read_data(small, **COLUMNS, covariates=["age", "sex"]),
            repeat=3,
        )
    measure = "read_data on a million rows of CSV, as a multiple of"
    yield Row(f"{measure} pandas.read_csv", ours / bare, at_most=3, seconds=ours)
    yield Row(f"{measure} its time on a quarter of them", ours / quarter, at_most=5)
