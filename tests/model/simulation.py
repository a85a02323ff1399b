"""A plan's cash flows, drawn at random and booked one by one as an accountant would."""

import numpy as np

MACRS = {3: [0.3333, 0.4445, 0.1481, 0.0741], 5: [0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576]}


def yearly_depreciation(method, price, year):
    """In the asset's year `year`, from 0."""
    if method is None:
        return 0 * price
    if method["method"] == "straight_line":
        return (price - method.get("residual", 0)) / method["years"] * (year < method["years"])
    if method["method"] == "declining_balance":
        return price * method["rate"] * (1 - method["rate"]) ** year
    fractions = MACRS[method["years"]] if method["method"] == "macrs" else method["fractions"]
    return price * (fractions[year] if year < len(fractions) else 0)


class Ledger:
    """With `generator` None, every amount is its mean."""

    def __init__(self, document, draws=1, generator=None):
        self.document, self.draws, self.generator = document, draws, generator
        self.year, self.tax = document.get("periods_per_year", 1), document.get("tax_rate", 0)
        self.assets = {asset["name"]: asset for asset in document["assets"]}

    def shocks(self):
        return self.generator.standard_normal(self.draws) if self.generator else np.zeros(self.draws)

    def present(self, amount, time):
        return amount * (1 + self.document.get("discount_rate", 0)) ** (-time / self.year)

    def amount(self, stream, entry, start, time, shock):
        stream = stream if isinstance(stream, dict) else {"amounts": stream}
        typed = stream["amounts"][entry] if isinstance(stream["amounts"], list) else stream["amounts"]
        typed *= (1 + stream.get("growth", 0)) ** (time / self.year)
        typed *= (1 + stream.get("vintage", 0)) ** (start / self.year)
        return typed * (1 + stream.get("uncertainty", 0) * shock)

    def book_value(self, asset, price, age):
        method = asset["cash_flows"].get("depreciation")
        return price - sum(yearly_depreciation(method, price, k // self.year) / self.year for k in range(age))

    def proceeds_now(self):
        for asset in self.assets.values():
            if existing := asset.get("existing"):
                book = self.book_value(asset, existing.get("original_price", 0), existing.get("age", 0))
                return existing["market_value"] - self.tax * (existing["market_value"] - book)
        return 0

    def npv(self, name, start, life):
        asset, end = self.assets[name], start + life
        flows, existing = asset["cash_flows"], asset.get("existing")
        as_cash = self.document.get("existing_value", "cash") == "cash"
        if existing:
            price, age = existing.get("original_price", 0), existing.get("age", 0)
            total = -existing.get("overhaul", 0) * (1 - self.tax) - (0 if as_cash else self.proceeds_now())
        else:
            price, age = self.amount(flows.get("price", 0), start, start, start, self.shocks()), 0
            total = self.present(-price, start) + (self.proceeds_now() if as_cash and start == 0 else 0)

        lead = {"start": 1, "middle": 0.5, "end": 0}[self.document.get("cost_timing", "end")]
        for sign, kind in ((-1, "costs"), (1, "revenues")):
            for stream in flows.get(kind, {}).values():
                carry = (stream.get("persistence", 1) if isinstance(stream, dict) else 1) ** (1 / self.year)
                shock = self.shocks()
                for k in range(life):
                    time = start + k + 1 - lead
                    total = total + self.present(
                        sign * (1 - self.tax) * self.amount(stream, k, start, time, shock), time
                    )
                    shock = carry * shock + (1 - carry**2) ** 0.5 * self.shocks()
        for k in range(life):
            written_off = self.book_value(asset, price, age + k) - self.book_value(asset, price, age + k + 1)
            total = total + self.present(self.tax * written_off, start + k + 1)
        if end < self.document["horizon"] or self.document.get("sell_at_horizon", True):
            resale = self.amount(flows.get("resale", 0), life - 1, start, end, self.shocks())
            total = total + self.present(resale - self.tax * (resale - self.book_value(asset, price, age + life)), end)
        return total
