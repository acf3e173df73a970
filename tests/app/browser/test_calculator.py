"""The calculator in a real browser. Each number must be the library's."""

import json
import pickle
from unittest.mock import ANY

import pytest
from playwright.sync_api import expect
from scipy import stats

import rankss
from rankss._app.voice import Labels, in_page_words

from ..cases import run_python
from . import driver

hops = {"odds_ratio": 2.05, "gamma": 0.07, "k": 45, "power": 0.85}
HOPS = rankss.sample_size(**hops)
REFINED = rankss.sample_size(**hops, method="refined")
LONG = {"Simulated trials": "50000"}


def words(user, html):
    """The text of some HTML, without its spacing."""
    code = "html => new DOMParser().parseFromString(html, 'text/html').body.textContent"
    return user.page.evaluate(code, html).split()


def assert_shows(user, design, warning=None):
    user.settle()
    headline = f"{user.text('#lead')} {user.text('#rest')}"
    disowned = "which is not enough" in design._summary().title
    assert user.page.locator("#disowned").count() == disowned
    if not disowned:
        assert f"{design.n:,} participants" in headline
        assert f"{design.power:.1%} power" in headline
        assert design.k == 1 or f"{design.m:,} clusters" in headline
    assert user.page.locator("#notes li").all_inner_texts() == list(
        map(in_page_words, design._summary().notes)
    )
    summary = " ".join(user.page.locator("#summary table").all_text_contents())
    assert summary.split() == words(user, design._summary()._replace(title="", notes=()).html())
    assert user.text("#protocol").split() == design.protocol(effect_grounds=warning).split()
    assert run_python(user.text("#python"))[0] == design


def test_it_opens_blank_and_an_examples_heading_goes_with_any_change(visit):
    user = visit()
    assert (user.text("#lead"), user.text("#story")) == ("No answer yet", "")
    user.enter({"Higher is better": True, "Odds ratio": "2"})
    assert_shows(user, rankss.sample_size(odds_ratio=2, method="refined"))

    assert "Mozambique" in user.on_example().text("#story")
    user.enter({"Rank ICC": "0.05"})
    assert user.text("#story") == ""
    user.button("Clear the form").click()
    expect(user.page.locator("#lead")).to_have_text("No answer yet")
    expect(user.field("Target power")).to_have_value("0.8")
    expect(user.field("Higher is better")).not_to_be_checked()


def test_scores_are_asked_about_and_a_harm_is_in_view_on_a_phone(visit):
    user = visit(driver.PHONE)
    user.enter({"Ordinal": True, "Lower is better": True, "Odds ratio": "1.4"})
    user.enter({"Categories, lowest first": "3 3 3 2 3 1 3 3 4 3 3 2"})
    assert "What are these numbers?" in user.text("#reason")
    user.enter({"A score for each patient": True})
    scale = rankss.Ordinal(pi0=[1, 2, 8, 1], levels=[1, 2, 3, 4])
    warning = (
        "WARNING: Sized to show HARM. Lower is better. The experiment moves people towards the "
        "last category, “4”. A benefit has an odds ratio below 1."
    )
    design = rankss.sample_size(odds_ratio=1.4, outcome=scale, method="refined")
    assert_shows(user, design, warning=warning)
    assert user.text("#status").startswith("Sized to show HARM")
    expect(user.page.locator("#status")).to_be_in_viewport()
    user.enter({"Find": "The detectable effect", "Participants in all": "200"})
    assert "show a benefit" in user.text("#verdict")


def test_interim_looks_have_their_table_and_figure(user):
    user.enter({"The trial may stop early": True, "Analyses": "0.7, 0.4, 1"})
    expect(user.problem("Analyses")).to_contain_text("rising order")
    user.enter({"Analyses": "2", "Between looks": "The same clusters fill up"})
    user.enter({"Stop for futility by": "Conditional power"})
    looks = rankss.Looks(2, futility=rankss.bounds.conditional_power(), accrual="participants")
    assert_shows(user, rankss.sample_size(**hops, looks=looks))
    assert user.text("#lead").startswith("Up to")
    assert "Stopping bounds" in user.pictures()


def test_hops_by_both_methods(user):
    assert user.text("#lead") == "22 clusters, 11 per arm"
    assert "20 clusters, 10 per arm, which is not enough" in user.text("#disowned")
    assert_shows(user, HOPS)
    before = user.pictures()
    assert list(before) == ["Power curve", "The outcome in both arms"]

    user.button("Use the refined method").click()
    assert_shows(user, REFINED)
    assert user.text("#lead") == "22 clusters, 11 per arm"
    expect(user.field("Method")).to_have_value("refined")
    assert user.pictures()["Power curve"] != before["Power curve"]


def test_an_ordinal_non_inferiority_trial(user):
    user.enter({"Individuals": True, "Aim": "Non-inferiority, or a margin", "Ordinal": True})
    expect(user.field("Rank ICC")).to_have_count(0)
    expect(user.field("Effect stated as")).to_have_value("none")
    expect(user.problem("Categories, lowest first")).to_have_text("Fill this in.")
    user.enter(
        {
            "Categories, lowest first": "20%, 50%, 30%",
            "Category labels": "worse, <b>same</b>, better",
            "Odds ratio at the margin": "0.7",
            "One-sided": True,
            "Significance level": "0.025",
        }
    )
    scale = rankss.Ordinal(pi0=[0.2, 0.5, 0.3], levels=["worse", "<b>same</b>", "better"])
    assert_shows(
        user, rankss.sample_size(outcome=scale, margin=0.7, sides=1, alpha=0.025, power=0.85)
    )
    assert "one-sided 2.5% level" in user.text("#rest")
    assert "<b>same</b>" in user.text("#summary")


def test_the_presets(user):
    user.button("BRIDGE").click()
    expect(user.page.locator("#lead")).to_have_text("90 clusters, 45 per arm")
    expect(user.field("Effect stated as")).to_have_value("none")
    user.button("Biomarker").click()
    expect(user.page.locator("#lead")).to_have_text("198 participants, 99 per arm")
    assert_shows(user, rankss.sample_size(odds_ratio=0.5))


def test_an_adjusted_trial(user):
    user.enter(
        {
            "Adjust for baseline covariates": True,
            "Variance explained": "0.25",
            "Participant-level terms": "3",
            "Variance explained between clusters": "0.4",
            "Cluster-level terms": "1",
        }
    )
    covariates = rankss.Covariates(r2=0.25, count=3, cluster_r2=0.4, cluster_count=1)
    assert_shows(user, rankss.sample_size(**hops, covariates=covariates))


def test_a_stepped_wedge(user):
    user.enter(
        {
            "Layout": "Stepped wedge",
            "Sequences": "3",
            "Mean cluster size": "15",
            "Cluster autocorrelation": "0.8",
            "The same people each period?": "New people",
        }
    )
    wedge = rankss.Periods.stepped_wedge(3, cac=0.8)
    assert_shows(user, rankss.sample_size(**hops | {"k": 15}, periods=wedge))
    assert "Layout" in user.pictures()
    expect(user.page.get_by_alt_text("Clusters needed, by rank ICC")).to_be_visible()


def test_several_arms_and_losses_survive_a_reload_and_a_download(user, visit, tmp_path):
    user.enter({"There is more than one experiment arm": True, "Experiment arms": "3"})
    user.enter({"The power is to show": "That at least one works", "Clusters lost": "5%"})
    user.enter({"Some will get the other arm's treatment": True})
    user.enter({"Share of the experiment arm": "10%", "Method": "Refined, for small samples"})
    design = rankss.sample_size(
        **hops,
        arms=rankss.Arms(3, goal="any"),
        cluster_attrition=0.05,
        nonadherence=(0, 0.1),
        method="refined",
    )
    user.page.reload()
    expect(user.page.locator("#lead")).to_contain_text(f"{design.m0} in each of 4 arms")
    assert_shows(user, design)
    assert len(user.pictures()) == 2

    colleague = visit()
    colleague.open(user.download("Stored design", tmp_path))
    expect(colleague.field("Share of the experiment arm")).to_have_value("10%")
    expect(colleague.field("Experiment arms")).to_have_value("3")


def test_a_hierarchy_whose_last_tier_is_better_when_lower(visit):
    user = visit()
    user.enter({"Lower is better": True, "Events such as death outrank this outcome": True})
    expect(user.field("Effect stated as")).to_have_count(0)
    user.enter({"Events, worst first": "<b>death</b> 20% 12%", "Odds ratio, with no event": "1.5"})
    tick = "Reverse the scale, so that a benefit is an odds ratio above 1"
    expect(user.problem(tick)).to_contain_text("Tick this")
    user.enter({tick: True})
    rest = rankss.Continuous().reversed()
    outcome = rankss.Hierarchy({"<b>death</b>": (0.2, 0.12)}, rest=rest, odds_ratio=1.5)
    assert_shows(user, rankss.sample_size(outcome=outcome, method="refined"))
    assert "show a benefit" in user.text("#verdict")
    assert len(user.pictures()) == 2


def test_a_stored_design_on_a_reversed_scale_can_be_changed_and_brought_back(user, tmp_path):
    design = rankss.sample_size(odds_ratio=2, outcome=rankss.Binary(p0=0.3).reversed())
    (path := tmp_path / "deaths.json").write_text(json.dumps(design.to_dict()))
    user.open(path)
    expect(user.field("Control risk")).to_have_value("0.3")
    user.enter({"Higher is better": True})
    user.button("Back to the stored design").click()
    expect(user.page.locator("#provenance")).to_contain_text("stored in deaths.json")
    assert "lowers the risk of the event from 30.0% to 17.6%" in user.text("#verdict")


def test_a_reported_icc_its_uncertainty_and_the_cheapest_trial(user):
    user.enter({"Where is the rank ICC from?": "Another study's report"})
    user.enter({"Clusters in that study": "10", "Their mean size": "45"})
    design = rankss.sample_size(**hops | {"gamma": rankss.reported_icc(0.07, m=10, k=45)})
    assert_shows(user, design)
    assert "“Allow for uncertainty”" in user.text("#notes")
    user.enter({"Allow for uncertainty in the rank ICC": True})
    assert_shows(user, rankss.assure(design))
    user.enter({"Find": "The cheapest trial"})
    user.enter({"Cost of a cluster": "500", "Cost of a participant": "20"})
    assert_shows(user, rankss.cheapest(rankss.assure(design), per_cluster=500, per_participant=20))


def test_the_size_by_simulation_lasts_as_long_as_its_assumptions(user):
    user.enter({"Method": "By simulation", "Simulated trials": "300"})
    expect(user.button("Stored design")).to_be_hidden()
    user.button("Find the size by simulation").click()
    expect(user.page.locator("#rest")).to_contain_text("in simulation")
    assert_shows(user, rankss.calibrate(REFINED, n_sim=300, rng=1))
    expect(user.button("Stored design")).to_be_visible()
    user.enter({"Odds ratio": "2"})
    expect(user.button("Find the size by simulation")).to_be_visible()


def test_help_is_at_hand(user):
    more = user.page.get_by_text("The intraclass correlation of the outcome's ranks")
    expect(more).to_be_hidden()
    user.button("Explain: Rank ICC").click()
    expect(more).to_be_visible()


def test_the_form_and_its_wording_survive_a_reload_and_a_download(user, visit, address, tmp_path):
    user.enter({"Rank ICC": "5%", "Name of the outcome": "adherence"})
    user.page.reload()
    expect(user.page.locator("#protocol")).to_contain_text("adherence")
    assert user.page.url == address
    user.settle()

    colleague = visit()
    assert colleague.text("#lead") == "No answer yet"
    colleague.open(user.download("Stored design", tmp_path))
    expect(colleague.page.locator("#protocol")).to_contain_text("adherence")
    expect(colleague.field("Rank ICC")).to_have_value("5%")
    expect(colleague.field("Higher is better")).to_be_checked()


def test_designs_are_pinned_side_by_side(user):
    user.button("Pin to compare").click()
    user.enter({"Method": "Refined, for small samples"})
    user.button("Pin to compare").click()
    user.page.reload()
    answers = user.page.locator("#pins tbody tr.differs").first.locator("td")
    expect(answers).to_contain_text(["By the refined method", f"{REFINED.power:.1%} power"])

    expect(user.page.locator("#lead")).to_have_text("22 clusters, 11 per arm")
    user.button("Edit Design 1").click()
    expect(user.field("Method")).to_have_value("whitehead")
    assert_shows(user, HOPS)
    for _ in range(3):
        user.button("Pin to compare").click()
    expect(user.page.get_by_role("alert")).to_contain_text("Up to 4 designs")
    user.button("Unpin Design 2").click()
    expect(user.page.locator("#pins thead th")).to_have_count(3)


def test_bad_input_and_recovery(user):
    user.pictures()
    typing = """field => {
        field.value = "7";
        field.dispatchEvent(new Event("input", { bubbles: true }));
        return document.querySelector("#answer").ariaBusy;
    }"""
    assert user.field("Rank ICC").evaluate(typing) == "true"  # before the server has heard
    expect(user.problem("Rank ICC")).to_contain_text("For 7%, write 0.07")
    expect(user.field("Rank ICC")).to_have_attribute("aria-invalid", "true")
    assert user.text("#lead") == "No answer yet"
    expect(user.page.locator("#answer").locator("img, table:visible, pre")).to_have_count(0)
    expect(user.button("Stored design")).to_be_hidden()

    user.enter({"Rank ICC": "7%", "Find": "The cluster size", "Clusters in all": "6"})
    expect(user.problem("Rank ICC")).to_be_hidden()
    expect(user.problem("Clusters in all")).to_contain_text("too few clusters")

    user.enter({"Clusters in all": "24"})
    assert "21 per cluster" in user.text("#disowned")
    assert_shows(user, rankss.cluster_size(odds_ratio=2.05, gamma=0.07, m=24, power=0.85))
    assert len(user.pictures()) == 2


def trials_so_far(user, beyond=0):
    """Wait until the running check has passed so many."""
    count = """beyond => {
        const found = document.querySelector("#so-far")?.textContent.match(/([\\d,]+) trials/);
        const trials = found && Number(found[1].replaceAll(",", ""));
        return trials > beyond && trials;
    }"""
    return user.page.wait_for_function(count, arg=beyond).json_value()


def test_each_answer_is_checked_unasked_and_the_check_lasts_as_long_as_its_design(user):
    user.enter({"Simulated trials": "2000", "Random seed": "3"})
    verdict = user.page.locator("#simulation summary")
    expected = rankss.simulate(HOPS, n_sim=2000, rng=3)
    expect(verdict).to_contain_text(f"2,000 trials gave {expected.power:.1%} power")
    assert verdict.inner_text().startswith("Simulation shows too high")  # 20 clusters are too few
    verdict.click()
    shown = user.page.locator("#simulation .rankss")
    assert shown.text_content().split() == words(user, expected._summary().said(Labels()).html())
    python = f"{user.text('#python')}\n{user.text('#simulation-python')}"
    assert run_python(python)[1][-1] == expected

    user.enter({"Name of the outcome": "adherence"})
    assert "adherence" in user.text("#protocol")
    assert shown.is_visible()
    user.enter({"Method": "Refined, for small samples"})
    assert "too high" not in user.text("#simulation")
    expect(verdict).to_contain_text("Simulation agrees")
    user.enter({"Odds ratio": ""})
    assert user.text("#simulation") == ""


def test_the_estimate_sharpens_and_a_new_answer_ends_the_stale_check(user):
    user.enter(LONG)
    trials_so_far(user, beyond=trials_so_far(user))
    user.enter({"Odds ratio": "4", "Simulated trials": "300"})
    expected = rankss.simulate(rankss.sample_size(**hops | {"odds_ratio": 4}), n_sim=300, rng=1)
    expect(user.page.locator("#simulation")).to_contain_text(f"gave {expected.power:.1%} power")
    user.page.wait_for_timeout(600)  # a check that still ran would have written over it by now
    assert "300 trials gave" in user.text("#simulation")


def test_long_simulations_hold_up_no_other_visitors_answer_or_check(visit):
    busy, other = [visit().on_example() for _ in range(3)], visit()
    for user in busy:
        user.enter(LONG)
        user.button("HTML report").click()
    other.enter({"Higher is better": True, "Odds ratio": "3", "Simulated trials": "500"})
    expect(other.page.locator("#simulation")).to_contain_text("500 trials gave")
    for user in busy:
        trials_so_far(user)
        expect(user.button("Cancel")).to_be_visible()


def test_a_report_can_be_cancelled(user):
    user.enter(LONG)
    user.button("HTML report").click()
    user.page.wait_for_function("document.querySelector('progress').value > 0")
    user.button("Cancel").click()
    expect(user.page.locator("#stage")).to_have_text("Cancelled.")
    expect(user.button("HTML report")).to_be_focused()


def test_new_wording_stops_a_report(user):
    user.enter(LONG)
    user.button("HTML report").click()
    expect(user.button("Cancel")).to_be_visible()
    user.enter({"Name of the outcome": "adherence"})
    expect(user.page.locator("#stage")).to_have_text("Stopped, because the form changed.")


def test_a_design_too_large_to_simulate_says_so_and_keeps_its_answer(user):
    user.enter({"Odds ratio": "1.01"})
    expect(user.page.locator("#simulation .help")).to_contain_text("too large to simulate")
    assert_shows(user, rankss.sample_size(**hops | {"odds_ratio": 1.01}))


def test_downloads_and_reopening(visit, tmp_path, monkeypatch):
    user = visit().on_example()
    user.enter({"Method": "Refined, for small samples", "Simulated trials": "200"})
    assert user.download("R script", tmp_path).read_text("utf-8") == REFINED.to_r()
    path = user.download("Stored design", tmp_path)
    assert json.loads(path.read_bytes()) == REFINED.to_dict() | {"form": ANY}
    user.enter({"Name of the outcome": "adherence to treatment"})
    report = user.download("HTML report", tmp_path).read_text("utf-8")
    assert "adherence to treatment" in report
    assert f"{REFINED.power:.1%}" in report

    colleague = visit()
    colleague.open(path)
    expect(colleague.page.locator("#provenance")).to_contain_text("stored in design.json")
    expect(colleague.field("Method")).to_have_value("refined")
    monkeypatch.chdir(tmp_path)
    assert_shows(colleague, REFINED)


def test_a_design_that_the_form_cannot_state(user, tmp_path, monkeypatch):
    design = rankss.assure(HOPS, gamma=stats.beta(2, 30))
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "cheap.json").write_text(json.dumps(design.to_dict()), "utf-16")
    provenance = user.page.locator("#provenance")
    user.open(path)
    expect(provenance).to_contain_text("its own allowance")
    assert_shows(user, design)

    user.enter({"Target power": "0.9", "Higher is better": True})
    user.page.reload()
    expect(user.field("Target power")).to_have_value("0.9")
    expect(provenance).to_contain_text("You have changed cheap.json")
    expect(provenance).to_contain_text("its own allowance")
    user.button("Back to the stored design").click()
    expect(provenance).to_contain_text("stored in cheap.json")
    assert_shows(user, design)


@pytest.mark.parametrize(
    ("content", "reason"),
    [(pickle.dumps(HOPS), "is never opened"), (b" " * 3_000_000, "limit of 1 MB")],
    ids=["pickle", "large"],
)
def test_other_files_change_nothing(user, tmp_path, content, reason):
    (path := tmp_path / "design.json").write_bytes(content)
    user.open(path)
    expect(user.page.get_by_role("alert")).to_contain_text(reason)
    assert_shows(user, HOPS)


def test_the_server_takes_no_posts_and_forbids_other_sources(user, address):
    assert user.page.request.post(address, data="x").status == 405
    policy = user.page.request.get(address).headers["content-security-policy"]
    assert policy.startswith("default-src 'self'")


def test_by_keyboard_alone(user):
    keyboard = user.page.keyboard

    def tab_to(target):
        for _ in range(70):
            keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reached {target}.")

    tab_to(user.field("Clusters"))
    keyboard.press("ArrowLeft")
    expect(user.field("Rank ICC")).to_have_count(0)
    tab_to(user.field("Odds ratio"))
    keyboard.type("3\n")
    tab_to(user.field("Method"))
    keyboard.press("ArrowUp")
    assert_shows(user, rankss.sample_size(odds_ratio=3, power=0.85, method="refined"))

    tab_to(user.button("Stored design"))
    with user.page.expect_download():
        keyboard.press("Space")
    tab_to(user.page.locator("#simulation summary"))
    keyboard.press("Enter")
    expect(user.page.locator("#simulation-python")).to_be_visible()
    tab_to(user.button("Open a stored design…"))
    with user.page.expect_file_chooser():
        keyboard.press("Enter")


def test_on_a_phone_nothing_overflows_and_the_answer_stays_in_view(visit):
    user = visit(driver.PHONE)
    user.button("BRIDGE").click()
    status = user.page.locator("#status")
    expect(status).to_contain_text("90 clusters, 45 per arm")
    user.pictures()
    expect(status).to_be_in_viewport()
    assert user.page.evaluate("document.documentElement.scrollWidth") == driver.PHONE["width"]
    status.click()
    expect(user.page.locator("#lead")).to_be_in_viewport()


def test_shinys_own_command_hosts_it_and_the_page_says_when_that_ends(browser):
    with driver.server(("-m", "shiny", "run", "rankss.app:app", "--no-dev-mode")) as address:
        user = driver.User(browser, address).on_example()
        assert_shows(user, HOPS)
    expect(user.page.get_by_role("alert")).to_contain_text("Reload the page")
    user.page.context.close()
