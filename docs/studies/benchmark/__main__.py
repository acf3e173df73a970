"""Measure speed as ratios in one run, rewrite the manual's table, and test the targets."""

import argparse
import math
import os
import platform
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from r_validation import r

from .. import MEASURED, topics
from .timing import Row


def cells(row: Row) -> dict[str, str]:
    """A row of the manual's table."""

    def rounded(value: float, digits: int) -> str:
        return np.format_float_positional(value, digits, fractional=False, trim="-")

    targets = [f"at least {row.at_least:,g}"] if row.at_least else []
    if row.at_most < math.inf:
        targets.append(f"at most {row.at_most:,g}")
    return {
        "Measure": row.measure,
        "Result": f"{float(rounded(row.value, 3)):,g}",
        "Target": " and ".join(targets),
        "Seconds that rankss took": rounded(row.seconds, 2) if row.seconds else "",
    }


def measured(topic: str) -> list[Row]:
    """One topic's rows."""
    return list(topics(__package__, "rows")[topic].rows())


def main() -> None:
    """Run the topics named on the command line. Only a run of all of them is stored."""
    benchmarks = topics(__package__, "rows")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topic", nargs="*", help=f"any of {', '.join(benchmarks)}")
    named = parser.parse_args().topic
    rows = []
    for topic in named or benchmarks:
        # In a process of its own, a topic inherits no other's cached answers or scattered memory.
        with ProcessPoolExecutor(1) as pool:
            rows += pool.submit(measured, topic).result()
    table = pd.DataFrame(map(cells, rows))
    machine = (
        f"Measured on {os.cpu_count()} {platform.machine()} cores under {platform.system()}, with "
        f"Python {platform.python_version()}, NumPy {np.__version__} and R {r.versions()['R']}."
    )
    print(table.to_string(index=False), machine, sep="\n")
    if not named:
        table.to_csv(MEASURED / "speed.csv", index=False)
        (MEASURED / "machine.txt").write_text(machine + "\n", encoding="utf-8")
    if missed := [row.measure for row in rows if not row.at_least <= row.value <= row.at_most]:
        raise SystemExit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
