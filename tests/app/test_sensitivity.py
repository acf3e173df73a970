"""Each point on a curve is the answer that the public questions give."""

import pytest

import rankss
from rankss._app import figures
from rankss._app.answer import answer
from rankss._app.problems import FieldError
from rankss._app.sensitivity import Ranges, charts

from .cases import CASES, HOPS, hops


def test_over_the_rank_iccs_and_autocorrelations_that_are_asked_for():
    values = CASES["baseline"][0] | {"gamma_range": "1%, 9%", "cac_values": "0.9 0.5"}
    found = answer(values | {"method": "refined"})
    power, size, by_iac = charts(found.design, found.ranges)

    def asked(gamma=0.07, cac=0.8, iac=0.5):
        periods = rankss.Periods.baseline(cac=cac, iac=iac)
        return hops | {"gamma": gamma, "periods": periods, "method": "refined"}

    m = found.design.m
    assert (power.table["gamma"].min(), power.table["gamma"].max()) == (0.01, 0.09)
    assert set(power.table.iloc[:, 2]) == {0.5, 0.9}
    for gamma, y, cac in power.table.to_numpy()[::3]:
        assert y == pytest.approx(rankss.power(**asked(gamma, cac), m=m).power)
    for gamma, y, cac in size.table.to_numpy()[::3]:
        assert y == rankss.sample_size(**asked(gamma, cac)).m
    for iac, y in by_iac.table.to_numpy()[::3]:
        assert y == pytest.approx(rankss.power(**asked(iac=iac), m=m).power)
    assert (power.own, size.own) == ((0.07, found.design.power), (0.07, m))


@pytest.mark.parametrize(
    ("case", "count"),
    [("delta", 0), ("everything parallel", 2), ("assured", 1), ("crossover of people", 1)],
)
def test_only_what_the_design_assumes_is_varied(case, count):
    assert len(figures.curves(CASES[case][1](), Ranges())) == count


@pytest.mark.parametrize("text", ["0.1", "0.2, 0.1", "1, 10"])
def test_a_range_is_refused_beside_its_field(text):
    with pytest.raises(FieldError, match="two rank ICCs") as refusal:
        answer(HOPS | {"gamma_range": text})
    assert refusal.value.field == "gamma_range"
