"""One asset's draft to its part of the document."""

from typing import Any

from seriatim.readers import values
from seriatim.readers.tables.cells import Cell, Entry, Sourced
from seriatim.readers.tables.depreciation import read_depreciation
from seriatim.readers.tables.draft import AssetDraft, Draft
from seriatim.readers.tables.headings import STREAM_ROLES, Heading
from seriatim.readers.tables.notes import nearest
from seriatim.readers.tables.yearly import Yearly, is_general, positive_amount, read_yearly
from seriatim.readers.values import quoted

_LIMITS = ("available_from", "available_until", "min_life", "max_life")
_EXISTING = {
    "market_value": values.amount,
    "age": values.whole,
    "original_price": positive_amount,
    "overhaul": positive_amount,
}
_MODIFIERS = {"growth": values.rate, "vintage": values.rate, "uncertainty": values.rate, "persistence": values.share}


class AssetBuilder:
    """`used` collects the cells of modifiers that found a stream, so that the others can be reported."""

    def __init__(self, asset: AssetDraft, draft: Draft, *, named_existing: bool | None, used: set[Cell]) -> None:
        self._asset, self._draft, self._notes, self._used = asset, draft, draft.notes, used
        self._named_existing = named_existing
        self._entries = [*draft.defaults.values(), *asset.details.values()]
        self._details = {entry.heading.name: entry for entry in self._entries if entry.heading.role == "detail"}

    def build(self) -> dict[str, Any]:
        part: dict[str, Any] = {"name": self._asset.name}
        existing = self._existing()
        if existing is not None:
            part["existing"] = existing
        part |= {key: self._notes.read(self._details[key], values.whole) for key in _LIMITS if key in self._details}
        part |= self._npv() if self._asset.npv else {"cash_flows": self._cash_flows(existing)}
        if existing is not None and "market_value" not in existing:
            text = f"{self._asset.called} has no 'value now', so selling it today brings nothing."
            self._notes.warn(self._asset.name.cell, text)
        return part

    def _existing(self) -> dict[str, Any] | None:
        """An asset is the existing one if it is marked or named so, or has a value or an age now."""
        facts = {
            key: self._notes.read(self._details[key], kind) for key, kind in _EXISTING.items() if key in self._details
        }
        telling = [fact for key, fact in facts.items() if fact and fact.value and key != "original_price"]
        marked = self._notes.read(self._details["existing"], values.yes_or_no) if "existing" in self._details else None
        if self._named_existing is not None:
            return facts if self._named_existing else None
        if marked.value if marked else telling:
            return facts
        for fact in telling:
            text = f"{quoted(fact.cell.text)} was ignored, because {self._asset.called} is not the existing asset."
            self._notes.warn(fact.cell, text)
        return None

    def _npv(self) -> dict[str, Any]:
        asset = self._asset
        rows = list(asset.npv.values())
        figures = [
            *asset.periods.values(),
            *(cell for heading, cell in asset.details.values() if heading.role in STREAM_ROLES),
        ]
        for cell in figures[:1]:
            detail = f"{asset.called} has cash flows here and NPVs at {rows[0].cell.place}; give it one or the other"
            self._notes.fault(cell, detail)
        undated = [row for row in rows if "start" not in row.value]
        for row in undated if len(undated) < len(rows) else ():
            cell = row.cell._replace(column=(row.columns or {}).get("start", row.cell.column))
            self._notes.fault(cell, f"the start is blank, but other rows of {asset.called} have one; fill it in")
        return {"npv_at_install" if undated else "npv": rows}

    def _cash_flows(self, existing: dict[str, Any] | None) -> dict[str, Any]:
        asset, notes = self._asset, self._notes
        age = (existing or {}).get("age")
        self._draft.make_room(len(asset.periods) * len(asset.series))
        yearly = read_yearly(asset, notes, existing=existing is not None, age=age and age.value)
        streams: dict[Heading, Any] = dict(yearly.streams)
        for entry in (entry for entry in asset.details.values() if entry.heading.role in STREAM_ROLES):
            self._add_constant(entry, streams, yearly)
        if not streams and not asset.incomplete and "max_life" not in self._details:
            near = nearest(asset.name.value, (key for key, other in self._draft.assets.items() if other is not asset))
            remedy = (
                f"did you mean {quoted(self._draft.assets[near].name.value)}?"
                if near
                else "add its rows, or delete this one"
            )
            notes.fault(asset.name.cell, f"{asset.called} has no yearly figures; {remedy}")
        if existing is None:
            self._check_new(yearly)
        else:
            self._complete_existing(existing, yearly)

        flows: dict[str, Any] = {}
        if yearly.price and existing is None:
            flows["price"] = self._modified(Heading("price", "price", target=("price", "")), yearly.price, streams)
        for heading in sorted(streams, key=lambda heading: STREAM_ROLES.index(heading.role)):
            stream = self._modified(heading, streams[heading], streams)
            if heading.role == "resale":
                flows["resale"] = stream
            else:
                flows.setdefault(f"{heading.role}s", {})[heading.name] = stream
        if depreciation := read_depreciation(self._details, notes):
            flows["depreciation"] = depreciation
        return flows

    def _add_constant(self, entry: Entry, streams: dict[Heading, Any], yearly: Yearly) -> None:
        heading = entry.heading
        amount = self._notes.read(entry, values.amount if heading.role == "resale" else positive_amount)
        self._asset.incomplete |= amount is None
        if heading.role == "price":
            clash = amount and yearly.price and yearly.price.value not in (0, amount.value)
            yearly.price = amount
        else:
            clash = any((other.role, other.name) == (heading.role, heading.name) for other in streams)
            streams[heading] = amount
        if clash:
            self._notes.fault(
                entry.cell, f"{self._asset.called} also has its {heading.name} among its yearly figures; keep one"
            )

    def _check_new(self, yearly: Yearly) -> None:
        asset, value = self._asset, yearly.value_at_first
        how = "If it is in service now, put yes in a column headed existing, or give its name as the setting existing"
        if asset.incomplete:
            return
        if yearly.price is None and value and value.value:
            self._notes.fault(
                value.cell, f"{asset.called} has a value at the start but no price; give its price. {how}"
            )
        elif yearly.price is None:
            self._notes.warn(
                asset.name.cell, f"{asset.called} has no price, so it can be had for nothing, again and again. {how}."
            )
        elif value and value.value not in (0, yearly.price.value):
            self._notes.warn(value.cell, f"the resale of {asset.called} before its first year was ignored.")

    def _complete_existing(self, existing: dict[str, Any], yearly: Yearly) -> None:
        if value := yearly.value_at_first:
            stated = existing.setdefault("market_value", value)
            if stated and stated.value != value.value:
                detail = f"the value now is {value.value} here but {stated.value} at {stated.cell.place}; keep one"
                self._notes.fault(value.cell, detail)
        if yearly.first:
            existing.setdefault("age", Sourced(yearly.first, self._asset.name.cell))
        if yearly.price and yearly.price.value:
            if yearly.price_is_past:
                existing.setdefault("original_price", yearly.price)
            else:
                detail = (
                    f"{self._asset.called} is the existing asset, so it is not bought; move {yearly.price.value} to a "
                    "column headed 'value now' if it would sell for that, or 'original price' if it once cost that"
                )
                self._notes.fault(yearly.price.cell, detail)

    def _modified(self, stream: Heading, amounts: Any, streams: dict[Heading, Any]) -> Any:
        """The stream with its growth, uncertainty and so on. What names it wins over what names all of its kind."""
        own_words = {heading.target[1] for heading in streams}
        general, particular = {}, {}
        for entry in (entry for entry in self._entries if entry.heading.role == "modifier"):
            role, words = entry.heading.target
            if words and words == stream.target[1]:
                particular[entry.heading.name] = entry
            elif (role or "cost") == stream.role and (
                not words or (is_general(entry.heading) and words not in own_words)
            ):
                general[entry.heading.name] = entry
        self._used.update(entry.cell for entry in (*general.values(), *particular.values()))
        chosen = general | particular
        for heading, cell in chosen.values():
            if heading.target == ("", ""):
                self._notes.warn(
                    cell,
                    f"{quoted(heading.words)} was applied to the running costs only. "
                    f"Say 'cost {heading.name}', 'resale {heading.name}' and so on.",
                )
        keys = {name: self._notes.read(chosen[name], kind) for name, kind in _MODIFIERS.items() if name in chosen}
        return {"amounts": amounts, **keys} if keys else amounts
