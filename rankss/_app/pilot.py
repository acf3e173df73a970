"""A visitor's pilot file, which is held in memory and read as the form says."""

import contextlib
import hashlib
import re
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from .._data.read import read_data
from .._data.trial_data import TrialData
from .._display.result import Summary
from .._files import Book, Wanted, needs, roles
from .._input import limits
from .._input.labels import Label, clean
from .._messages import message_of
from .._typed import values as typed
from . import form
from .call import Argument, Call
from .controls import Values
from .pilot_fields import READING, WORKBOOK
from .problems import FieldError, located
from .reading import Reader
from .voice import Labels

T = TypeVar("T")

FIELD_OF = {field.name.removeprefix("pilot_"): field.name for field in READING}
FIELD_OF["source"] = FIELD_OF.pop("pilot")
"""The field behind each keyword of `read_data`."""
_COLUMNS = ("y", "arm", "cluster", "period", "participant")
_MOST_ARMS = 6
"""A column with more labels is not the arm's, and may identify people, so they are not listed."""
_GONE = "This file is not in memory: a reload does not keep it. Choose it again, or remove it."


@dataclass(frozen=True, repr=False)
class Pilot:
    """What was read, how it is shown, and the Python that reads it."""

    data: TrialData
    view: Summary
    python: str

    def notes(self, said: Sequence[str] = (), *, met: Collection[str] = ()) -> tuple[str, ...]:
        """Those on reading it, in the page's words, less those already `said`.

        Nor are those of the kinds that the design has `met` by what it takes.
        """
        return tuple(
            note.say(Labels(FIELD_OF))
            for note in map(message_of, self.view.notes)
            if not any(note in each for each in said) and note.kind not in met
        )


class PilotFile:
    """The only holder of the rows. It keeps its last reading of each kind, and no other."""

    def __init__(self, name: str, content: bytes, size: int = 0) -> None:
        """A browser sends only the `size` of a file that is too large."""
        with _refusing():
            needs.within(max(size, len(content)), "bytes", limits.PAGE_PILOT_BYTES)
            self.sheets = Book(content).sheets
        self.name, self._content = name, content
        kind = WORKBOOK if len(self.sheets) > 1 else "table"
        self.token = f"{kind} {hashlib.sha256(content).hexdigest()[:12]}"
        """What the form holds, so that no other file can answer in its place."""
        self._last: dict[str, tuple[object, Any]] = {}
        self._lock = threading.RLock()

    def forget(self) -> None:
        """Let go of the rows, without waiting for a reading to end."""
        self.token, self._content, self._last = "", b"", {}

    def columns(self, sheet: str | None) -> list[str]:
        """The headings, each on one line."""
        found = self._kept("columns", sheet, lambda: Book(self._content).columns(sheet))
        return list(dict.fromkeys(" ".join(heading.split()) for heading in found))

    def arms(self, sheet: str | None, heading: str) -> dict[str, Label]:
        """A column's labels, by their text."""

        def labels() -> dict[str, Label]:
            table = Book(self._content).table(Wanted((heading,)), sheet)
            column = roles.Reader(table, [], {}).read("arm", table.find("arm", heading))
            found = column.dropna().unique()
            return {str(x): x for x in map(clean, found)} if len(found) <= _MOST_ARMS else {}

        return self._kept("arms", (sheet, heading), labels)

    def read(self, keywords: dict[str, Any]) -> Pilot:
        """By `read_data`, or a `FieldError`."""

        def pilot() -> Pilot:
            data = read_data(self._content, **keywords)
            needs.within(data.n + data.n_omitted, "rows", limits.PAGE_PILOT_ROWS)
            given = {"source": self.name, **keywords}
            call = Call("read_data", read_data, {k: Argument(x, "pilot") for k, x in given.items()})
            return Pilot(data, data._summary(), call.python("pilot = "))

        return self._kept("pilot", keywords, pilot)

    def _kept(self, kind: str, asked: object, work: Callable[[], T]) -> T:
        with self._lock, _refusing():
            last = self._last
            if kind not in last or last[kind][0] != asked:
                last[kind] = asked, work()
            found: T = last[kind][1]
            return found


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise FieldError("pilot", str(error)) from None
    except (ValueError, TypeError) as error:
        lacks_levels = message_of(error).kind == "needs_levels"
        fields = FIELD_OF | {"y": "pilot_levels"} if lacks_levels else FIELD_OF
        raise located(error, fields, "pilot_levels" if lacks_levels else "pilot") from None


def chosen(values: Values) -> Values:
    """The part of the form that says how to read the file."""
    found = form.applying(values)
    return {name: found[name] for name in FIELD_OF.values() if name in found}


def pilot(values: Values, file: PilotFile | None) -> Pilot | None:
    """The pilot that the form names, if any, or a `FieldError`."""
    read = Reader(values)
    if (token := read.text("pilot")) is None:
        return None
    if file is None or file.token != token:
        raise FieldError("pilot", _GONE, unfinished=True)
    sheet = read.text("pilot_sheet")
    file.columns(sheet)  # a file that cannot be read has no column to ask for
    keywords: dict[str, Any] = {role: read.text(FIELD_OF[role]) for role in _COLUMNS}
    if control := read.text("pilot_control"):
        keywords["control"] = file.arms(sheet, keywords["arm"]).get(control, control)
    keywords |= {
        "covariates": (read.text("pilot_covariates") or "").splitlines() or None,
        "levels": read.labels("pilot_levels"),
        "missing": _missing(read.text("pilot_missing") or ""),
        "nan_policy": "omit" if read.ticked("pilot_nan_policy") else "raise",
        "sheet": sheet,
    }
    return file.read(keywords)


def menus(values: Values, file: PilotFile | None) -> dict[str, list[str]]:
    """Each menu's choices, as far as the file can be read."""
    found: dict[str, list[str]] = {x.name: [] for x in READING if x.control in ("menu", "boxes")}
    asked = chosen(values)
    if file is None or file.token != asked["pilot"]:
        return found
    found["pilot_sheet"], sheet = list(file.sheets), asked.get("pilot_sheet")
    with contextlib.suppress(FieldError):  # the answer says why
        found |= {FIELD_OF[role]: file.columns(sheet) for role in (*_COLUMNS, "covariates")}
        if arm := asked["pilot_arm"]:
            found["pilot_control"] = sorted(file.arms(sheet, arm))
    return found


def _missing(text: str) -> Any:
    """Codes for every column, or each line's for the column that it names."""
    lines = [line.rpartition(":") for line in text.splitlines() if line.strip()]
    if len({bool(heading) for heading, _, _ in lines}) > 1:
        raise FieldError("pilot_missing", "Name a column on every line, or on none.")
    if re.search(r"\d,\d", text):
        raise FieldError("pilot_missing", "Write decimals with a point, and a space after a comma.")
    codes: dict[str, list[Label]] = {}
    for heading, _, listed in lines:
        with _refusing():
            found = typed.labels("missing", [listed.strip().replace(";", ",")])
        codes.setdefault(heading.strip(), []).extend(found)
    return codes.get("", codes) or ()
