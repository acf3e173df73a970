"""Turn covariates into the terms of a model."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.types import Bools, Floats, Ints
from . import containers, doubts, limits, value_labels
from .checks import show
from .coding import Coded, are_dates, are_durations, days, is_numeric, numbers
from .containers import Column
from .labels import Label, clean, key, natural

_NUMERAL = re.compile(r"[<>=~≤≥$€£\s]*[-+\u2212]?[.,]?\d[\d.,'\s]*(e[-+]?\d+)?\s*%?", re.I)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b.*")


@dataclass(frozen=True)
class Terms:
    """The covariates' part of a design matrix. It has full rank, with the arm and the periods."""

    names: tuple[str, ...]
    """Such as "age" and "stage[II]"."""
    columns: tuple[str, ...]
    """The column that each term came from."""
    values: Floats
    """Rows by terms, each with mean 0 and mean square 1, in column-major order."""
    scale: Floats
    """Divide a coefficient or its standard error by this to get the user's units."""
    cluster_level: Bools
    """Whether a term is constant within every cluster. Without clusters, none is."""


def argument(heading: str) -> str:
    """How a message names a covariate."""
    return f"covariates[{heading!r}]"


def split(covariates: Any) -> dict[str, Any]:
    """The columns by heading, each still in the user's container."""
    table = containers.table("covariates", covariates)
    if not table:
        raise ValueError("covariates has no columns. For an unadjusted analysis, leave it out.")
    if len(table) > limits.TERMS.most:
        raise ValueError(
            f"covariates must make at most {limits.TERMS.most} terms; got {len(table):,} columns. "
            "Keep those that best predict the outcome. An array has a row for each observation."
        )
    headings = [heading for heading, _ in table]
    if twice := [heading for heading in headings if headings.count(heading) > 1]:
        raise ValueError(f"covariates has two columns named {show(twice[0])}. Drop or rename one.")
    return dict(table)


@dataclass(frozen=True)
class Measurement:
    """A covariate that is one term. Its numbers are made when needed, to save memory."""

    heading: str
    column: Column

    def values(self) -> Floats:
        """A new array, with times in days and NaN where a value is missing."""
        return days(self.column) if self.column.dtype.kind in "mM" else numbers(self.column)

    def missing(self) -> Bools:
        """The rows with no value."""
        return np.isnan(self.values())


@dataclass(frozen=True)
class Factor:
    """A covariate that is an indicator for each category but the first."""

    heading: str
    coded: Coded
    """Its labels are in the categories' order."""

    def missing(self) -> Bools:
        """The rows with no value."""
        return self.coded.codes < 0

    def rows(self, keep: Bools, notes: list[str]) -> "Factor":
        """Some complete rows, with the categories that they have."""
        return Factor(self.heading, self.coded.rows(keep).tied(argument(self.heading), notes))


Covariate = Measurement | Factor


def read(heading: str, column: Column) -> Covariate:
    """Tell a measurement from a factor."""
    import pandas as pd

    if column.dtype.kind in "biufmM":
        return Measurement(heading, column)
    name = argument(heading)
    if column.dtype.kind == "c":
        raise TypeError(f"{name} must be real numbers, dates or categories; got complex numbers.")
    _refuse_ids(name, column)
    coded = Coded.of(name, column)
    if column.dtype.name == "category":
        value_labels.check(name, list(map(clean, coded.labels)))
        stated = {clean(label): i for i, label in enumerate(column.cat.categories)}
        return _factor(heading, coded, sorted({*map(clean, coded.labels)}, key=stated.__getitem__))
    if all(map(is_numeric, coded.labels)):
        return Measurement(heading, pd.Series(coded.spread(coded.labels)))
    if are_dates(coded.labels) or are_durations(coded.labels):
        return Measurement(heading, pd.Series(coded.spread(days(coded.labels))))
    labels = list(dict.fromkeys(map(clean, coded.labels)))
    value_labels.check(name, labels)
    _refuse_disguised(name, labels)
    return _factor(heading, coded, sorted(labels, key=natural))


def _refuse_ids(name: str, column: Column) -> None:
    """Refuse far too many categories before looking at each of them."""
    import pandas as pd

    kind = pd.api.types.infer_dtype(column)
    if kind in ("string", "bytes", "categorical"):
        labels = column.dropna().unique()
        if len(labels) > 20 * limits.TERMS.most:
            if kind != "categorical":
                _refuse_disguised(name, list(map(clean, labels[: limits.TERMS.most])))
            raise _too_many(name, len(labels) - 1, labels)


def _too_many(name: str, width: int, labels: Any) -> ValueError:
    return ValueError(
        f"covariates must make at most {limits.TERMS.most} terms in all, and {name} makes "
        f"{width:,}, one for each category but the first. Leave out ids, and merge rare categories."
        + value_labels.cure(labels)
    )


def _factor(heading: str, coded: Coded, order: list[Label]) -> Factor:
    place = {label: i for i, label in enumerate(order)}
    places = np.array([*(place[clean(label)] for label in coded.labels), -1], dtype=np.intp)
    return Factor(heading, Coded(places[coded.codes], np.array(order, dtype=object)))


def _refuse_disguised(name: str, labels: list[Label]) -> None:
    """Refuse text that is probably not a set of categories, or spells one in two ways."""
    confirm = "If these are categories, say so with .astype('category')."
    if sum(bool(_DATE.fullmatch(str(label))) for label in labels) > len(labels) / 2:
        raise ValueError(
            f"{name} has dates stored as text, such as {show(labels[:3])}. Convert it with "
            f"pandas.to_datetime. {confirm}"
        )
    words = [label for label in labels if not _NUMERAL.fullmatch(str(label))]
    if len(words) < len(labels) / 2:
        first = f", after replacing {show(words[:3])}" if words else ""
        raise ValueError(
            f"{name} has numbers stored as text, such as {show(labels[:3])}. Convert it with "
            f"pandas.to_numeric (or decimal=',' when reading){first}. {confirm}"
            + value_labels.cure(labels)
        )
    seen: dict[object, Label] = {}
    for label in labels:
        if (twin := seen.setdefault(key(label), label)) != label:
            raise ValueError(
                f"{name} has the categories {show(twin)} and {show(label)}, which may be one or "
                "two. Spell each one way or, if they differ, say so with .astype('category')."
            )


def terms(
    covariates: list[Covariate], keep: Bools, cluster: Ints | None, notes: list[str]
) -> Terms:
    """Build the terms from the rows to keep."""
    covariates = [
        each.rows(keep, notes) if isinstance(each, Factor) else each for each in covariates
    ]
    names = _names(covariates)
    columns = tuple(heading for heading, made in names.items() for _ in made)
    values = np.empty((int(keep.sum()), len(columns)), order="F")
    for covariate in covariates:
        name, first = argument(covariate.heading), columns.index(covariate.heading)
        if isinstance(covariate, Factor):
            _check_members(name, covariate.coded, cluster, notes)
            notes += value_labels.doubt(name, covariate.coded.labels)
            for level in range(1, len(covariate.coded.labels)):
                values[:, first + level - 1] = covariate.coded.codes == level
        else:
            values[:, first] = covariate.values()[keep]
            _check_measurement(name, values[:, first], cluster, notes)
    scale = np.array([_standardize(x) for x in values.T])
    cluster_level = np.array([cluster is not None and shared(x, cluster) for x in values.T])
    flat = tuple(name for made in names.values() for name in made)
    return Terms(flat, columns, values, scale, cluster_level)


def _names(covariates: list[Covariate]) -> dict[str, list[str]]:
    """The names of each column's terms, within the limit on their number."""
    widths = {
        each.heading: len(each.coded.labels) - 1 if isinstance(each, Factor) else 1
        for each in covariates
    }
    if sum(widths.values()) > limits.TERMS.most:
        widest = max(covariates, key=lambda each: widths[each.heading])
        labels = widest.coded.labels if isinstance(widest, Factor) else []
        raise _too_many(argument(widest.heading), widths[widest.heading], labels)
    names: dict[str, list[str]] = {}
    for each in covariates:
        if isinstance(each, Measurement):
            made = [each.heading]
        elif not (
            made := [f"{each.heading}[{label}]" for label in map(clean, each.coded.labels[1:])]
        ):
            raise _constant(argument(each.heading), each.coded.labels[0])
        if taken := set(made).intersection(name for other in names.values() for name in other):
            raise ValueError(f"covariates makes two terms named {show(min(taken))}. Rename one.")
        names[each.heading] = made
    return names


def _constant(name: str, value: object) -> ValueError:
    return ValueError(
        f"{name} is constant: it is {show(value)} in every row analysed. Leave it out; the model "
        "has its own intercept."
    )


def _check_measurement(name: str, x: Floats, cluster: Ints | None, notes: list[str]) -> None:
    low, high = float(x.min()), float(x.max())
    if np.isinf([low, high]).any():
        raise ValueError(
            f"{name} has infinite values. If it is a logarithm, use one that allows for zeros, "
            "such as log(1 + x)."
        )
    if high - low <= 1e-15 * max(abs(low), abs(high)):
        raise _constant(name, low)
    if ((x == low) | (x == high)).all():
        _check_members(name, Coded((x == high).astype(np.intp), [low, high]), cluster, notes)
    else:
        notes += doubts.wild_value(name, x)


def _check_members(name: str, factor: Coded, cluster: Ints | None, notes: list[str]) -> None:
    """Refuse a category whose term would fit its one member exactly, and so drop that member."""
    cure = "Merge it with another category, or leave the column out."
    if len(factor.labels) > 2:  # with two, a measurement is the same term
        cure += value_labels.cure(factor.labels)
    if (lone := np.flatnonzero(np.bincount(factor.codes) == 1)).size:
        raise ValueError(
            f"{name} has only one row in the category {show(factor.labels[lone[0]])}, so that row "
            f"would count for nothing. {cure}"
        )
    if cluster is None:
        return
    # Most categories show themselves in two clusters within the first rows.
    seen = np.unique(np.column_stack([factor.codes[:1000], cluster[:1000]]), axis=0)[:, 0]
    spread = np.bincount(seen, minlength=len(factor.labels)) > 1
    for level, label in enumerate(factor.labels):
        if spread[level]:
            continue
        homes = cluster[factor.codes == level]
        if (homes != homes[0]).any():
            continue
        if homes.size == np.count_nonzero(cluster == homes[0]):
            raise ValueError(
                f"{name} has only one cluster in the category {show(label)}, so that cluster "
                f"would count for nothing in a comparison between clusters. {cure} A cluster's "
                "own id is never a covariate."
            )
        notes.append(
            f"The category {show(label)} of {name} occurs in one cluster only, so its own "
            "standard error cannot be trusted."
        )


def _standardize(x: Floats) -> float:
    """Centre and scale in place, and return the standard deviation."""
    _, exponent = np.frexp(np.abs(x).max())
    np.ldexp(x, -exponent, out=x)  # exact, and squares can then neither overflow nor vanish
    x -= x[0]  # exact for values that share a large offset
    x -= x.mean()
    sd = np.sqrt(x @ x / x.size)
    x /= sd
    return float(np.ldexp(sd, exponent))


def shared(x: Floats, cluster: Ints) -> bool:
    """Whether a standardized term is the same throughout each cluster, but for rounding."""
    one_of_them = np.empty(cluster.max() + 1)
    one_of_them[cluster] = x
    return bool(np.abs(x - one_of_them[cluster]).max() < 1e-9)
