"""The validation report, as JSON and as one self-contained HTML page."""

import datetime
import json
import math
import platform
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from importlib import metadata
from pathlib import Path
from typing import Any

from .check import Check, Measurement
from .checks import SECTIONS

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 78rem; margin: 2rem auto;
       padding: 0 1rem }
p { max-width: 52rem }
table { border-collapse: collapse; margin: .5rem 0 1.5rem }
th, td { text-align: left; vertical-align: top; padding: .4rem .6rem;
         border-bottom: 1px solid #ccc }
th { background: #f1f1f1 }
small { color: #555; display: block }
.checks { width: 100%; table-layout: fixed }
.checks th:nth-child(-n+2) { width: 28% } .checks th:nth-child(4) { width: 19% }
.numbers td, .numbers th { text-align: right; font-variant-numeric: tabular-nums }
.pass, .fail, .incomplete { font-weight: 600; padding: .1rem .5rem; white-space: nowrap }
.pass { background: #d9f0e3 } .fail { background: #b3261e; color: #fff }
.incomplete { background: #ffe9a8 }
tr { break-inside: avoid }
"""


@dataclass
class Report:
    """What one run of the suite has found so far."""

    measurements: dict[str, Measurement] = field(default_factory=dict)
    r_versions: dict[str, str] = field(default_factory=dict)
    binary_table: list[dict[str, Any]] = field(default_factory=list)
    failed_tests: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The whole report, from which the page is made."""
        checks = [
            self._row(section, check) for section, checks in SECTIONS.items() for check in checks
        ]
        verdicts = {row["verdict"] for row in checks}
        complete = "not run" not in verdicts and bool(self.binary_table)
        failed = "fail" in verdicts or bool(self.failed_tests)
        ours = {name: metadata.version(name) for name in ("rankss", "numpy", "scipy", "pandas")}
        return {
            "verdict": "fail" if failed else "pass" if complete else "incomplete",
            "complete": complete,
            "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
            "system": f"{platform.system()} {platform.machine()}",
            "versions": {"Python": platform.python_version(), **ours, **self.r_versions},
            "checks": checks,
            "failed_tests": self.failed_tests,
            "binary_table": self.binary_table,
        }

    def write(self, folder: Path) -> None:
        """Write report.json and report.html."""
        record = self.to_dict()
        folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps(record, indent=2, allow_nan=False)
        (folder / "report.json").write_text(text, encoding="utf-8")
        (folder / "report.html").write_text(page(record), encoding="utf-8")

    def _row(self, section: str, check: Check) -> dict[str, Any]:
        names = "name requirement equation reference independent tolerance scale reason".split()
        row = {"section": section} | {name: getattr(check, name) for name in names}
        if check.name not in self.measurements:
            return row | {"cases": 0, "largest_difference": None, "verdict": "not run"}
        cases, difference = self.measurements[check.name]
        return row | {
            "cases": cases,
            "largest_difference": difference if math.isfinite(difference) else None,
            "verdict": "pass" if difference <= check.tolerance else "fail",
        }


def page(record: dict[str, Any]) -> str:
    """The report for a reader. All its text is escaped."""
    checks = record["checks"]
    passed = sum(row["verdict"] == "pass" for row in checks)
    verdict = _verdict(record["verdict"])
    if record["verdict"] == "fail" and not record["complete"]:
        verdict += f" and {_verdict('incomplete')}"
    parts = [
        "<h1>rankss validation report</h1>",
        f"<p>Verdict: {verdict} {passed} of {len(checks)} checks passed, on "
        f"{sum(row['cases'] for row in checks):,} cases. Run at {escape(record['created'])} on "
        f"{escape(record['system'])}.</p>",
        *(f"<p>Failed: <code>{escape(name)}</code></p>" for name in record["failed_tests"]),
        "<p>Each row compares rankss with a reference. An <b>independent</b> reference is a "
        "published value or other people's software. <b>Our own</b> is our formula written again "
        "in R: it catches slips in the code, but not in the formula. Equation numbers are those of "
        "Tu and colleagues' paper. This is evidence for your organisation's own qualification of "
        "the software. To regenerate it, run <code>nox -s r_validation</code> in the source.</p>",
        "<h2>Versions</h2>",
        _table(record["versions"], [map(escape, record["versions"].values())], "versions"),
    ]
    header = ["Requirement and equation", "Reference", "Cases", "Tolerance and its reason"]
    for section in dict.fromkeys(row["section"] for row in checks):
        rows = [_check_cells(row) for row in checks if row["section"] == section]
        parts += [
            f"<h2>{escape(section)}</h2>",
            _table([*header, "Largest difference", "Verdict"], rows, "checks"),
        ]
    header = ["Control risk", "Odds ratio", "Whitehead", "Pooled", "Difference", "Unpooled"]
    parts += [
        "<h2>Where Whitehead's formula is not close to the binary formulas</h2>",
        "<p>Totals before rounding, for 90% power at the two-sided 5% level with equal arms. These "
        "are different approximations, so a difference is not an error in the code. The pooled "
        "totals are from <code>Hmisc::bsamsize</code>. A design that is 5% or more from the pooled "
        "total says so in its notes.</p>",
        _table(
            [*header, "Difference", "Noted"], map(_binary_cells, record["binary_table"]), "numbers"
        ),
    ]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>rankss validation report</title><style>{STYLE}</style></head><body>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )


def _verdict(verdict: str) -> str:
    style = verdict if verdict in ("pass", "fail") else "incomplete"
    return f'<span class="{style}">{escape(verdict)}</span>'


def _check_cells(row: dict[str, Any]) -> list[str]:
    def cell(main: str, detail: str) -> str:
        return f"{escape(main)}<small>{escape(detail)}</small>"

    kind, difference = "Independent" if row["independent"] else "Our own", row["largest_difference"]
    return [
        cell(row["requirement"], row["equation"]),
        f"<b>{kind}.</b> {escape(row['reference'])}",
        f"{row['cases']:,}",
        cell(f"{row['tolerance']:g} {row['scale']}", row["reason"]),
        "no value" if difference is None else f"{difference:.2g}",
        _verdict(row["verdict"]),
    ]


def _binary_cells(row: dict[str, Any]) -> list[str]:
    cells = [f"{row['p0']:g}", f"{row['odds_ratio']:g}", f"{row['whitehead']:,.1f}"]
    for other in (row["pooled"], row["unpooled"]):
        cells += [f"{other:,.1f}", f"{row['whitehead'] / other - 1:+.1%}"]
    return [*cells, "yes" if row["noted"] else "no"]


def _table(header: Iterable[str], rows: Iterable[Iterable[str]], style: str) -> str:
    """A table of cells that are already HTML."""
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "\n".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<table class="{style}"><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>'
