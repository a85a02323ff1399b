"""Which starts and lives each asset is offered for, worked out without building its options."""

from bisect import bisect
from collections.abc import Callable, Iterator

from seriatim.document.assets import Asset, CashFlows, NpvRow, Stream, as_stream
from seriatim.document.problem import ProblemDocument


def named_streams(flows: CashFlows) -> Iterator[tuple[tuple[str, ...], Stream]]:
    """Each stream, with its path inside `cash_flows`."""
    if flows.price is not None:
        yield ("price",), as_stream(flows.price)
    for kind, streams in (("costs", flows.costs), ("revenues", flows.revenues)):
        for name, written in streams.items():
            yield (kind, name), as_stream(written)
    if flows.resale is not None:
        yield ("resale",), as_stream(flows.resale)


def allowed_starts(asset: Asset, horizon: int) -> range:
    last = 0 if asset.existing else horizon - 1
    if asset.available_until is not None:
        last = min(last, asset.available_until)
    if asset.cash_flows and asset.cash_flows.price is not None:
        prices = as_stream(asset.cash_flows.price).amounts
        if isinstance(prices, list):
            last = min(last, len(prices) - 1)
    return range(asset.available_from, last + 1)


def _life_limits(asset: Asset, horizon: int) -> range:
    return range(asset.min_life, min(asset.max_life or horizon, horizon - asset.available_from) + 1)


def allowed_lives(asset: Asset, horizon: int) -> list[int]:
    """The lives on offer at the first start, ascending, for an asset that is not given by `npv` rows."""
    lives = _life_limits(asset, horizon)
    if asset.cash_flows is None:
        return sorted(row["life"] for row in asset.npv_at_install or [] if row["life"] in lives)
    forbidden: set[int] = set()
    for path, stream in named_streams(asset.cash_flows):
        if path != ("price",) and isinstance(stream.amounts, list):
            lives = range(lives.start, min(lives.stop, len(stream.amounts) + 1))
            if path == ("resale",):
                forbidden = {life for life, amount in enumerate(stream.amounts, 1) if amount is None}
    return [life for life in lives if life not in forbidden]


def allowed_rows(asset: Asset, horizon: int) -> list[NpvRow]:
    starts, lives = allowed_starts(asset, horizon), _life_limits(asset, horizon)
    return [
        row
        for row in asset.npv or []
        if row["start"] in starts and row["life"] in lives and row["start"] + row["life"] <= horizon
    ]


def lives_by_start(asset: Asset, horizon: int) -> Callable[[int], list[int]]:
    """A look-up from a start to the lives on offer there."""
    if asset.npv is None:
        starts, lives = allowed_starts(asset, horizon), allowed_lives(asset, horizon)
        return lambda start: lives[: bisect(lives, horizon - start)] if start in starts else []
    table: dict[int, list[int]] = {}
    for row in allowed_rows(asset, horizon):
        table.setdefault(row["start"], []).append(row["life"])
    return lambda start: sorted(table.get(start, []))


def count_options(document: ProblemDocument) -> int:
    """How many options the problem has: the measure of its size."""
    count, horizon = 0, document.horizon
    for asset in document.assets:
        if asset.npv is not None:
            count += len(allowed_rows(asset, horizon))
        elif starts := allowed_starts(asset, horizon):
            count += sum(min(starts.stop, horizon - life + 1) - starts.start for life in allowed_lives(asset, horizon))
    return count
