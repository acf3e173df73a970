"""Gather a report's parts, and write it."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._display.html import render
from .._input import checks, limits
from .._messages import PLAIN, message_of
from .._simulation.generate import seed_of
from .._simulation.workers import Map, mapper
from .._sizing.plan import Plan
from .._version import __version__
from .._wording import notes, protocol, summary
from .._wording.description import Description
from .._wording.terms import Terms
from . import check, figures, tables

_N_SIM = replace(limits.N_SIM, low=100)


def write(
    plan: Plan,
    path: str | os.PathLike[str],
    *,
    terms: Terms,
    stored: dict[str, Any],
    script: str,
    n_sim: int | None,
    rng: int | np.random.Generator | None,
    workers: int | Map,
    progress: bool | None,
) -> Path:
    """Check every argument, and only then simulate, draw and write."""
    file, described, seed = _check_path(path), Description(plan, terms), seed_of(rng)
    terms.check(described.layout.correlated)
    if n_sim is not None and not (checks.is_number(n_sim) and n_sim == 0):
        n_sim = _N_SIM.whole("n_sim", n_sim)
    if progress is not None:
        progress = checks.flag("progress", progress)
    figures.require_matplotlib()

    with mapper(workers) as map_:
        settings = check.Settings(n_sim=n_sim, seed=seed, workers=map_, progress=progress)
        found = check.run(plan, terms, settings)
    page = render(
        "_report",
        "report.html.jinja",
        outcome=terms.outcome_name,
        summary=summary.summarize(plan, terms),
        check=found,
        simulation=found.result._summary().said(PLAIN) if found.result else None,
        paragraphs=protocol.paragraphs(plan, terms, [note.finding for note in found.findings]),
        images=figures.draw(plan, terms, found),
        sensitivity=tables.power_table(described),
        limitations=notes.caption(plan, found.findings),
        notes=[message_of(note).say(PLAIN) for note in notes.notes(plan)],
        script=script,
        stored=json.dumps(stored, allow_nan=False),
        version=__version__,
    )
    file.write_text(page, encoding="utf-8", errors="xmlcharrefreplace")
    return file


def _check_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must name a file, such as 'report.html'; got {checks.show(path)}.")
    file = Path(path).expanduser()
    if file.suffix.lower() not in (".html", ".htm") or file.is_dir():
        raise ValueError(
            f"path must name a file that ends in .html; got {checks.show(str(path))}. For a PDF, "
            "print that file from a browser."
        )
    if not file.parent.is_dir():
        raise FileNotFoundError(
            f"path lies in {file.parent}, which is not a folder. Make it first."
        )
    return file
