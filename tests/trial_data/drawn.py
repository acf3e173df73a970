"""A drawn trial, analysed once as a user would and once as the simulator does."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rankss
from rankss._simulation.generate import scenario_of
from rankss._simulation.parts import analysis, parallel, sequences
from rankss._sizing import comparisons


def as_data(frame):
    roles = {
        name: name for name in ("y", "arm", "cluster", "period", "participant") if name in frame
    }
    covariates = [x for x in frame if x not in (*roles, "look")]
    return rankss.read_data(frame, **roles, covariates=covariates)


@contextlib.contextmanager
def converged():
    """The simulator stops Newton's method early. Here it goes on, so that the two must be equal."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (analysis, parallel, sequences):
            patch.setattr(module, "TOLERANCE", 1e-8)
        yield


def assert_same_test(design, frame, seed):
    trial, generator = design._trial, scenario_of(design, "logistic", None).generator
    drawn = generator.draw(np.random.default_rng(seed), 1)
    with converged():
        statistic, df = analysis.of_rows(trial.analysis.test, trial.null, generator.rows, *drawn)
    if np.isnan(statistic).all():
        with pytest.raises(ValueError):  # noqa: PT011
            rankss.analyse(design, as_data(frame))
        return
    result = rankss.analyse(design, as_data(frame))
    assert result.statistic == pytest.approx(statistic[0], rel=1e-6, abs=1e-6)
    assert getattr(result, "df", None) == (None if df is None else pytest.approx(df[0]))
    both = design.sides == 2 and not trial.null
    tested, level = (
        (abs(statistic), design.alpha)
        if both
        else (trial.side * statistic, design.alpha / design.sides)
    )
    assert (result.pvalue < level) == trial.decision.rejects(tested, df)[0]


def assert_same_tests(design, frame, seed):
    """With several arms, the simulator's tests run on each arm's rows and the control arm's."""
    trial, scenario = design._trial, scenario_of(design, "logistic", None)
    drawn, z = pd.DataFrame(scenario.several.columns(np.random.default_rng(seed))), []
    for j, generator in enumerate(scenario.several.generators, 1):
        rows = drawn[drawn["arm"].isin([0, j])]
        y, x = rows["y"].to_numpy(float)[None], rows.filter(like="x").to_numpy().T[None]
        with converged():
            scores = generator.scores(trial.analysis.test, y, x, np.zeros(y.shape, dtype=int))
            z.append(scores(0, np.array([0]))[0])
    if np.isnan(z).any():
        with pytest.raises(ValueError):  # noqa: PT011
            rankss.analyse(design, as_data(frame))
        return
    bound = comparisons.critical(trial, design._counts)
    for score, each in zip(z, rankss.analyse(design, as_data(frame)).comparisons, strict=True):
        both = design.sides == 2 and not trial.null
        tested = abs(score) if both else trial.side * score
        assert stats.norm.isf(each.result.pvalue / (1 + both)) == pytest.approx(tested, abs=1e-5)
        # The analysis works its bound out again, for the sizes that any losses leave.
        assert each.significant == (tested > bound) or abs(tested - bound) < 0.01
