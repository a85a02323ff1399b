"""The words that planners put at the head of a column, in lower case, singular and without punctuation."""


def _phrases(text: str) -> tuple[str, ...]:
    return tuple(phrase.strip() for phrase in text.split(","))


# Where a table has two headings for the asset, the earlier one here is used.
ROLES = {
    "asset": _phrases(
        "asset, asset name, alternative, option, candidate, asset type, name, equipment, machine, vehicle, model,"
        "equipment name, machine name, vehicle name, equipment type, machine type, vehicle type, asset id, type"
    ),
    "year": _phrases(
        "year, yr, year of service, service year, year in service, year of use, year of ownership, year of operation,"
        "operating year, year owned, year kept, year no, year number, end of year, eoy, period, period of service,"
        "month, month of service, quarter, quarter of service"
    ),
    "age": _phrases("age, asset age, machine age, vehicle age, equipment age"),
    "item": _phrases("item, line, line item, category, measure, figure, stream, cash flow, description, metric"),
    "price": _phrases(
        "price, purchase price, purchase cost, purchase, first cost, initial cost, capital cost, acquisition cost,"
        "acquisition price, acquisition, investment, initial investment, capital investment, investment cost, capex,"
        "list price, new price, price new, cost new, buy price, buying price, upfront cost, up front cost,"
        "replacement cost, installed cost, initial price, initial outlay, capital expenditure, cost price,"
        "asset cost, asset price, vehicle price, machine price, equipment price, unit price"
    ),
    "resale": _phrases(
        "resale, resale value, resale price, re sale, salvage, salvage value, salvage price, trade in, tradein,"
        "trade in value, tradein value, trade in price, trade in allowance, market value, mv, residual value, residual,"
        "scrap value, scrap, disposal value, sale price, sale value, selling price, second hand value, terminal value"
    ),
    "start": _phrases(
        "start, start year, start period, start time, install, installed, install year, install period,"
        "installation year, purchase year, year bought, year installed"
    ),
    "life": _phrases("life, service life, useful life, lifetime, life span, lifespan, duration, keep for"),
    "mean": _phrases(
        "mean, npv, mean npv, npv mean, expected npv, expected value, expected, net present value, present value,"
        "present worth"
    ),
    "std": _phrases(
        "std, sd, stdev, stddev, std dev, st dev, std deviation, standard deviation, deviation, sigma, npv std, npv sd"
    ),
    "variance": _phrases("variance, npv variance"),
    "plan": _phrases("plan, plan name, policy"),
    "from": _phrases("from, from asset"),
    "to": _phrases("to, to asset"),
    "from_life": _phrases("from life"),
    "to_life": _phrases("to life"),
    "at": _phrases("at, handover, handover period"),
}

DETAILS = {
    "existing": _phrases("existing, existing asset, is existing, in service, in service now, defender, owned"),
    "market_value": _phrases("value now, market value now, current value, current market value, value today"),
    "age": _phrases("age now, current age, age today"),
    "original_price": _phrases("original price, original cost, original purchase price, cost basis"),
    "overhaul": _phrases("overhaul now, overhaul if kept"),
    "available_from": _phrases("available from, first start, earliest start"),
    "available_until": _phrases("available until, available to, last start, latest start"),
    "min_life": _phrases("min life, minimum life, shortest life"),
    "max_life": _phrases("max life, maximum life, longest life"),
    "depreciation": _phrases("depreciation, depreciation method, tax depreciation"),
    "depreciation_years": _phrases("depreciation year, depreciation life, recovery period, tax life"),
    "depreciation_rate": _phrases("depreciation rate"),
    "depreciation_residual": _phrases("depreciation residual, residual book value"),
}

# Beside yearly figures these are yearly figures too; said once of an asset, they are details.
DETAIL_WHEN_SAID_ONCE = {"market value": "market_value", "overhaul": "overhaul", "residual": "depreciation_residual"}

SETTINGS = {
    "name": _phrases("problem, problem name, title"),
    "horizon": _phrases("horizon, planning horizon, time horizon, study period, planning period, analysis period"),
    "periods_per_year": _phrases("period per year"),
    "discount_rate": _phrases("discount rate, interest rate, marr, cost of capital, wacc, hurdle rate"),
    "tax_rate": _phrases("tax rate, income tax rate, corporate tax rate"),
    "cost_timing": _phrases("cost timing"),
    "sell_at_horizon": _phrases("sell at horizon"),
    "existing_value": _phrases("existing value"),
    "correlation": _phrases("correlation, rho"),
    "utility": _phrases("utility, utility type, utility function"),
    "risk_tolerance": _phrases("risk tolerance"),
    "even_chance_stake": _phrases("even chance stake"),
    "risk_aversion": _phrases("risk aversion"),
    "wealth": _phrases("wealth"),
    "exponent": _phrases("exponent"),
    "truncation": _phrases("truncation"),
    "methods": (),
    "time_limit": _phrases("time limit"),
    "seed": _phrases("seed"),
    "max_set_size": _phrases("max set size"),
    "sensitivity": _phrases("sensitivity"),
}

# Names of settings that could as well name an asset or a cost.
COMMON_WORDS = _phrases("utility, seed, title, problem")

MODIFIERS = {
    "uncertainty": "uncertainty",
    "growth": "growth",
    "growth rate": "growth",
    "inflation": "growth",
    "escalation": "growth",
    "vintage": "vintage",
    "persistence": "persistence",
}

MARKS_WITHIN_A_HEADING = {
    "price": _phrases("purchase price, purchase cost, first cost, initial cost, acquisition cost"),
    "resale": _phrases("resale, salvage, trade in, market value"),
}
COST_MARKS = frozenset(_phrases("cost, expense, expenditure, opex"))
RUNNING_WORDS = frozenset(_phrases("o&m, om, operating, operation, operational, running"))
COST_WORDS = RUNNING_WORDS | frozenset(
    _phrases(
        "maintenance, maint, upkeep, repair, servicing, overhaul, fuel, energy, electricity, charging, insurance,"
        "labour, labor, wage, tyre, tire, part, spare, downtime, lease, rent, rental, fee, payment, licence, license,"
        "registration, toll, consumable, overhead, service, contract, bill, charge"
    )
)
REVENUE_MARKS = frozenset(_phrases("revenue, income, earning, saving, benefit, receipt, turnover"))
REVENUE_WORDS = frozenset(_phrases("sale, output"))
JOINING_WORDS = frozenset(_phrases("and, &, total, other, fixed, variable"))

# With one of these a heading is a result, a rate or a label, and must not be added to the yearly costs.
NOT_AN_AMOUNT = frozenset(
    _phrases(
        "cumulative, cum, accumulated, average, avg, equivalent, present, discounted, pv, npv, pw, per, rate, centre,"
        "center, code, type, category, index, factor, ratio, share, marginal, capital, recovery, unit, net, disposal,"
        "depreciation, ownership, lifecycle, life, opportunity, basis, note, comment, std, sd, deviation, variance,"
        "purchase, initial, acquisition, replacement, timing, budget, date, min, max, low, high, loss, gain,"
        "change, decline, percent, pct"
    )
)

FILLER = frozenset(_phrases("annual, yearly, estimated, est, expected, projected, forecast, the, amount"))
