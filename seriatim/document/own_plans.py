"""Checks that the user's own plans cover the horizon with options that are on offer."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from seriatim.document.assets import Asset
from seriatim.document.availability import lives_by_start
from seriatim.document.consistency import as_list, as_object, as_whole, asset_names
from seriatim.document.messages import pointer_to, quote, suggestion
from seriatim.errors import Fault


def own_plan_faults(document: dict[str, Any], sound_assets: list[Asset]) -> Iterator[Fault]:
    """What is on offer is checked only for `sound_assets`: those without faults of their own."""
    horizon, names = as_whole(document.get("horizon")), asset_names(document)
    offers = {asset.name: lives_by_start(asset, horizon) for asset in sound_assets} if horizon else {}
    for plan, steps in as_object(document.get("plans")).items():
        for index, step in enumerate(as_list(steps)):
            name = as_object(step).get("asset")
            if names and isinstance(name, str) and name not in names:
                detail = f"{quote(name)} is not an asset; {suggestion(name, names)}"
                yield Fault(pointer_to("plans", plan, index, "asset"), detail)
        if horizon and as_list(steps):
            yield from _timing_faults(plan, [as_object(step) for step in steps], horizon, offers)


def _timing_faults(
    plan: str, steps: list[dict[str, Any]], horizon: int, offers: Mapping[str, Callable[[int], list[int]]]
) -> Iterator[Fault]:
    start = 0
    for index, step in enumerate(steps):
        name, life = step.get("asset"), as_whole(step.get("life"))
        if not life:
            return
        if as_whole(step.get("start")) not in (None, start):
            detail = f"is {step['start']} but the steps before it end at {start}; correct it or leave it out"
            yield Fault(pointer_to("plans", plan, index, "start"), detail)
        if isinstance(name, str) and name in offers and start + life <= horizon:
            lives = offers[name](start)
            if not lives:
                detail = f"{quote(name)} is not on offer at period {start}; choose another asset or move this step"
                yield Fault(pointer_to("plans", plan, index, "asset"), detail)
            elif life not in lives:
                nearest = min(lives, key=lambda offered: abs(offered - life))
                detail = f"is {life}, which {quote(name)} is not offered for at period {start}; nearest is {nearest}"
                yield Fault(pointer_to("plans", plan, index, "life"), detail)
        start += life
    if start != horizon:
        detail = f"covers {start} periods but the horizon is {horizon}; make the lives add up to {horizon}"
        yield Fault(pointer_to("plans", plan), detail)
