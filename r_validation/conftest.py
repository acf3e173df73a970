"""Start R, or fail; and write the report, however the run ends."""

import sys
from pathlib import Path

import pytest

from . import r
from .report import Report

FOLDER = Path(__file__).parents[1] / "build" / "validation" / "py{}.{}".format(*sys.version_info)
REPORT = Report()


@pytest.fixture(scope="session", autouse=True)
def report() -> Report:
    """The report that the tests fill in."""
    REPORT.write(FOLDER)  # so that even a crash leaves "incomplete", not an earlier run's verdict
    try:
        REPORT.r_versions = r.versions()
    except RuntimeError as error:
        pytest.exit(str(error), returncode=1)
    return REPORT


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    """Record every failure, of a check or of any other test."""
    if report.failed:
        REPORT.failed_tests.append(report.nodeid)


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    """Write the report, and say where it is."""
    REPORT.write(FOLDER)
    verdict = REPORT.to_dict()["verdict"]
    terminalreporter.write_line(f"Validation report ({verdict}): {FOLDER / 'report.html'}")
