"""The planned analysis: in a phrase, in a sentence, and in steps that could be programmed."""

from .._analysis.marginal_slopes import WITHIN
from .._display.result import stated
from .._sizing.plan import Plan
from . import wins
from .description import Description
from .rounding import given, ratio

_CORRECTED = "a cluster-robust variance and the small-sample correction of Bell and McCaffrey"
_FREEDOM = (
    "Use the t distribution, with the degrees of freedom of Bell and McCaffrey (2002). They do not "
    "depend on the outcomes: take those of the coefficient of G in a least squares regression of "
    "any outcome on G, with the CR2 variance and Satterthwaite's approximation."
)


def phrase(test: str, clustered: bool, binary: bool = False) -> str:
    """One of `simulate`'s tests."""
    if test == "wins":
        return wins.phrase(clustered)
    if test == "wilcoxon":
        if clustered:
            return "the clustered Wilcoxon rank-sum test of Rosner, Glynn and Lee"
        return "the Wilcoxon rank-sum test"
    model = _model(test, binary)
    if test == "marginal":
        return f"a marginal {model}, with {_CORRECTED if clustered else 'a robust variance'}"
    adjusted = "an adjusted" if test == "conditional" else "an unadjusted"
    return f"{adjusted} {model}, with {_inference(test, clustered)}"


def sentence(described: Description) -> str:
    """For the statement."""
    plan, structure = described.plan, described.structure
    test, binary = plan.test, described.scale.binary
    model, lead = _model(test, binary), "The primary analysis will"
    if test == "wins":
        return wins.sentence(described)
    if test == "conditional":
        return (
            f"{lead} be a {model} adjusted for {described.covariates}, with "
            f"{_inference(test, structure.clustered)}."
        )
    if test != "marginal":
        return f"{lead} be {phrase(test, structure.clustered, binary)}."
    which, first, second = (
        "the odds ratio between the whole arms",
        f"an unadjusted {model}",
        f"linear regression of its score residuals on treatment and on {described.covariates}",
    )
    if structure.layout.over_periods:
        which, first = "the odds ratio", f"a period-stratified {model}"
        scores = (
            f"mean score residuals by {described.terms.cluster.one} and period"
            if structure.clustered
            else "score residuals"
        )
        second = (
            f"generalized least squares on its {scores}, with fixed period effects and the "
            "correlations above"
        )
        if plan.covariates:
            second = (
                f"generalized least squares on its {scores}, adjusted for {described.covariates}, "
                "with fixed period effects and the annex's working correlations"
            )
    variance = "a robust variance"
    if structure.clustered:
        variance = "Bell and McCaffrey's small-sample cluster-robust variance"
    return (
        f"{lead} estimate {which} by rankss's own two-stage method: {first}, whose estimate is "
        f"updated by {second}. It will use {variance}."
    )


def conclusion(described: Description) -> str:
    """What counts as success against a margin."""
    plan, trial = described.plan, described.plan._trial
    if not trial.null:
        return ""
    limit, side = ("lower", "above") if trial.side > 0 else ("upper", "below")
    aim = "superiority by that margin" if trial.null * trial.side > 0 else "non-inferiority"
    if plan.looks:
        return (
            f"We will conclude {aim} if the test against an odds ratio of "
            f"{ratio(plan.margin or 1)} passes its bound for efficacy."
        )
    return (
        f"We will conclude {aim} if the {limit} limit of the two-sided "
        f"{stated(1 - 2 * trial.decision.level)} confidence interval for the odds ratio is {side} "
        f"{ratio(plan.margin or 1)}."
    )


def steps(described: Description) -> list[str]:
    """From the data to the decision."""
    plan, terms, clustered = described.plan, described.terms, described.structure.clustered
    own = {"wilcoxon": _rank_sum, "marginal": _marginal, "wins": _wins}.get(plan.test, _regression)
    follows = f"the {terms.cluster.one}'s allocation" if clustered else "the allocation"
    if described.structure.layout.over_periods:
        follows = "what the allocated sequence prescribes for that period"
    first = (
        f"Take every observed outcome. Let G be 1 {terms.under(1)} and 0 "
        f"{terms.under(0)}, according to {follows}, whatever was received. "
        f"{described.scale.order()}"
    )
    return [first, *own(described), _decision(described)]


def call(plan: Plan) -> str:
    """The package's function that runs those steps."""
    trial, structure, periods = plan._trial, plan._trial.structure, plan.periods
    arguments = ["y", "arm"]
    if plan.covariates:
        arguments.append("covariates=covariates")
    if structure.clustered:
        arguments.append("cluster=cluster")
    if periods and structure.layout.over_periods:
        arguments += ["period=period"] + ["participant=participant"] * (
            periods.iac > 0 or not structure.clustered
        )
        arguments += [f"{name}={value:.6g}" for name, value in _working(plan).items()]
        arguments += ["decay=True"] * periods.decay
        arguments += ["iac_decay=True"] * bool(periods.iac and periods.iac_decay)
    if plan.test == "po_probit":
        arguments.append("link='probit'")
    if plan.test in ("po", "po_probit") and structure.clustered:
        arguments.append("small_sample=False")
    if trial.null:
        arguments.append(f"margin={ratio(plan.margin or 1)}")
    if trial.null or plan.sides == 1:
        arguments.append(f"alternative={'greater' if trial.side > 0 else 'less'!r}")
    if plan.test != "wilcoxon" and trial.decision.level != 0.025:
        arguments.append(f"confidence_level={1 - 2 * trial.decision.level:.12g}")
    name = {"wilcoxon": "wilcoxon", "marginal": "fit_marginal", "wins": "wins"}.get(
        plan.test, "fit_po"
    )
    return f"rankss.{name}({', '.join(arguments)})"


def _model(test: str, binary: bool) -> str:
    if test == "po_probit":
        return "probit model" if binary else "cumulative probit model"
    return "logistic regression" if binary else "proportional odds model"


def _inference(test: str, clustered: bool) -> str:
    if not clustered:
        return "a Wald test"
    return "a cluster-robust variance and a z test" if test in ("po", "po_probit") else _CORRECTED


def _fit(described: Description, terms: str) -> str:
    link = "probit" if described.plan.test == "po_probit" else "logit"
    independent = (
        ", as if all outcomes were independent"
        if described.layout.correlated or described.structure.layout.over_periods
        else ""
    )
    return (
        f"By maximum likelihood{independent}, fit {link} P(Y >= y) = a(y) + {terms}. Every "
        "distinct outcome y but the lowest has its own intercept a(y)"
    )


def _terms(described: Description) -> str:
    return (
        f"{described.covariates}, with a linear term for each that is a number, and an indicator "
        "for each category but the first of any other"
    )


def _regression(described: Description) -> list[str]:
    plan, cluster = described.plan, described.terms.cluster.one
    effect = (
        "d is the effect on the probit scale"
        if plan.test == "po_probit"
        else "d is the log odds ratio"
    )
    fit = f"{_fit(described, 'd G')}, and {effect}."
    if plan.test == "conditional":
        fit = (
            f"{_fit(described, 'd G + b x')}, and d is the adjusted log odds ratio. In x are "
            f"{_terms(described)}."
        )
    if not described.structure.clustered:
        return [
            fit,
            "Take the standard error of d from the observed information, and use the normal "
            "distribution.",
        ]
    influence = (
        f"Let T be a {cluster}'s influence on d: the sum of its members' scores, times the row for "
        "d of the inverse of the observed information."
    )
    if plan.test in ("po", "po_probit"):
        return [
            fit,
            f"{influence} The variance of d is the sum of T^2. Use the normal distribution.",
        ]
    if plan.test == "po_small_sample":
        return [
            fit,
            f"{influence} The variance of d is the sum of T^2 / (1 - h), where h is that "
            f"{cluster}'s share of the outcomes in its arm.",
            _FREEDOM,
        ]
    return [
        fit,
        "Let X have the columns 1, G and x, and let M be the identity less its hat matrix. Let "
        "v(c) be the least squares weights that give the coefficient of G, set to 0 outside "
        f"{cluster} c. Put W(b, c) = v(b)' M v(c) and f(c) = W(c, c) / v(c)' v(c).",
        f"{influence} The variance of d is the sum of T^2 / f.",
        "Divide each W(b, c) by the square root of f(b) f(c). Use the t distribution, whose "
        "degrees of freedom are the square of the trace of that matrix over the sum of its squared "
        "entries.",
    ]


def _marginal(described: Description) -> list[str]:
    structure, terms = described.structure, described.terms
    over_periods = structure.layout.over_periods
    unit = terms.cluster if structure.clustered else terms.participant
    where = " in its period" if over_periods else ""
    found = [
        f"{_fit(described, 'c G')}{' in each period' * over_periods}. The estimate c is only a "
        "first one.",
        "Let u be an outcome's efficient score for c, which is its score for c less the part that "
        "its scores for the intercepts account for. Let I be the observed information for "
        f"c{where}, after allowing for the intercepts, and n0 and n1 the numbers of "
        f"outcomes{where} with G = 0 and G = 1. Give each outcome the value w = c + n1 u / I if G "
        "= 1, and w = -n0 u / I if G = 0.",
    ]
    if over_periods:
        found += _over_periods(described, unit.one)
    else:
        found.append(
            f"Regress w by least squares on an intercept, on G, and on {_terms(described)}. The "
            "coefficient of G is d, the log odds ratio between the arms (compare Zhang and others "
            "2008)."
        )
    robust = f"the CR2 cluster-robust variance of that fit, with the {unit.many} as clusters"
    if over_periods:
        found.append(
            f"Multiply each {unit.one}'s responses and regressors by the inverse square root of "
            "its working covariance, and repeat the fit by ordinary least squares, which gives the "
            "same d."
        )
    elif not structure.clustered:
        robust = "the HC2 robust variance of that regression"
    return [
        *found,
        f"Take {robust}. Use the t distribution, with the degrees of freedom of Bell and McCaffrey "
        "(2002).",
    ]


def _over_periods(described: Description, unit: str) -> list[str]:
    plan, rows = described.plan, described.structure.layout.conditions
    assert plan.periods
    working = _working(plan)
    gamma, cac, iac = (given(working[name]) for name in ("gamma", "cac", "iac"))
    if plan.periods.iac_decay and working["iac"]:
        iac += "^|s - t|"
    found = []
    if any(len(set(period) - {None}) == 1 for period in zip(*rows, strict=True)):
        found.append(
            "In a period with only one treatment, put w = c G + 3 (2 F - 1) / (1 - S) instead. F "
            "is the share of that period's outcomes below this one plus half the share equal to "
            "it, and S is the sum of the cubes of the shares at each distinct outcome."
        )
    regressors = "G and an indicator for each period"
    if plan.covariates and described.structure.clustered:
        found += _slopes(described, unit)
        regressors = (
            "G, an indicator for each period and the means of the terms that were set aside"
        )
    elif plan.covariates:
        regressors = f"G, on an indicator for each period, and on {_terms(described)}"
    if not described.layout.correlated:
        pair = (
            f"one {unit}'s outcomes in periods s and t"
            if plan.periods.iac_decay
            else f"two outcomes of one {unit}"
        )
        found.append(
            f"Regress w by generalized least squares on {regressors}. Its working correlation "
            f"between {pair} is fixed at {iac}."
        )
    else:
        between = f"{gamma} x {cac}" + ("^|s - t|" if plan.periods.decay else "")
        if working["iac"]:
            between += (
                f" + (1 - {gamma}) x {iac} x n(s, t) / (k(s) k(t)), where n(s, t) people are in "
                "both"
            )
        found.append(
            f"Average w in each {unit} in each period. Regress these means by generalized least "
            f"squares on {regressors}. The working variance of a mean of k(t) "
            f"outcomes in period t is fixed at {gamma} + (1 - {gamma}) / k(t). The working "
            f"covariance of one {unit}'s means in periods s and t is fixed at {between}."
        )
    if plan.covariates:
        found[-1] += " These values are the assumed ones, less what the covariates explain."
    found[-1] += " The coefficient of G is d, the log odds ratio."
    return found


def _slopes(described: Description, unit: str) -> list[str]:
    """How the covariates that vary within a cluster-period are taken out."""
    return [
        f"The terms are {_terms(described)}. Call one {unit} in one period a cell. Set aside any "
        f"term that has no more than {WITHIN:.0%} of its sum of squares about the periods' means "
        f"within cells, as does one that describes a whole {unit}.",
        "Regress w by least squares on the other terms and an indicator for each cell. Subtract "
        "from w each of those terms times its coefficient.",
    ]


def _working(plan: Plan) -> dict[str, float]:
    """The working correlations that the design fixes."""
    assert plan.periods
    structure = plan._trial.structure
    working = plan.periods._working(structure.gamma[0], structure.adjustment.shares)
    return {"gamma": working.gamma, "cac": working.cac, "iac": working.iac}


def _wins(described: Description) -> list[str]:
    return [*wins.steps(described), _FREEDOM]


def _rank_sum(described: Description) -> list[str]:
    ranks = (
        "Rank all the outcomes together, giving tied ones their mean rank, and sum the ranks with "
        "G = 1."
    )
    if described.structure.clustered:
        many = described.terms.cluster.many
        return [
            ranks,
            f"Standardize the sum by its mean and variance over all allocations of whole {many}, "
            f"among {many} of the same size (Rosner and others 2003). Use the normal distribution.",
        ]
    return [
        ranks,
        "Standardize the sum by its null mean and its variance corrected for ties, with no "
        "continuity correction. Use the normal distribution.",
    ]


def _decision(described: Description) -> str:
    plan, trial = described.plan, described.plan._trial
    statistic = "the standardized sum" if plan.test == "wilcoxon" else "d over its standard error"
    if trial.null:
        statistic = f"d - log({ratio(plan.margin or 1)}) over the standard error"
    if described.looks:
        return described.looks.decision(statistic)
    tails = "both tails"
    if trial.null or plan.sides == 1:
        tails = f"the {'upper' if trial.side > 0 else 'lower'} tail"
    level = plan.alpha if tails == "both tails" else trial.decision.level
    text = (
        f"Refer {statistic} to {tails} of that distribution, and reject the null hypothesis if the "
        f"p-value is below {level:.6g}."
    )
    if plan.test in ("wilcoxon", "po_probit"):
        return text
    return (
        f"{text} Report exp(d), with its two-sided {stated(1 - 2 * trial.decision.level)} Wald "
        "interval from the same distribution."
    )
