"""Designs whose promise a trial might not keep say so, and sound ones are not refused."""

import dataclasses
import re

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

import rankss
from rankss import Binary, Continuous, Covariates, Ordinal, Periods, effects, sample_size
from rankss._sizing import separation

FIVE = Ordinal(pi0=[0.05, 0.1, 0.25, 0.35, 0.25], levels=[1, 2, 3, 4, 5])
WEDGE = Periods.stepped_wedge(3, cac=0.8)


def flat(text):
    return " ".join(text.replace("#", "").split())


def test_a_margin_at_one_cut_binds_only_as_an_odds_ratio():
    design = sample_size(margin=effects.risk_difference(-0.1, at_least=4), outcome=FIVE)
    at_the_cut = sample_size(margin=effects.risk_difference(-0.1), outcome=Binary(p0=0.6))
    assert at_the_cut.n > 1.2 * design.n
    assert at_the_cut.notes == ()
    for text in (str(design), design.protocol(annex=True), design.to_r()):
        assert "it does not guarantee the margin in that one share" in flat(text)
        assert f"a binary outcome and {at_the_cut.n0} participants per arm" in flat(text)


@pytest.mark.parametrize(
    ("margin", "outcome", "risk"),
    [
        (effects.risk_ratio(0.85, at_least=5), FIVE, 0.25),
        (effects.shares(control=0.6, experiment=0.5), None, 0.6),
        # A lognormal, whose 40th percentile is the margin.
        (
            effects.medians(
                control=1, experiment=2 ** (-0.2533471 / 0.6744898), quartiles=(0.5, 2)
            ),
            None,
            0.6,
        ),
        (effects.mean_difference(-0.3), FIVE, None),
        (effects.cohen_d(-0.3), None, None),
    ],
)
def test_so_do_its_siblings(margin, outcome, risk):
    design = sample_size(margin=margin, outcome=outcome)
    (note,) = design.notes
    assert "does not guarantee the margin" in note
    if risk:
        assert (
            f"{sample_size(margin=design.margin, outcome=Binary(p0=risk)).n0:,} participants"
            in note
        )


@pytest.mark.parametrize("keyword", ["effect", "margin"])
def test_a_win_ratio_says_that_it_assumes_no_ties(keyword):
    stated = {keyword: effects.win_ratio(1.5), "power": 0.9}
    assert "No pair is assumed to tie" in sample_size(**stated).protocol()
    tied = sample_size(**stated, outcome=Continuous(floor=0.55))
    assert tied.n > 1.2 * sample_size(**stated).n
    assert "No pair" not in " ".join(tied.notes)


class TwoNormals(stats.rv_continuous):
    """A sceptic's prior: mostly an effect, and otherwise none."""

    def _cdf(self, x):
        return 0.22 * special.ndtr(x / 0.01) + 0.78 * special.ndtr((x - 0.7) / 0.05)

    def _ppf(self, p):
        grid = np.linspace(-0.1, 1.1, 120_001)
        return np.interp(p, self._cdf(grid), grid)


def expected_power(n):
    """By Whitehead's formula for a continuous outcome, and adaptive quadrature."""

    def part(mean, sd):
        def power(x):
            return stats.norm.pdf(x, mean, sd) * special.ndtr(
                x * ((n - 1 / n) / 12) ** 0.5 - 1.959964
            )

        return integrate.quad(power, mean - 8 * sd, mean + 8 * sd)[0]

    return 0.22 * part(0, 0.01) + 0.78 * part(0.7, 0.05)


@pytest.mark.parametrize("n", [100, 452, 5000])
def test_a_distribution_with_two_peaks_is_integrated_rightly(n):
    design = rankss.assure(rankss.power(odds_ratio=2, n=n), delta=TwoNormals()())
    assert design.assurance.expected_power == approx(expected_power(n), abs=0.001)
    assert rankss.Design.from_dict(design.to_dict()) == design


@pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="from SciPy 1.15")
def test_no_modest_trial_reaches_what_such_a_prior_denies():
    parts = [stats.Normal(mu=0, sigma=0.01), stats.Normal(mu=0.7, sigma=0.05)]
    design = rankss.assure(
        sample_size(odds_ratio=2), delta=stats.Mixture(parts, weights=[0.22, 0.78])
    )
    assert design.n > 100_000
    assert expected_power(design.n) == approx(0.8, abs=0.001)


@pytest.mark.parametrize("delta", [None, stats.norm(0.7, 1e-6)])
def test_so_is_a_rank_icc_with_two_peaks(delta):
    edges = np.array([0.005, 0.015, 0.2, 0.25])
    trial = {"delta": 0.7, "m": 20, "k": 45}
    gamma = stats.rv_histogram(([0.7, 0, 0.3], edges), density=False)
    found = rankss.assure(rankss.power(**trial, gamma=0.05), gamma=gamma, delta=delta)
    powers = [rankss.power(**trial, gamma=x).power for x in gamma.ppf((np.arange(200) + 0.5) / 200)]
    assert found.assurance.expected_power == approx(np.mean(powers), abs=0.002)


def test_a_strong_binary_predictor_of_a_rare_event_is_taken():
    """Of the tenth who are at high risk 71% have the event, and of the rest 3.2%."""
    rng, high, low = np.random.default_rng(1), 0.71, 0.0322
    x = rng.random(20_000) < 0.1
    covariates = Covariates.from_data(rng.random(x.size) < np.where(x, high, low), {"x": x})
    assert covariates.r2 == approx(0.46, abs=0.03)
    design = sample_size(odds_ratio=0.7, outcome=Binary(p0=0.1), covariates=covariates)
    unadjusted = sample_size(odds_ratio=0.7, outcome=Binary(p0=0.1))
    assert design.n_exact == approx((1 - covariates.r2) * unadjusted.n_exact)
    assert design.conditional_odds_ratio is None
    assert "cannot be simulated" in design.protocol(annex=True)
    with pytest.raises(ValueError, match="cannot be simulated"):
        rankss.simulate(design, n_sim=10)


def test_sizes_may_be_means():
    sizes = [9.2, 30.4, 14.8]
    design = sample_size(delta=0.5, sizes=sizes, gamma=0.05)
    assert (
        design.n
        == sample_size(delta=0.5, k=np.mean(sizes), cv=stats.variation(sizes), gamma=0.05).n
    )
    assert rankss.Design.from_dict(design.to_dict()).sizes == (9.2, 14.8, 30.4)
    assert len(rankss.draw_trial(design, rng=1)) == design.n


@pytest.mark.parametrize("layout", [Periods.crossover, Periods.baseline])
def test_only_clusters_need_an_autocorrelation(layout):
    design = sample_size(delta=0.5, periods=layout(iac=0.5), method="refined")
    assert design.n == sample_size(delta=0.5, periods=layout(cac=0.3, iac=0.5), method="refined").n
    assert layout(cac=0.8, iac=None) == layout(cac=0.8)
    with pytest.raises(ValueError, match="needs cac"):
        sample_size(delta=0.5, k=10, gamma=0.05, periods=layout())


def cohort(rng, clusters, treated, retention, delta=0.0, k=10):
    """Normal scores with gamma 0.05, cac 0.5 and iac 0.7, in which people are replaced."""
    periods = treated.shape[1]
    new = rng.random((clusters, periods, k)) > retention
    person = np.cumsum(new, axis=1) + periods * 2 * np.arange(clusters * k).reshape(-1, 1, k)
    shared = rng.normal(size=(clusters, 1, 1)) + rng.normal(size=(clusters, periods, 1))
    own = 0.7**0.5 * rng.normal(size=person.max() + 1)[person] + 0.3**0.5 * rng.normal(
        size=new.shape
    )
    y = (
        special.logit(special.ndtr(0.025**0.5 * shared + 0.95**0.5 * own))
        + delta * treated[..., None]
    )
    cluster, period, _ = np.indices(y.shape).reshape(3, -1)
    return y.ravel(), {"cluster": cluster, "period": period, "participant": person.ravel()}


def test_a_design_on_an_open_cohorts_pilot_gives_the_power_that_it_will_have():
    rng = np.random.default_rng(1)
    y, ids = cohort(rng, 300, np.zeros((300, 5)), retention=0.3)
    icc = rankss.rank_icc(y, **ids)
    wedge = Periods.stepped_wedge(4, cac=icc.cac, iac=icc.iac)
    design = rankss.power(delta=0.42, m=24, k=10, gamma=icc, periods=wedge, method="refined")
    noted = int(re.search(r"lower the power to about (\d+)%", design.protocol())[1]) / 100

    treated, rejected = np.repeat(wedge.sequences, 6, axis=0), []
    working = {"gamma": design.gamma, "cac": icc.cac, "iac": icc.iac}
    for _ in range(300):
        y, ids = cohort(rng, 24, treated, retention=0.3, delta=0.42)
        arm = np.repeat(treated.ravel(), 10)
        rejected.append(rankss.fit_marginal(y, arm, **ids, **working).pvalue < 0.05)
    assert design.power - noted > 0.15
    assert noted == approx(np.mean(rejected), abs=3 * (0.25 / 300) ** 0.5)

    y, ids = cohort(rng, 300, np.zeros((300, 5)), retention=1)
    closed = rankss.power(delta=0.42, m=24, k=10, gamma=rankss.rank_icc(y, **ids), periods=wedge)
    assert "In the pilot" not in closed.protocol()


def test_a_long_label_gives_r_no_long_line():
    outcome = Ordinal(pi0=[0.2, 0.3, 0.5], levels=["a", "\u91cd" * 1000, "c"])
    design = sample_size(effect=effects.risk_ratio(1.1, "\u91cd" * 1000), outcome=outcome)
    assert max(map(len, design.to_r().splitlines())) < 4000


def test_an_earlier_releases_average_over_a_histogram_is_disowned():
    delta = stats.rv_histogram(([1, 0, 1], [0, 0.1, 0.6, 0.7]), density=False)
    design = rankss.assure(rankss.power(odds_ratio=1.5, n=200), delta=delta)
    assert "far out" not in design.protocol()
    assert "far out" in dataclasses.replace(design, _version="0.2.0").protocol()


@pytest.mark.parametrize(
    "inputs",
    [
        {"odds_ratio": 1000, "n": 40},
        {"odds_ratio": 0.003, "n": (12, 28)},
        {"odds_ratio": 0.1, "n": 200, "outcome": Binary(p0=0.15)},
        {"odds_ratio": 100, "m": 20, "k": 2, "gamma": 0.05, "cluster_attrition": 0.1},
        {"odds_ratio": 100, "m": 10, "k": 20, "gamma": 0.9},
        {"odds_ratio": 0.1, "m": 10, "k": 20, "gamma": 0.1, "outcome": Binary(p0=0.15)},
        {"odds_ratio": 20, "n": 14, "periods": Periods.baseline(iac=0.7)},
        {"odds_ratio": 100, "m": 6, "k": 3, "gamma": 0.3, "periods": WEDGE},
        {"odds_ratio": 200, "n": 20, "test": "wins"},
    ],
)
def test_arms_that_may_not_overlap_have_a_note(inputs):
    design = rankss.power(**inputs, method="refined")
    assert "may not overlap" in design.protocol()
    failed = rankss.simulate(design, n_sim=1000, rng=1).n_failed / 1000
    assert separation.chance(design) == approx(failed, abs=3 * (0.25 / 1000) ** 0.5)


def test_the_chance_of_no_overlap_is_that_of_an_arm_without_events():
    asked = {"outcome": Binary(p0=0.2, p1=0.02), "n": 100, "method": "refined"}
    assert separation.chance(rankss.power(**asked)) == approx(0.98**50)
    assert separation.chance(rankss.power(**asked, test="wins")) == approx(0.98**50 * 0.2**50)


@pytest.mark.parametrize("clusters", [{}, {"k": 5, "gamma": 0.5}])
def test_no_formula_is_offered_where_the_arms_may_well_not_overlap(clusters):
    design = sample_size(odds_ratio=100, **clusters)
    refined = sample_size(odds_ratio=100, **clusters, method="refined")
    found = rankss.simulate(refined, n_sim=200, rng=1)
    assert found.power + 3 * found.power_se < refined.target_power
    said = " ".join(design.notes)
    assert "cannot be trusted" in said
    assert "rankss.calibrate" in said
    assert "would take" not in said
    assert "has about" not in said
    assert ("type I error" in said) == bool(clusters)


def test_a_rare_event_is_not_sent_to_a_refined_size_that_may_have_an_arm_without_any():
    rare = Binary(p0=0.1, p1=0.02)
    refined = sample_size(outcome=rare, method="refined")
    assert 0.02 < 0.98**refined.n1 < 0.1
    assert "as when everyone in an arm has the same outcome" in refined.protocol()
    said = " ".join(sample_size(outcome=rare).notes)
    assert said.count("rankss.calibrate") == 1
    assert "refined" not in said


def test_a_likely_failure_opens_the_statement():
    design = sample_size(outcome=Binary(p0=0.1, p1=0.01), method="refined")
    assert 0.99**design.n1 > 0.1
    assert design.protocol().startswith("The true power may be far lower")


def test_a_table_tells_the_arms_that_may_not_overlap_from_a_large_effect():
    table = rankss.grid(rankss.power, vary={"n": [12, 400]}, odds_ratio=50)
    assert ["overlap" in doubt for doubt in table["doubt"]] == [True, False]


def test_a_rough_refined_power_does_not_deny_a_power_that_is_right():
    asked = {"outcome": Binary(p0=0.98, p1=0.98), "margin": 0.2}
    design = sample_size(**asked)
    real = rankss.simulate(design, n_sim=2000, rng=1).power
    assert real == approx(design.power, abs=0.04)
    assert "will not have" not in design.protocol()
    assert "rankss.calibrate" in " ".join(design.notes)

    refined = rankss.power(**asked, n=design.n, method="refined")
    assert real - refined.power > 0.1
    assert "ten points or more" in refined.protocol()


def test_events_are_counted_where_a_trial_with_looks_tends_to_stop():
    looks = rankss.Looks(5, efficacy=rankss.bounds.pocock())
    design = sample_size(outcome=Binary(p0=0.1, p1=0.045), looks=looks)
    assert 0.045 * design.n1 > 15 > 0.045 * design.expected_n / 2
    assert design.power - rankss.simulate(design, n_sim=4000, rng=1).power > 0.03
    assert "rankss.calibrate" in " ".join(design.notes)


@pytest.mark.parametrize(("p1", "goal"), [(0.035, "any"), (0.02, "all")])
def test_a_miss_of_about_ten_points_is_not_called_several(p1, goal):
    arms = rankss.Arms(3, goal=goal)
    design = sample_size(outcome=Binary(p0=0.1, p1=p1), arms=arms, method="refined")
    assert design.power - rankss.simulate(design, n_sim=2000, rng=1).power > 0.07
    assert "ten points or more" in design.protocol()


def test_a_calibrated_design_still_says_that_its_analysis_may_fail():
    design = rankss.calibrate(sample_size(outcome=Binary(p0=0.1, p1=0.01)), n_sim=500, rng=1)
    failed = design.calibration.n_failed
    assert failed / 500 == approx(0.99**design.n1, abs=0.05)
    assert f"failed in {failed} of the 1,000 trials" in design.protocol()


@pytest.mark.parametrize(("p1", "warned"), [(0.01, True), (0.06, False)])
def test_the_annexs_other_powers_say_that_they_count_no_failures(p1, warned):
    annex = sample_size(outcome=Binary(p0=0.1, p1=p1)).protocol(annex=True)
    assert ("count no failed analysis" in " ".join(annex.split())) == warned


def test_only_an_outcome_with_ties_has_a_commonest_value():
    assert "independent outcomes." in rankss.power(odds_ratio=3, n=20).protocol()
    assert "commonest value" in rankss.power(odds_ratio=3, n=40, outcome=Binary(p0=0.3)).protocol()


def test_a_few_large_clusters_do_overlap():
    design = rankss.power(odds_ratio=30, m=8, k=50, gamma=0.3, method="refined")
    assert rankss.simulate(design, n_sim=200, rng=1).n_failed == 0
    assert "overlap" not in design.protocol()


@pytest.mark.parametrize(
    ("method", "m", "by"), [("refined", 30, ""), ("whitehead", 12, ", by the refined method")]
)
def test_a_design_that_forgets_its_pilots_decay_gives_the_power_with_it(method, m, by):
    fading = Periods.stepped_wedge(5, cac=0.6, decay=True)
    rows = rankss.draw_trial(rankss.power(delta=0.4, k=25, gamma=0.15, m=30, periods=fading), rng=2)
    icc = rankss.rank_icc(**rows.drop(columns="participant"), decay=True)
    asked = {"delta": 0.4, "m": m, "k": 20, "gamma": icc}
    lasts, fades = (Periods.stepped_wedge(6, cac=icc.cac, decay=decay) for decay in (False, True))
    forgot = rankss.power(**asked, periods=lasts, method=method)
    meant = rankss.power(**asked, periods=fades, method="refined")
    reopened = rankss.Design.from_dict(forgot.to_dict())
    assert f"fades with time, which would lower the power to about {meant.power:.0%}{by}." in (
        reopened.protocol()
    )
    assert "adjacent periods, as one" not in meant.protocol()


def test_a_power_near_certainty_is_not_about_over_anything():
    assert "has over 99.9% power" in rankss.power(delta=3, m=20, k=20, gamma=0.05).notes[0]
