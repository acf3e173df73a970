"""What the documents, the notes and the figure say of looks and of a review."""

import re

import matplotlib.pyplot as plt
import pytest

import rankss
from rankss import Looks, bounds, power, sample_size

HOPS = {"odds_ratio": 2.05, "k": 45, "gamma": 0.07, "power": 0.85}
FUTILITY = Looks(3, futility=bounds.obrien_fleming())
DESIGN = sample_size(odds_ratio=1.6, method="refined", looks=FUTILITY)
BAYESIAN = power(odds_ratio=1.6, n=500, looks=Looks(5, efficacy=bounds.posterior(0.975)))


def flat(text):
    return " ".join(str(text).split())


def test_the_statement_gives_the_largest_and_the_mean_sizes():
    text, (first, second, _) = DESIGN.protocol(participant_name="patient"), DESIGN.stages
    for phrase in (
        "randomize up to ",
        f"two interim analyses, when {first.n} and {second.n} patients have completed follow-up",
        f"{DESIGN.expected_n:.0f} patients with the assumed effect",
        "still in follow-up at a stop come on top",
        "not binding",
    ):
        assert phrase in text


def test_the_summary_and_the_annex_have_the_table_by_stage():
    for text in (flat(DESIGN), flat(DESIGN.protocol(annex=True))):
        assert "Efficacy if z is above 3.710 2.511 1.993" in text  # rpact's
        assert "Futility if z is below -0.236 1.170 -" in text


def test_no_document_describes_a_fixed_trials_test():
    design = sample_size(margin=0.7, looks=Looks(2))
    text = design.protocol(annex=True)
    assert not re.search("confidence interval for|p-value is below|Wald interval|then gives", text)
    assert "passes its bound for efficacy" in text
    assert "Lan KKG" in text


def test_a_stated_rule_promises_its_real_level():
    """Five tests at 5% have a level of 14.2% (Armitage and others 1969)."""
    assert "at the two-sided 14.2% level" in BAYESIAN.protocol()
    assert "above the nominal 5%" in BAYESIAN.notes[0]
    assert rankss.simulate(BAYESIAN, n_sim=500, rng=1).notes == ()


def test_the_probability_that_holds_the_level_is_given():
    """Pocock's (1977) nominal level for five looks is 0.0158, over both tails."""
    design = power(odds_ratio=1.6, n=500, looks=Looks(5, efficacy=bounds.posterior()))
    assert "a posterior probability above 99.21%" in design.protocol()


def test_the_note_on_the_z_test_has_its_level_over_all_the_looks():
    design = sample_size(**HOPS | {"k": 10}, looks=Looks(3, efficacy=bounds.pocock()))
    said = float(re.search(r"type I error of about ([\d.]+)%", " ".join(design.notes))[1]) / 100
    result = rankss.simulate(design, n_sim=3000, rng=1)
    assert abs(said - result.type_i_error) < 4 * result.type_i_error_se


def test_a_size_that_the_looks_force_is_noted():
    notes = " ".join(sample_size(**HOPS | {"odds_ratio": 8}, looks=Looks(5)).notes)
    assert "least size at which every look can be analysed" in notes
    assert "first look has only 2 clusters" in notes


def test_a_review_says_what_changed():
    planned = sample_size(odds_ratio=2, k=20, gamma=0.03)
    trial = rankss.draw_trial(power(odds_ratio=2, k=20, gamma=0.2, m=14), rng=1)
    found = rankss.review(planned, rankss.read_data(trial, y="y", cluster="cluster"))
    text = found.protocol(annex=True)
    assert f"in 14 clusters raised the size from {planned.n:,} to {found.n:,} participants" in text
    assert "pilot" not in text.lower()
    assert f"Clusters {planned.m} {found.m}" in flat(found)


def test_the_figure_has_the_bounds():
    efficacy, futility, *_ = rankss.plot.bounds(DESIGN).lines
    assert list(efficacy.get_xdata()) == [stage.n for stage in DESIGN.stages]
    assert list(efficacy.get_ydata()) == [stage.efficacy_odds_ratio for stage in DESIGN.stages]
    assert futility.get_ydata()[0] == DESIGN.stages[0].futility_odds_ratio
    plt.close("all")
    with pytest.raises(ValueError, match="no interim looks"):
        rankss.plot.bounds(sample_size(odds_ratio=2))


def test_the_report_has_the_figure_and_is_not_contradicted(tmp_path):
    page = BAYESIAN.report(tmp_path / "report.html", n_sim=500, rng=1).read_text(encoding="utf-8")
    assert "at which the trial would stop" in page
    assert "Simulation contradicts" not in page
