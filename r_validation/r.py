"""A live R session, through rpy2. Importing this module does not need R."""

import functools
import shutil
from collections.abc import Mapping
from typing import Any

PACKAGES = (
    "Hmisc",
    "rms",
    "ordinal",
    "MASS",
    "sandwich",
    "clubSandwich",
    "rpact",
    "mvtnorm",
    "multcomp",
    "reticulate",
)
INSTALL = (
    "On Debian or Ubuntu: sudo apt-get install --no-install-recommends r-base-dev "
    + " ".join(f"r-cran-{package.lower()}" for package in PACKAGES)
    + f"\nElsewhere, install R, and in it run: install.packages(c{PACKAGES})"
)


@functools.cache
def _session() -> Any:
    if shutil.which("R") is None:
        raise RuntimeError(f"These checks need R, which is not on the PATH.\n{INSTALL}")
    from rpy2 import robjects

    for package in PACKAGES:
        if not robjects.r(f'nzchar(system.file(package = "{package}"))')[0]:
            raise RuntimeError(f"These checks need the R package {package}.\n{INSTALL}")
    return robjects


def evaluate(code: str, variables: Mapping[str, Any] | None = None) -> list[Any]:
    """The vector that R code gives, in a new environment that holds these numbers and strings."""
    robjects = _session()
    environment = robjects.r("new.env(parent = globalenv())")
    for name, value in (variables or {}).items():
        if isinstance(value, str):
            environment[name] = robjects.StrVector([value])
        else:
            environment[name] = robjects.FloatVector(value if isinstance(value, list) else [value])
    return list(robjects.r["eval"](robjects.r["parse"](text=code), envir=environment))


def run_script(script: str, result: str) -> list[Any]:
    """Run a script quietly with base R and stats alone in view, then evaluate `result` there."""
    code = """
        stats <- list2env(as.list(as.environment("package:stats")), parent = baseenv())
        env <- new.env(parent = stats)
        capture.output(eval(parse(text = script), env))
        eval(parse(text = result), env)
    """
    return evaluate(code, {"script": script, "result": result})


def versions() -> dict[str, str]:
    """The versions of R and of each package."""
    found = {"R": evaluate("as.character(getRversion())")[0]}
    return found | {p: evaluate(f'packageDescription("{p}")$Version')[0] for p in PACKAGES}
