"""Warnings about parts of a valid document that have no effect, or probably not the one intended."""

from collections.abc import Iterator

from seriatim.document.availability import named_streams
from seriatim.document.problem import ProblemDocument
from seriatim.document.rule_groups import rules_of
from seriatim.model.options import AssetOptions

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

    rules = enumerate(rules_of(document))
    idle = [(index, rule.at) for index, rule in rules if rule.at is not None and not 0 < rule.at < document.horizon]
    for index, period in idle[:_MOST_RULES_NAMED]:
        yield f"/correlation/{index}/at: no handover falls at period {period}, so this rule has no effect"
