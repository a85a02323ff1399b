// The form's card for one asset.

import { el } from "../dom.js";
import { amountsGrid, STREAM_RATES } from "./amounts.js";
import { BLANK, blankCashFlows, listedStreams, NO_PRICE, periodName } from "./draft.js";
import { checkbox, field, foldable, numberField, pointerTo, redraw, reshaper, select } from "./fields.js";
import { rowsTable } from "./rows.js";

const KINDS = {
  cash_flows: { text: "Price, costs and resale", fresh: blankCashFlows },
  npv_at_install: { text: "A present value for each life", fresh: () => [{}] },
  npv: { text: "A present value for each start and life", fresh: () => [{}] },
};
const DEPRECIATION = {
  none: { text: "None" },
  straight_line: { text: "Straight line", fresh: { years: BLANK } },
  declining_balance: { text: "Declining balance", fresh: { rate: BLANK } },
  macrs: { text: "MACRS", fresh: { years: 5 } },
  table: { text: "My own table", fresh: { fractions: BLANK } },
};
const LIMITS = ["available_from", "available_until", "min_life", "max_life"];

/** What each asset had before a choice in the form replaced it, in case the user changes back. */
const replaced = new WeakMap();
/** Stands for an asset's "more" part, which is folded apart from the asset itself. */
const moreOf = new WeakMap();

function swap(asset, from, to, fresh) {
  const kept = { ...replaced.get(asset), [from]: asset[from] };
  replaced.set(asset, kept);
  delete asset[from];
  if (to) asset[to] = kept[to] ?? fresh();
}

export function assetCard(problem, index) {
  const asset = problem.assets[index];
  const pointer = pointerTo("/assets", index);
  const title = el("b", {}, asset.name || "Unnamed asset");
  const summary = [title, asset.existing && el("span", { class: "badge" }, "In service now")];
  const draw = () =>
    el(
      "div",
      { "data-pointer": pointer },
      el(
        "div",
        { class: "fields" },
        field("Asset name", nameInput(problem, asset, pointer, title), { wide: true }),
        ownership(asset, pointer),
      ),
      asset.cash_flows ? amountsGrid(asset, pointer) : presentValues(asset, pointer),
      more(asset, pointer),
      problem.assets.length > 1 && removeButton(problem, index),
    );
  return foldable(asset, summary, draw, { class: "card asset", open: problem.assets.length <= 3, pointers: [pointer] });
}

function removeButton(problem, index) {
  const remove = () => {
    if (!confirm(`Remove “${problem.assets[index].name}” from this problem?`)) return undefined;
    const [{ name }] = problem.assets.splice(index, 1);
    if (Array.isArray(problem.correlation) && !problem.assets.some((other) => other.name === name)) {
      problem.correlation = problem.correlation.filter((rule) => rule.from !== name && rule.to !== name);
    }
    return "add asset";
  };
  return reshaper("Remove this asset", `remove asset ${index}`, remove, { class: "link danger" });
}

/** Rules and plans follow a renamed asset. */
function nameInput(problem, asset, pointer, title) {
  const input = el("input", { value: asset.name, "data-pointer": pointerTo(pointer, "name"), autocomplete: "off" });
  const mentions = [
    ...(Array.isArray(problem.correlation) ? problem.correlation : []),
    ...Object.values(problem.plans ?? {}).flat(),
  ];
  let followers = [];
  input.onfocus = () => {
    const isShared = problem.assets.some((other) => other !== asset && other.name === asset.name);
    if (isShared) return;
    followers = mentions.flatMap((mention) =>
      ["from", "to", "asset"].filter((key) => mention[key] === asset.name).map((key) => [mention, key]),
    );
  };
  input.oninput = () => {
    asset.name = input.value.trim();
    title.textContent = asset.name || "Unnamed asset";
    for (const [mention, key] of followers) mention[key] = asset.name;
  };
  input.onchange = () => {
    for (const choice of document.querySelectorAll(".asset-choice")) choice.dispatchEvent(new Event("refresh"));
  };
  return input;
}

function ownership(asset, pointer) {
  const at = pointerTo(pointer, "existing");
  const toggle = (owned) => {
    if (owned) asset.existing = replaced.get(asset)?.existing ?? {};
    else swap(asset, "existing");
    if (asset.cash_flows?.price.amounts === NO_PRICE) asset.cash_flows.price.amounts = BLANK;
    redraw(at);
  };
  const box = el(
    "div",
    { class: "field beside" },
    checkbox("We run it now", Boolean(asset.existing), at, toggle, { "data-pointer": at }),
  );
  const price = asset.cash_flows?.price;
  const priceOptions = { required: true, many: true, wide: Array.isArray(price?.amounts) };
  return [
    asset.existing
      ? numberField("Worth now, if sold", asset.existing, "market_value", at, { placeholder: "0" })
      : price && numberField("Price", price, "amounts", pointerTo(pointer, "cash_flows", "price"), priceOptions),
    box,
  ];
}

function presentValues(asset, pointer) {
  const kind = asset.npv ? "npv" : "npv_at_install";
  const period = periodName();
  const columns = [
    ...(asset.npv ? [["start", `Start (${period})`]] : []),
    ["life", `Life (${period}s)`],
    ["mean", "Present value", { signed: true }],
    ["std", "Standard deviation", { placeholder: "0" }],
  ];
  const note = `After tax, valued ${asset.npv ? "today" : "when it is installed"}. A cost is a negative value.`;
  const table = rowsTable(asset[kind], pointerTo(pointer, kind), columns, {
    name: "Present values",
    fresh: () => ({}),
  });
  return [table, el("p", { class: "note" }, note)];
}

function more(asset, pointer) {
  const unit = `${periodName()}s`;
  const flows = asset.cash_flows;
  const kind = Object.keys(KINDS).find((key) => asset[key]);
  const existing = pointerTo(pointer, "existing");
  const price = pointerTo(pointer, "cash_flows", "price");
  const chooseKind = (chosen) => {
    swap(asset, kind, chosen, KINDS[chosen].fresh);
    redraw(`${pointer} kind`);
  };
  const draw = () =>
    el(
      "div",
      { class: "fields" },
      (!asset.existing || asset.available_from > 0) &&
        numberField("Available after", asset, "available_from", pointer, { unit, placeholder: "0" }),
      !asset.existing && numberField("Not available after", asset, "available_until", pointer, { unit }),
      numberField("Keep at least", asset, "min_life", pointer, { unit, placeholder: "1" }),
      numberField("Keep at most", asset, "max_life", pointer, { unit }),
      asset.existing && [
        numberField("Age", asset.existing, "age", existing, { unit, placeholder: "0" }),
        numberField("Original price", asset.existing, "original_price", existing, { placeholder: "0" }),
        numberField("Overhaul, if kept", asset.existing, "overhaul", existing, { placeholder: "0" }),
      ],
      flows &&
        !asset.existing &&
        Object.entries(STREAM_RATES).map(([key, [label, percent]]) =>
          numberField(`${label} of price`, flows.price, key, price, {
            percent,
            signed: key === "growth",
            placeholder: "0",
          }),
        ),
      flows && depreciation(flows, pointerTo(pointer, "cash_flows", "depreciation")),
      field("Described by", select(choicesOf(KINDS), kind, `${pointer} kind`, chooseKind), { wide: true }),
    );
  if (!moreOf.has(asset)) moreOf.set(asset, {});
  const inside = [
    ...LIMITS,
    "existing",
    "cash_flows/depreciation",
    "cash_flows/price/growth",
    "cash_flows/price/uncertainty",
  ];
  // With no list to show how long the asset lasts, "Keep at most" is needed.
  const open = Boolean(flows) && !listedStreams(flows).length;
  return foldable(moreOf.get(asset), "Availability, life and depreciation", draw, {
    open,
    pointers: inside.map((key) => `${pointer}/${key}`),
  });
}

const choicesOf = (table) => Object.entries(table).map(([key, { text }]) => [key, text]);

function depreciation(flows, pointer) {
  const schedule = flows.depreciation;
  const method = schedule?.method ?? "none";
  const chooser = select(choicesOf(DEPRECIATION), method, pointer, (chosen) => {
    flows.depreciation = chosen === "none" ? undefined : { method: chosen, ...DEPRECIATION[chosen].fresh };
    redraw(pointer);
  });
  const number = (label, key, options) => numberField(label, schedule, key, pointer, { required: true, ...options });
  const classes = [3, 5, 7, 10, 15, 20].map((years) => [years, `${years} years`]);
  const details = {
    none: () => null,
    straight_line: () => [
      number("Written off over", "years", { unit: "years" }),
      number("Down to", "residual", { required: false, placeholder: "0" }),
    ],
    declining_balance: () => number("Written off each year", "rate", { percent: "above 0 and up to 100" }),
    macrs: () =>
      field(
        "Recovery period",
        select(classes, schedule.years, `${pointer}/years`, (years) => (schedule.years = years)),
      ),
    table: () =>
      number("Written off in each year", "fractions", {
        percent: "for each year",
        many: true,
        wide: true,
        hint: "Such as 50; 30; 20",
      }),
  };
  return [field("Depreciation for tax", chooser), details[method]()];
}
