"""Warnings about parts of a valid document that have no effect, or probably not the one intended."""

from collections.abc import Iterator

import numpy as np

from seriatim.document.assets import Asset
from seriatim.document.availability import named_streams
from seriatim.document.problem import ProblemDocument
from seriatim.document.rule_groups import rules_of
from seriatim.model.cash_flows import CashFlowModel
from seriatim.model.options import AssetOptions
from seriatim.model.timeline import Timeline

_MOST_RULES_NAMED = 10


def cautions(document: ProblemDocument, options: list[AssetOptions]) -> Iterator[str]:
    for index, (asset, offered) in enumerate(zip(document.assets, options, strict=True)):
        place = f"/assets/{index}"
        if not len(offered.start):
            yield f"{place}: {asset.name!r} has no start and life that fit the horizon, so no plan can use it"
        if flows := asset.cash_flows:
            for path, stream in named_streams(flows):
                if len(path) == 1 and stream.persistence != 1:
                    yield f"{place}/cash_flows/{path[0]}/persistence: has no effect on an amount that falls only once"
            if asset.existing and flows.depreciation and document.tax_rate and not asset.existing.original_price:
                yield f"{place}/existing/original_price: is 0, so {asset.name!r} has nothing to depreciate"
            if flows.price and (trade := _profitable_trade(document, asset, offered)):
                yield (
                    f"{place}/cash_flows/resale: {asset.name!r} bought at period {trade[0]} resells at period "
                    f"{trade[1]} for more than its price with interest; check both, and their growth and vintage"
                )

    rules = enumerate(rules_of(document))
    idle = [(index, rule.at) for index, rule in rules if rule.at is not None and not 0 < rule.at < document.horizon]
    for index, period in idle[:_MOST_RULES_NAMED]:
        yield f"/correlation/{index}/at: no handover falls at period {period}, so this rule has no effect"


def _profitable_trade(document: ProblemDocument, asset: Asset, offered: AssetOptions) -> tuple[int, int] | None:
    """The first start and end at which buying only to sell would pay. A plan will exploit that slip."""
    if not len(offered.start):
        return None
    starts, lives = np.arange(offered.start[0], offered.start[-1] + 1), offered.life[: len(offered.first_values)]
    model = CashFlowModel(document, asset, starts, int(lives[-1]))
    present_resale = model.resale.by_service[lives - 1] * Timeline.of(document).discount(lives)
    life = int(lives[present_resale.argmax()])
    pays = model.resale.by_start * present_resale.max() > model.price * (1 + 1e-9)
    pays &= starts + life <= document.horizon
    return (int(starts[pays][0]), int(starts[pays][0]) + life) if pays.any() else None
