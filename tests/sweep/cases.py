"""Random trials across every combination of features, many of which must be refused.

A new keyword joins the sweep here, and in `faces`.
"""

import inspect
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np
from scipy import stats

import rankss


@dataclass(frozen=True)
class Call:
    """One of the package's functions, with keywords whose values may be calls too."""

    name: str
    keywords: dict

    @property
    def function(self):
        return attrgetter(self.name)(rankss)

    def __call__(self):
        values = {key: x() if isinstance(x, Call) else x for key, x in self.keywords.items()}
        return self.function(**values)

    def takes(self, keyword):
        return keyword in inspect.signature(self.function).parameters

    def changed(self, keyword, value):
        """With a keyword set, or left out if the value is None, in whichever call takes it."""
        start = self.keywords.get("design")
        if self.takes(keyword) and not (start and start.takes(keyword)):
            others = {key: x for key, x in self.keywords.items() if key != keyword}
            return replace(self, keywords=others | ({} if value is None else {keyword: value}))
        inner = {key: x for key, x in self.keywords.items() if isinstance(x, Call)}
        inner = {key: call.changed(keyword, value) for key, call in inner.items()}
        return replace(self, keywords=self.keywords | inner)

    def __repr__(self):
        return f"{self.name}({', '.join(f'{key}={x!r}' for key, x in self.keywords.items())})"


def call(name, /, **keywords):
    return Call(name, {key: x for key, x in keywords.items() if x is not None})


class Dice:
    """Seeded choices among built-in values."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def chance(self, p):
        return self.rng.random() < p

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def maybe(self, p, *options):
        return self.pick(*options) if self.chance(p) else None


AWKWARD_LABELS = ["mid gamma ray", "<b>k = 1</b>", "{alpha}", "$5 `cv`"]
"""Users' text that a face could take for a keyword, markup, a template or mathematics."""
AWKWARD_EVENTS = {AWKWARD_LABELS[1]: (0.1, 0.13), AWKWARD_LABELS[2]: (0.3, 0.2)}
DAYS_FREE = {
    "quantiles": {0.5: 18, 0.75: 23},
    "levels": list(range(-1, 29)),
    "heaps": {-1: 0.25, 0: 0.05},
}
SCEPTICAL = stats.norm(0, 0.5)


def outcome(dice):
    scale = dice.pick([0.1, 0.2, 0.4, 0.3], [55, 25, 12, 8], [0.33, 0.33, 0.03, 0.3], [9, 14, 3, 5])
    levels = dice.maybe(0.7, [0, 1, 2, 5], [0, 1, 2, 5], [3, 2, 1, 0], AWKWARD_LABELS)
    many = [round(0.04 * 0.97**j, 4) for j in range(45)]
    return dice.pick(
        None,
        None,
        call("Continuous", floor=dice.pick(0.1, 0.3), ceiling=dice.maybe(0.4, 0.05, 0.15)),
        call("Binary", p0=dice.pick(0.08, 0.3, 0.8), p1=dice.maybe(0.3, 0.2, 0.5)),
        call("Ordinal", pi0=scale, levels=levels, pi1=dice.maybe(0.2, [0.15, 0.15, 0.2, 0.5])),
        call("Ordinal", pi0=scale, levels=levels),
        call("Ordinal", pi_bar=scale, levels=levels),
        call("Ordinal", pi0=many, levels=list(range(45))),
        dice.pick(
            call("Ordinal.with_ties", share=dice.pick(0.1, 0.6)),
            call("Ordinal.from_quantiles", **DAYS_FREE),
        ),
        call(
            "Hierarchy",
            events=dice.pick({"death": (0.2, 0.12)}, AWKWARD_EVENTS),
            rest=dice.maybe(0.5, call("Ordinal", pi0=scale), call("Continuous", floor=0.2)),
            odds_ratio=dice.maybe(0.8, 2),
        ),
    )


def clinical(dice, outcome, size):
    """An effect in a clinician's terms that mostly suits the outcome. `size` has its sign."""
    kind, stated = (outcome.name, outcome.keywords) if outcome else ("Continuous", {})
    ratio, levels = round(1.5**size, 3), stated.get("levels")
    at_least = (levels[2] if levels else 3) if kind == "Ordinal" else None
    options = [
        call("effects.shares", control=0.3, experiment=round(0.3 + 0.15 * size, 3)),
        call("effects.cohen_d", d=0.4 * size),
        call("effects.win_odds", odds=ratio),
        call("effects.win_ratio", ratio=ratio),
        call("effects.net_benefit", benefit=0.2 * size),
    ]
    if kind == "Continuous" or dice.chance(0.1):
        spread = {"control": 12, "quartiles": dice.pick((7, 20), (7, 20), (3, 15), (0, 28))}
        spread["limits"] = dice.maybe(0.5, (0, 28), (0, 28), (None, 30), (None, None), (8, 28))
        options += 3 * [call("effects.medians", experiment=12 + 3 * size, **spread)]
    if kind != "Continuous" or dice.chance(0.1):
        options.append(call("effects.risk_ratio", ratio=round(1.2**size, 3), at_least=at_least))
        options.append(call("effects.risk_difference", difference=0.1 * size, at_least=at_least))
    if kind == "Ordinal":
        options.append(call("effects.mean_difference", difference=0.5 * size))
        options.append(call("effects.medians", experiment=16 + 4 * size))
    return dice.pick(*options)


def contrast(dice, question, outcome):
    sign = dice.pick(1, -1)
    both_arms = outcome and outcome.keywords.keys() & {"p1", "pi1", "events"}
    keywords = {}
    if dice.chance(0.25):
        margin = clinical(dice, outcome, -0.75 * sign)
        keywords["margin"] = dice.pick(margin, round(1.5**-sign, 3), dice.pick(1.1, 0.2, -0.1))
    if question == "detectable_effect":
        return keywords | {"direction": "higher" if sign > 0 else "lower"}
    if dice.chance(0.9 if both_arms else 0.6 if keywords else 0.01):
        return keywords
    return keywords | dice.pick(
        {"odds_ratio": dice.pick(1.5, 2, 4) ** sign},
        {"odds_ratio": dice.pick(1.5, 2, 4) ** sign},
        dice.pick({"delta": 0.7 * sign}, {"theta": 0.5 + 0.1 * sign}),
        {"effect": clinical(dice, outcome, sign)},
        {"effect": clinical(dice, outcome, sign)},
    )


def clusters(dice, question):
    reported = call("reported_icc", gamma=dice.pick(0.05, -0.01), m=14, k=30)
    keywords = {"gamma": dice.pick(0.01, 0.05, 0.05, 0.2, (0.02, 0.08), reported)}
    if dice.chance(0.06):
        keywords["gamma"] = dice.pick(None, 0, 5, -0.02)
    if question == "cluster_size":
        return keywords | {"cv": dice.maybe(0.3, 0.4)}
    if dice.chance(0.2):
        return keywords | {"sizes": dice.pick([5, 12, 30, 8], [9.2, 30.4, 14.8])}
    return keywords | {"k": dice.pick(4, 12.5, 20, 45), "cv": dice.maybe(0.3, 0.4, 0.7, 2)}


def periods(dice, clustered):
    correlations = {
        "cac": dice.maybe(0.95, 0.5, 0.8, 1) if clustered else 1,
        "iac": dice.pick(0, 0, 0.4) if clustered else dice.pick(0, 0.3, 0.6),
        "decay": dice.maybe(0.3 * clustered, True),
    }
    if correlations["iac"]:
        correlations["retention"] = dice.maybe(0.5 if clustered else 0.05, 0.7, 0.35)
        correlations["iac_decay"] = dice.maybe(0.3, True)
    return dice.pick(
        call("Periods.baseline", **correlations),
        call("Periods.crossover", periods=dice.pick(2, 4), **correlations),
        call("Periods.stepped_wedge", sequences=3, transition=dice.pick(0, 1), **correlations),
        call("Periods", sequences=[[0, 1, None], [None, 0, 1], [0, 0, 0]], **correlations),
    )


def covariates(dice, clustered):
    shared = dice.chance(0.4 if clustered else 0.05)
    return call(
        "Covariates",
        r2=dice.pick(0.1, 0.25, 0.5),
        count=dice.pick(1, 3),
        cluster_r2=0.3 if shared else None,
        cluster_count=1 if shared else None,
        conditional=dice.maybe(0.25, True),
    )


def looks(dice):
    spending = [call("bounds.pocock"), call("bounds.hwang_shih_decani", gamma=-2)]
    sceptical = call("bounds.posterior", prior=SCEPTICAL)
    efficacy = [
        call("bounds.haybittle_peto"),
        call("bounds.posterior", probability=0.98),
        sceptical,
    ]
    futility = [
        call("bounds.obrien_fleming"),
        call("bounds.conditional_power", probability=0.2),
        call("bounds.posterior", probability=0.3, odds_ratio=1.05),
        call("bounds.z", values=dice.pick(0, 0, [0, 0.5], 3)),
    ]
    return call(
        "Looks",
        at=dice.pick(2, 2, 3, 3, (0.5, 0.75, 1), (0.6, 1), dice.pick((0.7, 0.4, 1), 5)),
        efficacy=dice.maybe(0.5, *spending, *efficacy),
        futility=dice.maybe(0.6, *spending, *futility),
        accrual=dice.maybe(0.35, "participants"),
    )


def arms(dice):
    return call(
        "Arms",
        count=dice.pick(1, 2, 2, 2, 3),
        correction=dice.maybe(0.4, "bonferroni", "none"),
        goal=dice.maybe(0.5, "any", "all"),
        others=dice.maybe(0.3, 1, 1.8, 0.6),
    )


def size(dice, question, clustered):
    if question == "sample_size":
        return {}
    if question == "cluster_size" or (clustered and dice.chance(0.9)):
        return {"m": dice.pick(4, 12, 24, 25, 60, (18, 12), (20, 14, 15))}
    return {"n": dice.pick(60, 240, 601, (200, 100), (150, 100, 110))}


def question(dice):
    name = dice.pick("sample_size", "sample_size", "cluster_size", "power", "detectable_effect")
    clustered, measured = name == "cluster_size" or dice.chance(0.5), outcome(dice)
    over_periods = dice.chance(0.25)
    asked = call(
        name,
        outcome=measured,
        **contrast(dice, name, measured),
        **(clusters(dice, name) if clustered else {}),
        **size(dice, name, clustered),
        periods=periods(dice, clustered) if over_periods else None,
        covariates=covariates(dice, clustered) if dice.chance(0.3) else None,
        A=dice.maybe(0.05 if over_periods else 0.25, 2, 0.5),
        attrition=dice.maybe(0.3, 0.05, 0.2, 0.2, 10),
        cluster_attrition=dice.maybe(0.2 if clustered else 0.02, 0.05, 0.15, 0.15, 10),
        nonadherence=dice.maybe(0.15, (0, 0.1), (0.05, 0.2), (0, 0.3), 0.1),
        arms=arms(dice) if dice.chance(0.04 if over_periods else 0.25) else None,
        alpha=dice.maybe(0.2, 0.01, 0.025, 0.025, 0.95),
        sides=dice.maybe(0.2, 1),
        power=None if name == "power" else dice.maybe(0.4, 0.9, 0.9, 0.85, 0.85, 0.2, 80),
        method="rosner_glynn" if dice.chance(0.06) else dice.maybe(0.5, "refined"),
    )
    return asked.changed("test", planned_test(dice, asked))


def planned_test(dice, asked):
    if "covariates" in asked.keywords:
        return dice.maybe(0.5, "conditional", "conditional", "conditional", "marginal", "po")
    return dice.maybe(
        0.25, "po", "po_small_sample", "wilcoxon", "po_probit", "marginal", "wins", "wins", "wins"
    )


def case(seed):
    """A question, and sometimes a search that starts from its answer."""
    dice = Dice(seed)
    asked = question(dice)
    if dice.chance(0.25):
        asked = asked.changed("looks", looks(dice))
    gamma = asked.keywords.get("gamma")
    if dice.chance(0.6 if isinstance(gamma, Call) else 0.01):
        asked = call("assure", design=asked)
    if dice.chance(0.1):
        prices = {"per_cluster": dice.pick(500, (300, 900)), "per_participant": 40}
        asked = call("cheapest", design=asked, **prices, max_k=dice.maybe(0.4, 10))
    elif dice.chance(0.1):
        prices = {"per_cluster": dice.pick(500, 500, (300, 900)), "per_participant": 40}
        budget = dice.pick(500, 30_000, 30_000)
        asked = call("afford", design=asked, budget=budget, **prices, max_k=dice.maybe(0.4, 10))
    return asked
