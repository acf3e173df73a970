"""Check a report's arguments, gather its parts, and write it."""

import importlib.util
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._input import checks, limits
from .._simulation.generate import seed_of
from .._simulation.workers import Map, mapper
from .._wording.description import Description
from . import check, contents, figures, page

_N_SIM = replace(limits.N_SIM, low=100)


def write(
    described: Description,
    path: str | os.PathLike[str],
    *,
    stored: dict[str, Any],
    script: str,
    n_sim: int | None,
    rng: int | np.random.Generator | None,
    workers: int | Map,
    progress: bool | None,
) -> Path:
    """Check every argument, and only then simulate, draw and write."""
    file, seed = _check_path(path), seed_of(rng)
    if n_sim is not None and not (checks.is_number(n_sim) and n_sim == 0):
        n_sim = _N_SIM.whole("n_sim", n_sim)
    if progress is not None:
        progress = checks.flag("progress", progress)
    figures.require_matplotlib()
    for_word = file.suffix.lower() == ".docx"
    if for_word and importlib.util.find_spec("docx") is None:
        raise ImportError("A report for Word needs python-docx: pip install 'rankss[word]'")

    with mapper(workers) as map_:
        settings = check.Settings(n_sim=n_sim, seed=seed, workers=map_, progress=progress)
        found = check.run(described, settings)
    title, blocks = contents.title(described), list(contents.blocks(described, found))
    if for_word:
        from . import word

        word.write(file, title, blocks)
    else:
        page.write(file, title, blocks, script, json.dumps(stored, allow_nan=False))
    return file


def _check_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must name a file, such as 'report.html'; got {checks.show(path)}.")
    file = Path(path).expanduser()
    if file.suffix.lower() not in (".html", ".htm", ".docx") or file.is_dir():
        raise ValueError(
            f"path must name a file that ends in .html or .docx; got {checks.show(str(path))}. For "
            "a PDF, print either of those."
        )
    if not file.parent.is_dir():
        raise FileNotFoundError(
            f"path lies in {file.parent}, which is not a folder. Make it first."
        )
    return file
