"""From a pilot's spreadsheet to a report for Word, in a real browser."""

import docx
from playwright.sync_api import expect

import rankss

from .. import pilots


def test_from_a_semicolon_separated_pilot_to_a_word_report(visit, tmp_path):
    (path := tmp_path / "pilot.csv").write_bytes(pilots.saved(pilots.frame()))
    data = pilots.read(covariates="Age")
    taken = {name: getattr(data, name) for name in ("outcome", "gamma", "sizes", "covariates")}
    design = rankss.assure(rankss.sample_size(odds_ratio=0.5, **taken, method="refined"))
    lead = f"{design.m} clusters, {design.m0} per arm"

    user = visit()
    user.enter({"Clusters": True})
    user.open(path, "Choose a pilot file…")
    user.enter({"Outcome's column": "Stay", "Arm's column": "Group", "Cluster's column": "Clinic"})
    user.enter({"Control arm's label": "usual care", "Age": True})
    expect(user.page.locator("#pilot-view")).to_contain_text("semicolon")
    user.enter({"Lower is better": True, "Odds ratio": "0.5"})
    user.enter({"Allow for uncertainty in the rank ICC": True, "Simulated trials": "100"})
    user.enter({"Name of a participant": "calf, calves", "Names of the covariates": "age"})
    assert user.text("#lead") == lead
    names = {"participant_name": ("calf", "calves"), "covariate_names": "age"}
    user.button("Add the technical annex").click()
    user.settle()
    assert user.text("#protocol").split() == design.protocol(annex=True, **names).split()

    report = docx.Document(user.download("Word report", tmp_path))
    text = " ".join(paragraph.text for paragraph in report.paragraphs)
    assert design.protocol(**names).split("\n\n")[0] in text.replace("\N{NO-BREAK SPACE}", " ")
    assert any(paragraph.style.name.startswith("Heading") for paragraph in report.paragraphs)
    assert report.tables
    assert report.inline_shapes

    user.button("Pin to compare").click()
    kept = user.page.evaluate("JSON.stringify([sessionStorage, localStorage])")
    assert "Stay" in kept
    for place in (kept, report.element.xml, user.page.content(), *user.requests):
        assert "Secret" not in place
        assert "Hidden" not in place

    user.page.reload()
    expect(user.page.locator("#reason")).to_contain_text("Choose it again")
    user.open(path, "Choose a pilot file…")
    expect(user.page.locator("#lead")).to_have_text(lead)
    user.button("Remove").click()
    expect(user.field("Rank ICC")).to_be_visible()
    expect(user.page.locator("#pilot-view")).to_be_hidden()

    path.write_bytes(bytes(10**7 + 1))
    user.open(path, "Choose a pilot file…")
    expect(user.page.locator("#pilot-refusal")).to_contain_text("limit of 10,000,000 bytes")
