import numpy as np
import pytest

import seriatim
from seriatim.document.assets import Macrs
from seriatim.document.availability import count_options
from seriatim.model.depreciation import written_off
from tests.model.simulation import Ledger
from tests.problems import cash_flow_problem, small_problem, solved

DRAWS = 100_000


def options_of(document):
    graph = seriatim.parse(document).graph
    return {
        (graph.asset_names[graph.asset[o]], int(graph.start[o]), graph.life(o)): (graph.mean[o], graph.std[o])
        for o in range(len(graph))
    }


@pytest.mark.parametrize("seed", range(40))
def test_every_options_mean_is_what_an_accountant_books(seed):
    document = cash_flow_problem(seed)
    options, ledger = options_of(document), Ledger(document)
    assert len(options) == 3 + 39
    for option, (mean, _) in options.items():
        assert mean == pytest.approx(ledger.npv(*option)[0], rel=1e-10)


@pytest.mark.parametrize("seed", range(12))
def test_monte_carlo_agrees_with_a_plans_mean_and_deviation(seed):
    rho, generator = -0.4 + seed / 15, np.random.default_rng(seed)
    document = cash_flow_problem(seed) | {"correlation": rho}
    ledger = Ledger(document, DRAWS, generator)
    for plan in solved(document, ["exact"]).plans.values():
        drawn = np.array([ledger.npv(step.asset, step.start, step.life) for step in plan.steps])
        assert drawn.std(axis=1) == pytest.approx([step.std for step in plan.steps], rel=0.01, abs=1e-6)
        # Each asset keeps its own draws, but in an order that makes its luck follow its neighbour's.
        steps = len(drawn)
        linked = np.eye(steps) + rho * (np.eye(steps, k=1) + np.eye(steps, k=-1))
        luck = generator.multivariate_normal(np.zeros(steps), linked, DRAWS).T
        total = np.take_along_axis(np.sort(drawn), luck.argsort().argsort(), axis=1).sum(axis=0)
        assert total.mean() == pytest.approx(plan.mean, abs=4 * drawn.std(axis=1).sum() / DRAWS**0.5 + 1e-6)
        assert total.std() == pytest.approx(plan.std, rel=0.015)


@pytest.mark.parametrize("years", [3, 5, 7, 10, 15, 20])
def test_macrs_tables_follow_from_declining_balance_with_a_switch_to_straight_line(years):
    rate, book, expected = (2 if years <= 10 else 1.5) / years, 1.0, []
    for year in range(years + 1):
        expected.append(rate / 2 if year == 0 else book * min(1, max(rate, 1 / (years + 0.5 - year))))
        book -= expected[-1]
    total = written_off(Macrs(method="macrs", years=years), np.arange(years + 2.0))
    assert np.diff(total) == pytest.approx(expected, abs=1e-4)
    assert total[-1] == pytest.approx(1, abs=1e-12)


def test_straight_line_stops_at_the_residual_and_the_price_deviation_is_net_of_tax():
    flows = {
        "price": {"amounts": 1_000, "uncertainty": 0.1},
        "depreciation": {"method": "straight_line", "years": 2, "residual": 200},
    }
    document = {"horizon": 3, "discount_rate": 0.1, "tax_rate": 0.5}
    options = options_of(document | {"assets": [{"name": "a", "max_life": 3, "cash_flows": flows}]})
    net_price = 1_000 - 200 / 1.1 - 200 / 1.1**2 - 100 / 1.1**3
    assert options["a", 0, 3] == pytest.approx((-net_price, 0.1 * net_price))


def test_a_null_resale_forbids_that_life_and_a_price_list_ends_the_offer():
    flows = {"price": [10, 20], "resale": [None, 5, 4]}
    options = options_of({"horizon": 9, "assets": [{"name": "a", "cash_flows": flows}]})
    assert {key[1:]: mean for key, (mean, _) in options.items()} == {(0, 2): -5, (0, 3): -6, (1, 2): -15, (1, 3): -16}


def test_the_existing_assets_sale_reaches_assets_given_by_npv():
    assets = [
        {"name": "old", "existing": {"market_value": 100, "overhaul": 10}, "npv_at_install": [{"life": 1, "mean": 0}]},
        {"name": "new", "npv": [{"start": start, "life": 1, "mean": 0} for start in (0, 1)]},
    ]
    means = {key: mean for key, (mean, _) in options_of({"horizon": 2, "tax_rate": 0.2, "assets": assets}).items()}
    assert means == pytest.approx({("old", 0, 1): -8, ("new", 0, 1): 80, ("new", 1, 1): 0})


def test_annual_equivalent_is_yearly_whatever_the_period():
    asset = {"name": "a", "max_life": 24, "cash_flows": {"costs": {"rent": 100}}}
    result = solved({"horizon": 24, "periods_per_year": 12, "discount_rate": 0.1, "assets": [asset]})
    assert result.plan.annual_equivalent == pytest.approx(-1_200)


def test_options_are_counted_without_being_built():
    for document in [*map(cash_flow_problem, range(10)), *(small_problem(seed, "linear") for seed in range(100))]:
        problem = seriatim.parse(document)
        assert count_options(problem.document) == len(problem.graph)


def test_parts_that_have_no_effect_are_named_in_warnings():
    assets = [
        {"name": "a", "max_life": 1, "cash_flows": {"price": {"amounts": 1, "persistence": 0.5}}},
        {"name": "late", "available_from": 5, "npv_at_install": [{"life": 1, "mean": 0}]},
    ]
    warnings = solved({"horizon": 2, "assets": assets, "correlation": [{"at": 2, "rho": 1}]}).warnings
    places = ["/assets/0/cash_flows/price/persistence", "/assets/1", "/correlation/0/at"]
    assert [warning.partition(":")[0] for warning in warnings] == places


def test_a_resale_that_overtakes_the_price_is_named_in_warnings():
    flows = {"price": {"amounts": 100, "vintage": -0.1}, "resale": [80, 60]}
    [warning] = solved({"horizon": 6, "assets": [{"name": "a", "cash_flows": flows}]}).warnings
    assert "bought at period 3 resells at period 4 for more than its price" in warning
