"""Every check, by section of the report. To add one, add an entry to a module's `CHECKS`."""

from . import analysis, formulas, published, scripts

SECTIONS = {
    "Published values": published.CHECKS,
    "Sizes and power against R": formulas.CHECKS,
    "Analyses against R": analysis.CHECKS,
    "The scripts from Design.to_r()": scripts.CHECKS,
}
CHECKS = {check.name: check for checks in SECTIONS.values() for check in checks}
