"""Columns as pandas really gives them: the clean answer, or the cause."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from rankss import Ordinal, fit_po, rank_icc, sample_size, wilcoxon

from ..conftest import DATA, load

CLEAN = pd.read_csv(DATA / "ordinal.csv")
R = load("answers.json")["ordinal.csv"]["fit_po"]["logit"]
EXPECTED = approx((R["delta"], R["se_sandwich"]))
LEVELS = ["none", "mild", "moderate", "bad", "awful"]
Y, ARM, CLUSTER = CLEAN.y, CLEAN.arm, CLEAN.cluster
WORDS = Y.map(dict(zip(sorted(Y.unique()), LEVELS, strict=True)))
NAMES = ARM.map({0: "usual care", 1: "drug"})
EVERY_THIRD = np.arange(len(CLEAN)) % 3 == 0


def fit(y=Y, arm=ARM, cluster=CLUSTER, **options):
    return fit_po(y, arm, cluster=cluster, small_sample=False, **options)


@pytest.mark.parametrize(
    "changes",
    [
        {"y": Y.tolist(), "arm": tuple(ARM), "cluster": CLUSTER.to_numpy()},
        {"y": Y.astype("Int64"), "arm": ARM.astype("boolean"), "cluster": CLUSTER.astype("string")},
        {"y": Y.astype("Float32"), "arm": ARM.astype(float), "cluster": CLUSTER.astype(float)},
        {
            "y": Y.astype(object),
            "arm": ARM.astype("category"),
            "cluster": CLUSTER.astype("category"),
        },
        {"y": Y.to_numpy().astype(">f8")},
        {"y": Y * 1e-9},
        {"y": 1e9 + Y * 1e-3},
        {"y": 10**15 + Y},
        {"y": [10**20 * y for y in Y]},
        {"cluster": pd.MultiIndex.from_arrays([ARM, CLUSTER.groupby(ARM).rank(method="dense")])},
        {"y": 1e-300 * 1e100 ** Y.clip(upper=3) * 10.0**Y},
        {"y": WORDS, "levels": LEVELS},
        {"y": WORDS.astype("category"), "levels": LEVELS},
        {"y": WORDS.mask(EVERY_THIRD, WORDS.str.upper() + " "), "levels": LEVELS},
        {"y": WORDS.str.encode("ascii"), "levels": LEVELS},
        {"y": WORDS + "e\u0301", "levels": [level + "\xe9" for level in LEVELS]},
        {"y": WORDS.astype(pd.CategoricalDtype(["unseen", *LEVELS], ordered=True))},
        {"arm": ARM.astype(float).replace(0, 5.397605346934028e-79)},  # from a SAS transport file
        {"arm": ARM.astype(str)},
        {"arm": ARM.astype(bool).astype(str).str.upper()},
        {"arm": ARM + 1, "control": 1},
        {"arm": 1 - ARM, "control": 1.0},
        {"arm": NAMES, "control": "usual care"},
        {"arm": NAMES.mask(EVERY_THIRD, " " + NAMES.str.title()), "control": "Usual care"},
        {"arm": NAMES.str.pad(12, "right").str.encode("ascii"), "control": "usual care"},
        {
            "arm": NAMES.astype(pd.CategoricalDtype(["x", "drug", "usual care"])),
            "control": "usual care",
        },
        {
            "cluster": ("s" + CLUSTER.astype(str)).mask(
                EVERY_THIRD, "s" + CLUSTER.astype(str) + "\xa0"
            )
        },
        {"arm": ARM.sample(frac=1, random_state=1), "cluster": CLUSTER.sort_values()},
    ],
)
def test_the_same_answer_as_clean_columns(changes):
    result = fit(**changes)
    assert (result.delta, result.se) == EXPECTED


@pytest.mark.parametrize("kind", ["csv", "excel", "stata"])
def test_files(kind, tmp_path):
    path = tmp_path / ("pilot.xlsx" if kind == "excel" else "pilot")
    y = WORDS.astype(pd.CategoricalDtype(LEVELS, ordered=True))
    frame = pd.DataFrame({"y": y, "arm": NAMES.astype("category"), "cluster": CLUSTER})
    getattr(frame, f"to_{kind}")(path)
    data = getattr(pd, f"read_{kind}")(path, **({"engine": "openpyxl"} if kind == "excel" else {}))
    levels = None if kind == "stata" else LEVELS  # Stata's value labels keep their order
    result = fit(data.y, data.arm, data.cluster, control="usual care", levels=levels)
    assert (result.delta, result.se) == EXPECTED


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"y": WORDS}, "text.*levels="),
        ({"y": Y.astype(object).mask(Y == 1, "<0.5")}, r"\['<0.5'\].*below all"),
        ({"y": (-Y).astype(str).mask(Y == 1, "#DIV/0!")}, r"\['#DIV/0!'\]"),
        ({"y": Y.astype(str)}, "to_numeric"),
        ({"y": WORDS.astype("category")}, "unordered categorical"),
        ({"y": (3 * Y).astype(str).astype("category").cat.as_ordered()}, "out of order"),
        ({"y": WORDS, "levels": LEVELS[1:]}, "not in levels.*none"),
        ({"y": WORDS, "levels": LEVELS * 2}, "each category once"),
        ({"y": pd.to_datetime(Y)}, "no known order"),
        ({"y": Y.replace(1, -np.inf)}, "infinite"),
        ({"y": Y + 2**60}, "too long"),
        ({"y": [10**20 + y for y in Y]}, "too long"),
        ({"y": Y[:-1]}, "same length"),
        ({"y": Y.set_axis(Y.index + 1)}, "different pandas indexes"),
        ({"y": Y.sort_values(), "cluster": CLUSTER.to_numpy()}, "different pandas indexes"),
        ({"arm": NAMES}, "with control"),
        ({"arm": ARM + 1}, "with control"),
        ({"arm": NAMES, "control": "placebo"}, "control must be one of"),
        ({"arm": 0 * ARM}, "exactly two labels; got 1"),
        ({"arm": NAMES.mask(Y == 1, "drugg"), "control": "usual care"}, "got 3.*drugg"),
        ({"arm": NAMES.str.encode("utf-16")}, "encoding="),
        ({"cluster": CLUSTER.groupby(ARM).rank(method="dense")}, "restart.*randomized within"),
        (
            {"cluster": CLUSTER.astype(object).mask(EVERY_THIRD, CLUSTER.astype(str))},
            "one cluster or two",
        ),
        ({"nan_policy": "propagate"}, "nan_policy must be"),
        ({"y": Y * np.nan, "nan_policy": "omit"}, "no complete row"),
    ],
)
def test_the_cause_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        fit(**changes)


@pytest.mark.parametrize("y", ["y", CLEAN[["y"]], set(Y), 3.0, None])
def test_not_a_column(y):
    with pytest.raises(TypeError, match="y must be one column"):
        fit(y=y)


@pytest.mark.parametrize("column", ["y", "arm", "cluster"])
@pytest.mark.parametrize("missing", [np.nan, None, pd.NA, " ", ".", "NA", -(2**31)])
def test_missing_values_are_refused_or_counted(column, missing):
    data = {name: [*CLEAN[name], missing if name == column else CLEAN[name][0]] for name in CLEAN}
    with pytest.raises(ValueError, match=f"1 in {column}.*nan_policy='omit'"):
        fit(**data)
    result = fit(**data, nan_policy="omit")
    assert (result.delta, result.se) == EXPECTED
    assert result.n_omitted == 1
    assert f"1 of {len(CLEAN) + 1} rows" in result.notes[0]


def test_a_masked_value_is_missing():
    assert fit(np.ma.masked_equal(Y.to_numpy(), 1), nan_policy="omit").n_omitted == (Y == 1).sum()


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("dusty", [0.1 + 0.2, 100.4 - 100.1])
def test_floating_point_dust_is_a_tie(scale, dusty):
    y, arm = scale * np.array([0.3, 0.1, dusty, 0.5]), [0, 0, 1, 1]
    assert wilcoxon(y, arm).theta == 3.5 / 4
    assert len(Ordinal.from_data(control=y).pi0) == 3


def test_the_users_data_are_left_alone():
    y = np.array([0.3, 0.1, 0.1 + 0.2, -(2.0**31), 0.5])
    before = y.copy()
    assert "treated as tied" in wilcoxon(y, [0, 0, 1, 1, 1], nan_policy="omit").notes[1]
    assert (y == before).all()


def test_a_mistyped_cluster_id_is_pointed_out():
    ids = [f"site {number}" for number in CLUSTER]
    assert "['stie 21'] have one row" in fit(cluster=["stie 21", *ids[1:]]).notes[0]


def test_control_needs_arm():
    with pytest.raises(ValueError, match="needs arm"):
        rank_icc(Y, CLUSTER, control=0)


def test_from_data():
    shares = approx((Y.value_counts(normalize=True).sort_index()).tolist())
    assert Ordinal.from_data(control=Y).pi0 == shares
    pooled = Ordinal.from_data(pooled=[*WORDS, None], levels=LEVELS, nan_policy="omit")
    assert (pooled.pi_bar, pooled.levels) == (shares, tuple(LEVELS))
    assert "omitted" in sample_size(odds_ratio=2, outcome=pooled).notes[0]
    for arguments in ({}, {"control": Y, "pooled": Y}, {"control": [1, 1]}):
        with pytest.raises(ValueError, match="control"):
            Ordinal.from_data(**arguments)
