"""`read_data`: a file's columns, by their roles, through the front door."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from .._files import Book, Table, Wanted
from .._files.roles import Reader
from .._input import checks as check
from .._input import groups, several_arms, tiers
from .._input.containers import Column
from .._input.labels import Label, check_levels, clean, key
from .._messages import Given, Message, Name, message_of
from .tiered import Tiered
from .trial_data import TrialData


def read_data(
    source: Any,
    *,
    y: str | Sequence[str],
    arm: str | None = None,
    control: Any = None,
    cluster: str | None = None,
    period: str | None = None,
    participant: str | None = None,
    covariates: str | Sequence[str] | None = None,
    levels: Any = None,
    thresholds: Any = None,
    censored: Any = None,
    lower_is_better: Any = (),
    missing: Any = (),
    nan_policy: Literal["raise", "omit"] = "raise",
    sheet: str | None = None,
) -> TrialData:
    r"""Read a pilot's or a trial's data, with a row for each outcome.

    The separator, the encoding, the decimal mark and the row of headings are found from the file.
    What could be read in two ways is refused, with its column and row. See :doc:`/primer/files`.

    Parameters
    ----------
    source : path, open file, bytes or data frame
        Delimited text such as CSV; a workbook (.xlsx, .xls or .ods); or an SPSS, Stata or SAS
        file. All but text need the ``data`` extra.
    y : str or list of str
        The heading of the outcome's column, or those of its tiers with the most important first.
        Case and spacing do not matter in any heading.
    arm, cluster, period, participant : str, optional
        The headings of those columns, which mean what they do in :func:`fit_marginal`.
    control : optional
        The control arm's label, unless the arms are numbered from 0. Without `period`, there may
        be several other arms.
    covariates : str or list of str, optional
        The headings of what was known before randomization. Numbers enter as straight lines, and
        words or value labels as categories.
    levels : sequence, optional
        The outcome's categories, from lowest to highest, if they are words. For tiers, a dict.
    thresholds, censored, lower_is_better : optional
        The tiers' rules, as in :func:`wins`, except that `censored` names columns by heading.
    missing : sequence or dict, optional
        Codes for no value, such as -99 or "not done". In a list, a number of 0 or more applies
        only to the outcome and the covariates, since 9 may be a real clinic. A dict gives each
        column its own, as in ``{"pain": 9, "age": [-1, 999]}``.
    nan_policy : {"raise", "omit"}
        Whether to refuse rows with missing values, or omit and count them.
    sheet : str, optional
        The name of a workbook's sheet, if the outcome's column is on more than one.

    Returns
    -------
    TrialData

    Raises
    ------
    ImportError
        If the format needs a library that is not installed. The message gives the command.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("Ward;Pain\nA;None\nA;Mild\nB;Mild\nB;Severe\n")
    >>> pilot = read_data(file, y="pain", cluster="ward", levels=["None", "Mild", "Severe"])
    >>> pilot.outcome.pi0, pilot.sizes
    ((0.25, 0.5, 0.25), (2, 2))
    """
    check.choice("nan_policy", nan_policy, ("raise", "omit"))
    roles = {"arm": arm, "cluster": cluster, "period": period, "participant": participant}
    outcomes = _listed(y) or [y]
    named = [("y", name) for name in outcomes]
    named += [*((role, name) for role, name in roles.items() if name is not None)]
    named += [("covariates", name) for name in _listed(covariates)]
    for role, name in named:
        if not isinstance(name, str):
            raise TypeError(check.must_be(role, "the heading of a column", name))
    lower, flags = tiers.named_tiers(lower_is_better, outcomes), _flags(censored, outcomes)
    least = tiers.by_tier("thresholds", thresholds, outcomes)
    orders = {h: x for h, x in tiers.by_tier("levels", levels, outcomes).items() if x is not None}
    named += [("censored", name) for name in dict.fromkeys(flags.values())]
    meant: dict[tuple[str, str], Sequence[Label]] = {
        ("y", name): check_levels(order, skip_missing=True) for name, order in orders.items()
    }
    if arm is not None and control is not None:
        meant["arm", arm] = (clean(control),)
    wanted = Wanted(
        headings=tuple(name for _, name in named),
        ids=tuple(name for name in (cluster, participant) if name),
        labels=tuple(str(label) for labels in meant.values() for label in labels),
    )
    table = (source if isinstance(source, Book) else Book(source)).table(wanted, sheet)
    places = _places(table, named)
    reader = _reader(table, missing)
    read = {
        each: _column(reader, role, j, meant.get(each, ()))
        for each, (role, j) in zip(named, places, strict=True)
    }
    found = [
        (role, table.headings[j], read[each]) for each, (role, j) in zip(named, places, strict=True)
    ]

    given: dict[str, Any] = {role: column for role, _, column in found if role in ("y", *roles)}
    if adjusting := {heading: column for role, heading, column in found if role == "covariates"}:
        given["covariates"] = adjusting
    for name, (_, j) in zip(outcomes, places, strict=False):
        if j in table.value_labels and (column := read["y", name]).dtype == "category":
            # Their codes' order, even if it is alphabetical.
            orders.setdefault(name, list(column.cat.categories))
    given |= {"control": control, "levels": orders.get(outcomes[0]), "nan_policy": nan_policy}
    tiered = None
    if len(outcomes) > 1 or least or flags or lower:
        columns = {name: read["y", name] for name in outcomes}
        cut = {name: read["censored", heading] for name, heading in flags.items()}
        tiered, given["y"] = Tiered(columns, least, cut, lower, orders).ranked()
        given["levels"] = None
    try:
        with groups.offering_period():
            complete, allocation = several_arms.read(given)
    except ValueError as error:
        raise ValueError(_located(message_of(error), _about(found, given, tiered))) from None
    return TrialData(
        n=complete.y.size,
        m=None if cluster is None or complete.cluster is None else int(complete.cluster.max()) + 1,
        n_omitted=complete.n_omitted,
        _how=table.how,
        _headings=tuple((role, heading) for role, heading, _ in found),
        _file_notes=(*table.notes, *reader.notes),
        _given=given,
        _columns=complete,
        _in_design_order=table.in_design_order or bool(tiered),
        _allocation=allocation,
        _tiered=tiered,
    )


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, str) or not np.iterable(value) else list(value)


def _column(reader: Reader, role: str, j: int, meant: Sequence[Label]) -> Column:
    """Whether a value is censored is read as a number is, and never by any value labels."""
    if role != "censored":
        return reader.read(role, j, meant)
    try:
        return reader.read("y", j, (0, 1))
    except ValueError as error:
        if message_of(error).kind != "needs_levels":
            raise
        rule = "a column of 1 and 0, or of TRUE and FALSE"
        raise ValueError(check.must_be("censored", rule, reader.table.headings[j])) from None


def _flags(censored: Any, outcomes: list[str]) -> dict[str, str]:
    """By tier, the heading of the column that says where it is censored."""
    flags = tiers.by_tier("censored", censored, outcomes)
    for heading in flags.values():
        if not isinstance(heading, str):
            raise TypeError(check.must_be("censored", "the heading of a column", heading))
    return flags


def _places(table: Table, named: list[tuple[str, str]]) -> list[tuple[str, int]]:
    """Each role's column. Only a person's id can have two roles, as their own cluster."""
    places = [(role, table.find(role, name)) for role, name in named]
    roles: dict[int, str] = {}
    for role, j in places:
        if j in roles and {roles[j], role} != {"cluster", "participant"}:
            raise ValueError(
                Message(
                    "column_twice",
                    "{role} names the column {heading}, which {other} has named already. Give each "
                    "column one role.",
                    role=Name(role),
                    heading=Given(table.headings[j]),
                    other=Name(roles[j]),
                )
            )
        roles[j] = role
    return places


def _reader(table: Table, missing: Any) -> Reader:
    def codes(given: Any) -> list[Label]:
        listed = _listed(given)
        if not all(isinstance(code, str) or check.is_number(code) for code in listed):
            raise TypeError(check.must_be("missing", "numbers or words, such as [-99]", given))
        return [clean(key(code)) for code in listed]

    if not isinstance(missing, Mapping):
        return Reader(table, codes(missing), {})
    own = {table.find("missing", str(name)): codes(each) for name, each in missing.items()}
    return Reader(table, [], own)


def _about(
    found: list[tuple[str, str, Column]], given: dict[str, Any], tiered: Tiered | None
) -> list[tuple[str, str, Column]]:
    """The columns that a refusal may be about. A gap in only some of the tiers is no fault."""
    if tiered is None:
        return found
    others = [each for each in found if each[0] not in ("y", "censored")]
    return [("y", found[0][1], given["y"]), *others]


def _located(message: Message, found: list[tuple[str, str, Column]]) -> Message:
    """A refusal from the front door, with the first cell of the file that it is about."""
    for role, heading, column, rows in _suspects(message, found):
        if rows.any():
            return Message(
                "in_the_file",
                "{message}",
                "See row {row:d} of the column {heading}.",
                at=message.at if message.kind == "missing_values" else role,
                message=message,
                row=int(column.index[rows.argmax()]),
                heading=Given(heading),
            )
    return message


def _suspects(
    message: Message, found: list[tuple[str, str, Column]]
) -> Iterator[tuple[str, str, Column, Any]]:
    for role, heading, column in found:
        if message.kind == "missing_values":
            yield role, heading, column, column.isna().to_numpy()
        elif (message.kind, role) == ("not_two_arms", "arm") and column.nunique() > 2:
            counts = column.value_counts()
            yield role, heading, column, (column == counts[counts > 0].index[-1]).to_numpy()
        elif (message.kind, role) in (
            ("not_in_levels", "y"),
            ("stray_arm", "arm"),
            ("two_spellings", message.at),
        ):
            *_, stray = (part.value for part in message.parts() if isinstance(part, Given))
            stray = stray[0] if isinstance(stray, list) else stray
            cells = [cell for cell in column.dropna().unique() if clean(cell) == stray]
            yield role, heading, column, column.isin(cells).to_numpy()
