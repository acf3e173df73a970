"""Check that the planned test suits the trial, and that the method gives its power."""

from .._messages import Message, Setting, Stated
from .._sizing.methods.method import Method
from .._sizing.parts.analysis import ANALYSES
from .._sizing.trial import Trial, usual_analysis


def check(trial: Trial, method: Method) -> None:
    """Refuse a test that was named, and offer the method's usual one."""
    if (test := trial.planned.planned_test) is None:
        return
    usual = usual_analysis(trial.structure, method.test).test
    named, cure = Stated("test", test), Setting("test", usual)
    if fault := _fault(trial, test):
        raise ValueError(
            Message(
                "unsuitable_test",
                "{test} {fault}. Use {usual}.",
                test=named,
                fault=fault,
                usual=cure,
            )
        )
    if test not in method.covers(trial):
        raise ValueError(
            Message(
                "test_beyond_the_method",
                "{test} is not covered by {method}{where}. Use {usual}.",
                "`rankss.calibrate` can then size the trial for another test.",
                method=method.title,
                where=" in a cluster trial" if trial.structure.clustered else "",
                test=named,
                usual=cure,
            )
        )


def _fault(trial: Trial, test: str) -> str | None:
    if trial.structure.adjustment.covariates and not ANALYSES[test].covariates:
        return "ignores the covariates, on which the size relies"
    if test == "conditional" and trial.null and not trial.structure.plain:
        return "is for superiority, since a margin on its odds ratio would depend on the covariates"
    if test == "conditional" and trial.normal_limit:
        return "is sized for a normal covariate, which cannot explain so much of this outcome"
    return trial.fault(ANALYSES[test])
