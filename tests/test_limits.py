"""Each limit in the table is where the refusals begin."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import rankss
from rankss import Covariates, Looks, Periods, bounds, effects, power, sample_size
from rankss._analysis.wins import pairs
from rankss._app import jobs, sensitivity, stored
from rankss._app.pilot import PilotFile
from rankss._app.question import question
from rankss._app.reading import Reader
from rankss._command import stored as stored_file
from rankss._command.errors import UsageError
from rankss._files import Book, workbook
from rankss._input.limits import TABLE
from rankss._simulation.generate import scenario_of

SMALL = sample_size(odds_ratio=4)
CLUSTERS = sample_size(odds_ratio=2, k=10, gamma=0.05)


def could_draw(**keywords):
    scenario_of(power(delta=0.1, **keywords), "logistic", None).generator.check()


def alternating(sequences, periods):
    return [[(j + t) % 2 for t in range(periods)] for j in range(sequences)]


def padded(size):
    return json.dumps(SMALL.to_dict()).ljust(size).encode()


def from_a_file(size):
    with open("design.json", "wb") as file:  # noqa: PTH123
        file.write(padded(size))
    stored_file.load("design.json")


def on_the_page(cells):
    rows = "\n".join(" ".join(map(str, row)) for row in alternating(-(-cells // 20), 20))
    question({"effect_odds_ratio": "2", "layout": "custom", "sequences": rows, "iac": "0.5"})


def grid(rows):
    with pytest.raises(TypeError, match="delta must be numeric"):  # so the first row was begun
        rankss.grid(sample_size, vary={"delta": ["one"] * rows})


def two_way(cells):
    table = pd.DataFrame({"k": np.arange(cells) // 100, "m": np.arange(cells) % 100, "n": 1})
    rankss.two_way(table, rows="k", columns="m", values="n")


def workers(count):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("concurrent.futures.ProcessPoolExecutor", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            rankss.simulate(SMALL, workers=count)


def n_sim(count):
    with pytest.raises(ZeroDivisionError):
        rankss.simulate(SMALL, n_sim=count, workers=lambda *_: 1 / 0)


def unpacked(size):
    """A small archive that says how large it would become."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("padding", "")
        archive.filelist[0].file_size = size
    workbook.check_size(file.getvalue())


def sheet(rows, columns):
    """A workbook with one cell, in its far corner."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.cell(rows, columns, 1)
    book.save(file)
    workbook.check_size(file.getvalue())


USES = {
    "DELTA": lambda x: power(delta=x, n=100),
    "COHEN_D": effects.cohen_d,
    "COUNT": lambda x: power(delta=0.1, n=x),
    "CLUSTER_SIZE": lambda x: power(delta=0.1, m=10, k=x, gamma=0.1),
    "CV": lambda x: sample_size(delta=1, k=10, gamma=0.1, cv=x),
    "ALLOCATION": lambda x: sample_size(delta=1, A=x),
    "ALPHA": lambda x: sample_size(delta=1, alpha=x),
    "ATTRITION": lambda x: sample_size(delta=1, attrition=x),
    "CLUSTER_ATTRITION": lambda x: power(delta=1, m=20, k=10, gamma=0.1, cluster_attrition=x),
    "ARMS": rankss.Arms,
    "EVENTS": lambda x: rankss.Hierarchy({f"event {i}": (0.1, 0.1) for i in range(x)}),
    "SUMMARY_LEVELS": lambda x: rankss.Ordinal.from_quantiles({0.5: 1}, levels=range(x)),
    "TIES": rankss.Ordinal.with_ties,
    "TERMS": lambda x: Covariates(count=x),
    "PERIODS": lambda x: Periods(alternating(2, x), cac=1),
    "SEQUENCES": lambda x: Periods(alternating(x, 2), cac=1),
    "LOOKS": Looks,
    "LOOKS_WITH_ARMS": lambda x: power(delta=1, n=300, arms=rankss.Arms(2), looks=Looks(x)),
    "LOOK_GAP": lambda x: Looks((0.5, 0.5 + 0.02 / x, 1)),
    "STATED_Z": bounds.z,
    "SPENDING_SHAPE": bounds.hwang_shih_decani,
    "PRIOR_SD": lambda x: bounds.posterior(prior=stats.norm(0, x)),
    "WORDS": lambda x: SMALL.protocol(outcome_name="y" * x),
    "UNCERTAIN_DELTA": lambda x: rankss.assure(SMALL, delta=stats.uniform(x - 0.5, 0.5)),
    "SEARCHED": lambda x: rankss.cheapest(CLUSTERS, per_cluster=9, per_participant=1, max_k=x),
    "PRICE": lambda x: rankss.cheapest(SMALL, per_cluster=0, per_participant=x),
    "GRID_ROWS": grid,
    "TWO_WAY_CELLS": two_way,
    "CONFIDENCE": lambda x: rankss.reported_icc(0.1, m=10, k=10, confidence_level=x),
    "PERIOD_PAIRS": lambda x: could_draw(
        m=-(-x // 100**2), k=2, gamma=0.1, periods=Periods.crossover(100, cac=1)
    ),
    "TIERS": lambda x: rankss.wins(dict.fromkeys(map(str, range(x)), (1, 3, 2, 4)), [0, 0, 1, 1]),
    "PAIRS": pairs.check_size,
    "REPORTED_CLUSTERS": lambda x: rankss.reported_icc(0.1, m=x, k=10),
    "REPORTED_ARMS": lambda x: rankss.reported_icc(0.1, m=500, k=10, arms=x),
    "FILE_BYTES": lambda x: Book(bytes(x)),
    "FILE_UNPACKED": unpacked,
    "FILE_ROWS": lambda x: Book(b"y\n" + b"1\n" * (x - 1)).columns(),
    "FILE_COLUMNS": lambda x: sheet(1, x),
    "FILE_CELLS": lambda x: sheet(-(-x // 100), 100),
    "N_SIM": n_sim,
    "DRAWN_OUTCOMES": lambda x: could_draw(n=x),
    "DRAWN_VALUES": lambda x: could_draw(n=-(-x // 50), covariates=Covariates(count=50)),
    "FLOAT_SEED": lambda x: rankss.draw_trial(SMALL, rng=float(x)),
    "WORKERS": workers,
    "STORED_BYTES": from_a_file,
    "PAGE_STORED_BYTES": lambda x: stored.read("design.json", padded(x)),
    "PAGE_PILOT_BYTES": lambda x: PilotFile("pilot.csv", b"y\n1\n2\n".ljust(x)),
    "PAGE_PILOT_ROWS": lambda x: PilotFile("pilot.csv", b"y\n2\n" + b"1\n" * (x - 1)).read(
        {"y": "y"}
    ),
    "PAGE_CELLS": on_the_page,
    "PAGE_LIST": lambda x: Reader({"outcome": "ordinal", "categories": "1 " * x}).numbers(
        "categories"
    ),
    "PAGE_LIST_TEXT": lambda x: Reader({"outcome": "ordinal", "categories": "1 2".ljust(x)}),
    "PAGE_TEXT": lambda x: Reader({"alpha": "0.05".ljust(x)}),
    "PAGE_CURVES": lambda x: sensitivity.ranges(
        Reader({"unit": "clusters", "layout": "baseline", "cac_values": "0.5 " * x})
    ),
    "PAGE_N_SIM": lambda x: jobs.settings(SMALL, {"n_sim": str(x)}),
}


def test_every_limit_is_tried():
    assert USES.keys() == TABLE.keys()


@pytest.mark.parametrize("name", USES)
def test_the_limit_is_taken_and_the_next_value_is_refused(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    limit, use = TABLE[name], USES[name]
    if limit.ends[1] == ")":
        within, beyond = limit.high - 0.001, limit.high
    else:
        step = 0.001 if isinstance(limit.high, float) else 2 if limit.high >= 2**53 else 1
        within, beyond = limit.high, limit.high + step
    use(within)
    with pytest.raises(
        (ValueError, UsageError), match=r"limit|at most|apart|below|from 1 to|up to"
    ):
        use(beyond)


def test_a_whole_seed_may_be_of_any_size():
    assert rankss.simulate(SMALL, n_sim=10, rng=2**80).seed == 2**80
