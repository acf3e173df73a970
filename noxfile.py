"""The project's tasks. `nox` alone runs those that CI runs; `nox -l` lists them all."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nox

ROOT = Path(__file__).parent
sys.path.insert(0, str(ROOT))

from r_validation.r import INSTALL  # noqa: E402

PROJECT = nox.project.load_toml(ROOT / "pyproject.toml")
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
FAST = tuple(PROJECT["project"]["optional-dependencies"]["fast"])
WITH_NUMBA = "3.13"
HOPS = "sample-size --odds-ratio 2.05 --gamma 0.07 --k 45 --power 0.85".split()
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

nox.needs_version = ">=2025.2.9"
nox.options.default_venv_backend = "virtualenv"

# pyenv hides every Python but the active one, unless they are all named.
if shutil.which("pyenv"):
    listed = subprocess.check_output(["pyenv", "versions", "--bare"], text=True).split()
    wanted = [version for version in listed if version.rpartition(".")[0] in PYTHONS]
    active = subprocess.check_output(["pyenv", "version-name"], text=True).strip()
    os.environ["PYENV_VERSION"] = ":".join([active, *wanted])


def install(session: nox.Session, *groups: str, extra: tuple[str, ...] = ()) -> None:
    """Install the package from this checkout, with some dependency groups."""
    session.install("-e", ".[word,data]", *nox.project.dependency_groups(PROJECT, *groups), *extra)


def install_with_r(session: nox.Session) -> None:
    """Install the package and an rpy2 that suits this R, or fail with the way to get R."""
    if shutil.which("Rscript") is None:
        session.error(f"This session needs R.\n{INSTALL}")
    code = 'cat(getRversion() >= "4.5")'
    recent = subprocess.check_output(["Rscript", "-e", code], text=True) == "TRUE"
    # rpy2 3.6 calls parts of R's C interface that older versions of R lack.
    install(session, "test", extra=("rpy2>=3.6" if recent else "rpy2==3.5.17", "numpy>=2"))


@contextlib.contextmanager
def as_a_user(session: nox.Session, extras: str = "") -> Iterator[None]:
    """Install a fresh wheel, and work outside the checkout, beside a copy of the tests."""
    session.install("build")
    session.env["PYTHONPATH"] = ""
    with tempfile.TemporaryDirectory() as folder:
        session.run("python", "-m", "build", "--outdir", folder, silent=True)
        wheel = next(Path(folder).glob("*.whl"))
        session.install("--force-reinstall", "--no-deps", str(wheel))  # in a reused environment too
        session.install(f"{wheel}{extras}")
        shutil.copytree(ROOT / "tests", Path(folder, "tests"))
        with session.chdir(folder):
            yield


@nox.session(python=PYTHONS)
def tests(session: nox.Session) -> None:
    """Run the tests and doctests. They need neither R nor Shiny, and one Python has numba."""
    install(session, "test", extra=FAST if session.python == WITH_NUMBA else ())
    session.run("pytest", "-n", "auto", *session.posargs, env=ONE_THREAD)


@nox.session(python=PYTHONS[0])
def minimum(session: nox.Session) -> None:
    """Run the tests with the oldest dependencies that the package declares."""
    project = PROJECT["project"]
    extras = project["optional-dependencies"]
    declared = {
        *project["dependencies"],
        *(needed for extra in extras.values() for needed in extra),
    }
    floors = sorted({needed.partition(";")[0].replace(">=", "==") for needed in declared})
    # The newest pyarrow does not import with the oldest NumPy.
    install(session, "test", extra=(*floors, "pyarrow==14.0.1"))
    # Old matplotlib calls names that today's pyparsing has deprecated.
    ignore = "ignore::pyparsing.warnings.PyparsingDeprecationWarning"
    session.run("pytest", "-n", "auto", "-W", ignore, *session.posargs, env=ONE_THREAD)


@nox.session
def dask(session: nox.Session) -> None:
    """Simulate on a real Dask cluster, on this computer alone."""
    install(session, "test", "dask", extra=FAST)
    session.run("pytest", "-m", "dask", "tests/simulation")


@nox.session
def lint(session: nox.Session) -> None:
    """Run ruff on all the code."""
    session.install(*nox.project.dependency_groups(PROJECT, "lint"))
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")


@nox.session(python=PYTHONS[0])
def typecheck(session: nox.Session) -> None:
    """Run strict mypy on the package, without Shiny and numba and then with them."""
    install(session, "typecheck")
    session.run("mypy")
    session.install(*PROJECT["project"]["optional-dependencies"]["app"])
    session.run("mypy")


@nox.session
def package(session: nox.Session) -> None:
    """Build the wheel, install it alone, and use it from outside the checkout."""
    with as_a_user(session):
        printed = session.run("rankss", *HOPS, silent=True)
        session.run("python", "-m", "tests.installed", str(ROOT / "rankss"))
        refusal = session.run("rankss", "app", "--no-browser", silent=True, success_codes=[2])
    print(printed)
    if "10 clusters per arm" not in str(printed):
        session.error("The installed command did not give 10 clusters per arm.")
    if 'pip install ".[app]"' not in str(refusal):
        session.error("Without its extra, the calculator did not give the install command.")


@nox.session
def app(session: nox.Session) -> None:
    """Use the installed wheel's calculator in Chromium, on this computer alone."""
    session.install(*nox.project.dependency_groups(PROJECT, "browser"))
    with as_a_user(session, "[app]"):
        options = ("-W", "error", "-p", "no:shiny-test", "--confcutdir=tests/app")
        session.run("pytest", "tests/app/browser", *options, *session.posargs)


@nox.session(python=PYTHONS[:-1])  # the rpy2 that suits Debian's R is older than 3.14
def r_validation(session: nox.Session) -> None:
    """Check against live R, and write the report under build/validation."""
    report = ROOT / "build" / "validation" / f"py{session.python}" / "report.json"
    shutil.rmtree(report.parent, ignore_errors=True)
    install_with_r(session)
    # Debian's reticulate starts no Python after 3.11.
    ignore = [] if session.python == "3.11" else ["--ignore=r_validation/test_reticulate.py"]
    session.run("pytest", "r_validation", *ignore, *session.posargs)
    if (verdict := json.loads(report.read_text(encoding="utf-8"))["verdict"]) != "pass":
        session.error(f"The report's verdict is {verdict}.")


@nox.session
def docs(session: nox.Session) -> None:
    """Build the site into build/html, running every example. It needs no R and no network."""
    install(session, "docs")
    session.run("sphinx-build", "-W", "--keep-going", "docs", "build/html", *session.posargs)
    session.run(
        "sphinx-build", "-W", "-b", "doctest", "-D", "plot_gallery=0", "docs", "build/doctest"
    )


@nox.session(default=False)
def sweep(session: nox.Session) -> None:
    """Try many random combinations of features in every face, and simulate them."""
    install(session, "test", extra=FAST)
    session.run(
        "pytest", "tests/sweep", "-m", "long", "-n", "auto", *session.posargs, env=ONE_THREAD
    )


@nox.session(default=False)
def freeze(session: nox.Session) -> None:
    """Store some of R's answers for the tests."""
    install_with_r(session)
    session.run("python", "-m", "r_validation.freeze")


@nox.session(default=False)
def benchmark(session: nox.Session) -> None:
    """Measure speed as ratios, and rewrite the manual's table. It needs R."""
    install_with_r(session)
    session.install(*FAST)
    session.run("python", "-m", "docs.studies.benchmark", *session.posargs, env=ONE_THREAD)


@nox.session(default=False)
def mixed_model(session: nox.Session) -> None:
    """Run the study of mixed models. It needs R."""
    install_with_r(session)
    session.run("python", "-m", "docs.studies.mixed_model", *session.posargs)


@nox.session(default=False)
def screenshot(session: nox.Session) -> None:
    """Photograph the calculator for the README and the manual. It needs Chromium."""
    session.install(*nox.project.dependency_groups(PROJECT, "browser"))
    with as_a_user(session, "[app]"):
        picture = ROOT / "docs" / "_static" / "calculator.png"
        session.run("python", "-m", "tests.app.browser.screenshot", str(picture))


@nox.session(default=False)
def accuracy(session: nox.Session) -> None:
    """Measure the formulas against simulation, and rewrite the manual's tables."""
    install(session, extra=FAST)
    session.run("python", "-m", "docs.studies.accuracy", *session.posargs)
