"""Refuse or leave out the rows that lack a value, and say why they may lack it."""

from collections.abc import Collection

import numpy as np

from .._base.types import Bools
from .._messages import Advice, Message, Setting
from . import doubts
from .labels import Label


class Gaps:
    """The missing values of a data set, column by column."""

    def __init__(self) -> None:
        self._rows: dict[str, Bools] = {}
        self._lost: list[str] = []
        self._in_text = False

    def add(
        self, name: str, rows: Bools, *, unseen: Collection[Label] = (), text: bool = False
    ) -> None:
        """Record a column's missing rows, and the labels that it should have but does not."""
        self._rows[name] = rows
        if rows.any():
            self._lost += doubts.lost_in_reading(name, unseen)
            self._in_text |= text

    def complete_rows(self, nan_policy: str, notes: list[str]) -> Bools:
        """The rows to keep."""
        keep: Bools = ~np.logical_or.reduce(list(self._rows.values()))
        where = ", ".join(f"{r.sum()} in {name}" for name, r in self._rows.items() if r.any())
        if not keep.any():
            cause = f"values are missing ({where})" if where else "the columns are empty"
            raise ValueError(f"There is no complete row to analyse: {cause}.")
        if not keep.all():
            count = f"{(~keep).sum()} of {keep.size} rows"
            if nan_policy == "raise":
                raise ValueError(
                    Message(
                        "missing_values",
                        "{count} have missing values ({where}).",
                        "{cure}",
                        at="nan_policy",
                        count=count,
                        where=where,
                        cure=self._cure(),
                    )
                )
            omitted = Message(
                "rows_omitted",
                "{count} were omitted for missing values ({where}).",
                count=count,
                where=where,
            )
            notes += [omitted, *self._lost]
        return keep

    def _cure(self) -> str:
        omit = Setting("nan_policy", "omit")
        if self._lost:
            lost = " ".join(self._lost)
            return Message(
                "omit", ("{lost} If they are truly missing, pass {omit}."), lost=lost, omit=omit
            )
        doubt = Advice(
            "If a category is called 'None', pandas has read it as missing: read the file again "
            "with `keep_default_na=False` instead."
        )
        return Message(
            "omit",
            "Pass {omit} to leave them out.",
            "{doubt}",
            omit=omit,
            doubt=doubt if self._in_text else "",
        )
