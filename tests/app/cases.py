"""Trials as a user would type them, each beside the call that they would otherwise write."""

from functools import partial

from scipy import stats

import rankss
from rankss import (
    Arms,
    Binary,
    Continuous,
    Covariates,
    Hierarchy,
    Looks,
    Ordinal,
    Periods,
    bounds,
    effects,
)

HOPS = {"unit": "clusters", "effect_odds_ratio": "2.05", "k": "45", "gamma": "0.07"}
PAPER = {"method": "whitehead", "better": "higher"}
HOPS |= PAPER
hops = {"odds_ratio": 2.05, "k": 45, "gamma": 0.07}
SCALE = {"outcome": "ordinal", "categories": "0.2, 0.5, 0.3"}
RISK = {"outcome": "binary", "p0": "40%", "better": "higher"}
REVERSED = {"better": "lower", "reversed": "yes"}
EVENTS = {"hierarchy": "yes", "events": "death by day 28: 20% 12%\n\nreadmission, 0.2, 0.15"}
events = {"death by day 28": (0.2, 0.12), "readmission": (0.2, 0.15)}
DAYS = {"outcome": "ordinal", "known_by": "quantiles", "scale": "-1..28", "median": "18"}
DAYS |= {"upper_quartile": "23", "heaps": "-1 = 25%\n0=0.05", "effect_odds_ratio": "1.5", **PAPER}
REPORTED = {"gamma_from": "reported", "reported_m": "10", "reported_k": "40"}
COSTS = {"question": "cheapest", "per_cluster": "500", "per_participant": "20"}
size = partial(partial, rankss.sample_size)
from_a_report = size(**hops | {"gamma": rankss.reported_icc(0.07, m=10, k=40)})

CASES = {
    "clusters": (HOPS | {"power": "85%"}, size(**hops, power=0.85)),
    "everything parallel": (
        HOPS
        | {"cv": "0.4", "gamma1": "0.1", "A": "2", "attrition": "0.1", "alpha": "0.025"}
        | {"sides": "1", "floor": "0.2", "ceiling": "0.1", "method": "refined"},
        size(
            **hops | {"gamma": (0.07, 0.1)},
            cv=0.4,
            A=2,
            attrition=0.1,
            alpha=0.025,
            sides=1,
            outcome=Continuous(floor=0.2, ceiling=0.1),
            method="refined",
        ),
    ),
    "looks for futility alone": (
        HOPS
        | {"interim": "yes", "looks": "50%, 100%", "accrual": "participants"}
        | {"efficacy": "none", "futility": "conditional_power"},
        size(
            **hops,
            looks=Looks(
                2, efficacy=None, futility=bounds.conditional_power(), accrual="participants"
            ),
        ),
    ),
    "a posterior rule": (
        HOPS
        | {"interim": "yes", "looks": "3", "efficacy": "posterior", "efficacy_prior_sd": "0.5"}
        | {"futility": "z", "futility_z": "0, 0.5"},
        size(
            **hops,
            looks=Looks(
                3, efficacy=bounds.posterior(prior=stats.norm(0, 0.5)), futility=bounds.z([0, 0.5])
            ),
        ),
    ),
    "listed sizes": (
        HOPS | {"size_as": "list", "sizes": "12\n30\n45", "cv": "9"},
        size(odds_ratio=2.05, gamma=0.07, sizes=[12, 30, 45]),
    ),
    "cluster size": (
        HOPS | {"question": "cluster_size", "m": "24", "cv": "0.3"},
        partial(rankss.cluster_size, odds_ratio=2.05, gamma=0.07, m=24, cv=0.3),
    ),
    "power by arm": (
        HOPS | {"question": "power", "count_as": "each", "counts": "12, 8", "A": "5"},
        partial(rankss.power, **hops, m=(12, 8)),
    ),
    "detectable": (
        {"question": "detectable_effect", "n": "200", "direction": "lower"},
        partial(rankss.detectable_effect, n=200, direction="lower"),
    ),
    "theta": (
        {"effect": "theta", "effect_theta": "0.6", "method": "rosner_glynn"},
        size(theta=0.6, method="rosner_glynn"),
    ),
    "delta": ({"effect": "delta", "effect_delta": "\N{MINUS SIGN}.5"}, size(delta=-0.5)),
    "both risks": (RISK | {"effect": "arms", "p1": "0.3"}, size(outcome=Binary(p0=0.4, p1=0.3))),
    "both arms": (
        SCALE | {"effect": "arms", "pi1": "10\t50\t40"},
        size(outcome=Ordinal(pi0=[0.2, 0.5, 0.3], pi1=[10, 50, 40])),
    ),
    "a reversed scale": (
        SCALE | REVERSED | {"effect_odds_ratio": "1.5"},
        size(outcome=Ordinal(pi0=[0.2, 0.5, 0.3]).reversed(), odds_ratio=1.5),
    ),
    "a reversed risk": (
        RISK | REVERSED | {"question": "detectable_effect", "n": "200", "direction": "lower"},
        partial(rankss.detectable_effect, outcome=Binary(p0=0.4).reversed(), n=200),
    ),
    "mean of arms": (
        SCALE | {"stated_for": "pi_bar", "effect": "win_ratio", "effect_win_ratio": "1.5"},
        size(outcome=Ordinal(pi_bar=[0.2, 0.5, 0.3]), effect=effects.win_ratio(1.5)),
    ),
    "risk at a label": (
        SCALE
        | {"levels": 'ill, in bed\nit\'s "so-so"\nwell', "effect": "risk_ratio"}
        | {"effect_risk_ratio": "1.4", "effect_at_least": "well"},
        size(
            outcome=Ordinal(pi0=[0.2, 0.5, 0.3], levels=["ill, in bed", 'it\'s "so-so"', "well"]),
            effect=effects.risk_ratio(1.4, at_least="well"),
        ),
    ),
    "mean difference": (
        SCALE | {"levels": "0, 5, 10", "effect": "mean_difference", "effect_mean_difference": "1"},
        size(
            outcome=Ordinal(pi0=[0.2, 0.5, 0.3], levels=[0, 5, 10]),
            effect=effects.mean_difference(1),
        ),
    ),
    "medians": (
        {"effect": "medians", "effect_control_median": "12", "effect_medians": "9"}
        | {"effect_lower_quartile": "7", "effect_upper_quartile": "20"},
        size(effect=effects.medians(control=12, experiment=9, quartiles=(7, 20))),
    ),
    "shares and a margin": (
        {"effect": "shares", "effect_control_share": "0.31", "effect_shares": "0.48"}
        | {"aim": "margin", "margin": "cohen_d", "margin_cohen_d": "-0.2"},
        size(effect=effects.shares(control=0.31, experiment=0.48), margin=effects.cohen_d(-0.2)),
    ),
    "non-inferiority": (
        RISK
        | {"aim": "margin", "effect": "none", "margin": "risk_difference"}
        | {"margin_risk_difference": "-10%"},
        size(outcome=Binary(p0=0.4), margin=effects.risk_difference(-0.1)),
    ),
    "adjusted": (
        HOPS
        | {"adjust": "yes", "r2": "0.25", "count": "3", "cluster_r2": "0.5", "cluster_count": "1"},
        size(**hops, covariates=Covariates(r2=0.25, count=3, cluster_r2=0.5, cluster_count=1)),
    ),
    "conditional": (
        {"effect_odds_ratio": "2", "adjust": "yes", "r2": "0.3", "conditional": "yes"}
        | {"aim": "margin", "margin_odds_ratio": "0.9"},
        size(odds_ratio=2, margin=0.9, covariates=Covariates(r2=0.3, conditional=True)),
    ),
    "wedge": (
        HOPS
        | {"layout": "stepped_wedge", "transition": "1", "cac": "0.8", "A": "3"}
        | {"cohort": "new", "iac": "0.9"},
        size(**hops, periods=Periods.stepped_wedge(4, 1, cac=0.8)),
    ),
    "baseline": (
        HOPS | {"layout": "baseline", "cac": "0.8", "iac": "0.5"},
        size(**hops, periods=Periods.baseline(cac=0.8, iac=0.5)),
    ),
    "crossover of people": (
        {"effect_odds_ratio": "2", "layout": "crossover", "periods": "3", "iac": "0.5"},
        size(odds_ratio=2, periods=Periods.crossover(3, cac=1, iac=0.5)),
    ),
    "reported": (
        HOPS | REPORTED | {"gamma": "-0.01", "reported_arms": "1"},
        size(**hops | {"gamma": rankss.reported_icc(-0.01, m=10, k=40, arms=1)}),
    ),
    "a budget": (
        HOPS | COSTS | {"question": "afford", "budget": "20000"},
        lambda: rankss.afford(size(**hops)(), budget=20000, per_cluster=500, per_participant=20),
    ),
    "a scale with a ceiling": (
        {"effect": "medians", "effect_control_median": "80", "effect_medians": "85"}
        | {"effect_lower_quartile": "65", "effect_upper_quartile": "90"}
        | {"effect_lowest": "none", "effect_highest": "100"},
        size(
            effect=effects.medians(
                control=80, experiment=85, quartiles=(65, 90), limits=(None, 100)
            )
        ),
    ),
    "assured": (HOPS | REPORTED | {"assure_gamma": "yes"}, lambda: rankss.assure(from_a_report())),
    "uncertain effect": (
        {"effect_odds_ratio": "2", "assure_effect": "yes", "effect_low": "1", "effect_high": "4"},
        # log 2, and log 2 / 1.959964
        lambda: rankss.assure(size(odds_ratio=2)(), delta=stats.norm(loc=0.693147, scale=0.353653)),
    ),
    "cheapest": (
        HOPS | COSTS | REPORTED | {"assure_gamma": "yes", "max_k": "12"},
        lambda: rankss.cheapest(
            rankss.assure(from_a_report()), per_cluster=500, per_participant=20, max_k=12
        ),
    ),
    "cheapest by arm": (
        HOPS | COSTS | {"costs_differ": "yes", "per_cluster1": "2000", "per_participant1": "20"},
        lambda: rankss.cheapest(size(**hops)(), per_cluster=(500, 2000), per_participant=(20, 20)),
    ),
    "cheapest of people": (
        COSTS | {"effect_odds_ratio": "2", "costs_differ": "yes", "per_participant1": "80"},
        lambda: rankss.cheapest(size(odds_ratio=2)(), per_cluster=0, per_participant=(20, 80)),
    ),
    "a hierarchy": (
        EVENTS | {"rest_odds_ratio": "1.8", "test": "wins", "method": "refined"},
        size(outcome=Hierarchy(events, odds_ratio=1.8), test="wins", method="refined"),
    ),
    "a hierarchy that ends in a risk": (
        EVENTS | RISK | REVERSED | {"rest": "arms", "p1": "0.25"},
        size(outcome=Hierarchy(events, rest=Binary(p0=0.4, p1=0.25).reversed())),
    ),
    "a hierarchy with a clinical effect": (
        EVENTS | SCALE | {"rest": "net_benefit", "rest_net_benefit": "10%"},
        size(
            outcome=Hierarchy(
                events, rest=Ordinal(pi0=[0.2, 0.5, 0.3]), effect=effects.net_benefit(0.1)
            )
        ),
    ),
    "a share of ties": (
        {"outcome": "ordinal", "known_by": "ties", "ties": "30%"}
        | {"effect": "win_ratio", "effect_win_ratio": "1.5"},
        size(outcome=Ordinal.with_ties(0.3), effect=effects.win_ratio(1.5)),
    ),
    "several arms": (
        HOPS
        | {"several": "yes", "arms": "3", "goal": "any", "correction": "bonferroni"}
        | {"others": "1.2", "A": "1.5"},
        size(**hops, arms=Arms(3, goal="any", correction="bonferroni", others=1.2), A=1.5),
    ),
    "an odd total": (
        EVENTS | {"rest": "none", "question": "power", "n": "601"},
        partial(rankss.power, outcome=Hierarchy(events), n=601),
    ),
    "a size for each arm": (
        HOPS | {"several": "yes", "question": "power", "count_as": "each", "counts": "12, 8, 8"},
        partial(rankss.power, **hops, arms=Arms(2), m=(12, 8, 8)),
    ),
    "cheapest with arms": (
        HOPS | COSTS | {"several": "yes", "A": "9"},
        lambda: rankss.cheapest(size(**hops, arms=Arms(2))(), per_cluster=500, per_participant=20),
    ),
    "losses": (
        HOPS | {"cluster_attrition": "10%", "crossing": "yes", "nonadherence1": "0.15"},
        size(**hops, cluster_attrition=0.1, nonadherence=(0, 0.15)),
    ),
    "an adjusted open cohort": (
        HOPS
        | {"layout": "stepped_wedge", "cac": "0.8", "cohort": "open", "retention": "70%"}
        | {"iac": "0.7", "iac_decay": "yes", "adjust": "yes", "r2": "0.1"},
        size(
            **hops,
            periods=Periods.stepped_wedge(4, cac=0.8, iac=0.7, retention=0.7, iac_decay=True),
            covariates=Covariates(r2=0.1),
        ),
    ),
    "own layout": (
        HOPS
        | {"layout": "custom", "sequences": "0 1 1\n0 . 1\n000", "cac": "0.8", "iac": "0"}
        | {"decay": "yes", "question": "power", "count_as": "each", "counts": "3 4 5"},
        partial(
            rankss.power,
            **hops,
            m=(3, 4, 5),
            periods=Periods([[0, 1, 1], [0, None, 1], [0, 0, 0]], cac=0.8, decay=True),
        ),
    ),
}
CASES = {name: (PAPER | values, make) for name, (values, make) in CASES.items()}


def run_python(source):
    """The names that the page's Python leaves, and what it prints."""
    printed = []
    names = {"print": printed.append}
    exec(source, names)
    return names["design"], printed
