// An asset's costs, revenues and resale values: a column for each, and a row for each period of service.

import { el } from "../dom.js";
import { BLANK, freeName, listedStreams, periodName } from "./draft.js";
import { checkbox, keyInput, numberInput, pointerTo, redraw, removeEntry, remover, reshaper } from "./fields.js";
import { readNumber } from "./numbers.js";
import { hiddenRowsNote, MOST_ROWS } from "./rows.js";

export const STREAM_RATES = {
  uncertainty: ["Uncertainty", "from 0 to 1,000"],
  growth: ["Yearly growth", "above −100 and up to 100"],
};
const GROUPS = { costs: "Cost", revenues: "Revenue" };

/** A stream's list, while "same every year" is ticked. */
const setAside = new WeakMap();

export function amountsGrid(asset, assetPointer) {
  const flows = asset.cash_flows;
  const pointer = pointerTo(assetPointer, "cash_flows");
  const period = periodName();
  const columns = Object.keys(GROUPS).flatMap((group) =>
    Object.entries(flows[group] ?? {}).map(([name, stream]) => ({
      group,
      name,
      stream,
      at: pointerTo(pointer, group, name),
    })),
  );
  columns.push({ name: "Resale value", stream: flows.resale, at: pointerTo(pointer, "resale") });
  const length = listedStreams(flows)[0]?.amounts.length ?? 0;
  const line = (heading, cell, attributes) =>
    el(
      "tr",
      attributes,
      el("th", { scope: "row" }, heading),
      columns.map((column) => el("td", {}, cell(column))),
    );

  const amountRows = Array.from({ length: Math.min(Math.max(length, 1), MOST_ROWS) }, (_, row) => {
    const heading = length ? `${period[0].toUpperCase()}${period.slice(1)} ${row + 1}` : `Each ${period}`;
    return line(heading, (column) =>
      amountCell(column, row, period, (text) => paste(text, flows, columns, column, row)),
    );
  });
  const same = (column) => sameBox(column, period, length || Math.min(Number(asset.max_life) || 5, MOST_ROWS));
  const rates = Object.entries(STREAM_RATES).map(([key, [heading, percent]]) =>
    line(`${heading}\u00a0%`, ({ name, stream, at }) =>
      numberInput(stream, key, at, {
        percent,
        signed: key === "growth",
        label: `${name}, ${heading.toLowerCase()}`,
        placeholder: "0",
      }),
    ),
  );
  const bodies = [el("tbody", {}, amountRows), el("tbody", {}, line(`Same every ${period}`, same), rates)];
  const table = el(
    "table",
    { class: "grid amounts" },
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        el("td"),
        columns.map((column) => columnHeading(flows, column, pointer)),
      ),
    ),
    // Below a long list, the rates would be scrolled out of sight.
    length > 12 ? bodies.reverse() : bodies,
  );
  const note =
    `Type amounts as positive numbers, or paste them from a spreadsheet. Resale is at the ${period}’s end; ` +
    "leave it blank where the asset cannot be sold then. Uncertainty is the standard deviation.";
  return [
    el("div", { class: "scroll" }, table),
    hiddenRowsNote(length),
    el("div", { class: "buttons" }, gridButtons(flows, columns, pointer, length, period)),
    el("p", { class: "note" }, note),
  ];
}

function columnHeading(flows, { group, name, stream, at }, pointer) {
  if (!group) return el("th", { scope: "col" }, name);
  const remove = remover(`Remove ${name}`, `remove ${at}`, () => {
    removeEntry(flows, group, stream);
    return `add ${pointer} ${group}`;
  });
  // Drawing the form again as the name loses the focus would swallow the click that took it.
  const relabel = (old, now) => {
    const column = `tbody td:nth-child(${input.closest("th").cellIndex + 1}) input`;
    for (const cell of input.closest("table").querySelectorAll(column))
      cell.ariaLabel = now + cell.ariaLabel.slice(old.length);
    remove.ariaLabel = remove.title = `Remove ${now}`;
  };
  const input = keyInput(flows, group, stream, `${at} name`, `${GROUPS[group]} name`, relabel);
  return el("th", { scope: "col" }, el("div", { class: "named" }, GROUPS[group], remove), input);
}

function amountCell({ group, name, stream, at }, row, period, pasteText) {
  const options = { required: true, signed: !group };
  if (!Array.isArray(stream.amounts)) {
    if (row > 0) return el("span", { class: "ditto" }, "same");
    return numberInput(stream, "amounts", at, { ...options, label: `${name}, every ${period}` });
  }
  const input = numberInput(stream.amounts, row, `${at}/amounts`, {
    ...options,
    label: `${name}, ${period} ${row + 1}`,
  });
  input.onpaste = (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    pasteText(text);
    redraw(input.dataset.pointer);
  };
  return input;
}

/** Cells copied from a spreadsheet fill the grid down and to the right, adding rows as needed. */
function paste(text, flows, columns, corner, firstRow) {
  const rows = text.split(/\r?\n/).map((line) => line.split("\t"));
  const targets = columns.slice(columns.indexOf(corner), columns.indexOf(corner) + rows[0].length);
  const length = Math.max(corner.stream.amounts.length, firstRow + rows.length);
  for (const { stream } of targets)
    if (!Array.isArray(stream.amounts)) stream.amounts = Array(length).fill(stream.amounts);
  resize(flows, length);
  rows.forEach((cells, row) => {
    targets.forEach(({ stream }, column) => (stream.amounts[firstRow + row] = readNumber(cells[column] ?? "")));
  });
}

function resize(flows, length) {
  for (const stream of listedStreams(flows)) {
    stream.amounts = Array.from({ length }, (_, row) => (row < stream.amounts.length ? stream.amounts[row] : BLANK));
  }
}

function sameBox({ name, stream, at }, period, length) {
  const toggle = (same) => {
    if (same) setAside.set(stream, stream.amounts);
    const before = setAside.get(stream) ?? [];
    const typed = stream.amounts;
    stream.amounts = same
      ? (typed[0] ?? BLANK)
      : Array.from({ length }, (_, row) => (row && row in before ? before[row] : typed));
    redraw(`same ${at}`);
  };
  return checkbox("", !Array.isArray(stream.amounts), `same ${at}`, toggle, {
    "aria-label": `${name}, same every ${period}`,
  });
}

function gridButtons(flows, columns, pointer, length, period) {
  const addColumn = ([group, noun]) =>
    reshaper(`Add a ${noun.toLowerCase()}`, `add ${pointer} ${group}`, () => {
      const name = freeName(noun, Object.keys(flows[group] ?? {}));
      flows[group] = { ...flows[group], [name]: { amounts: length ? Array(length).fill(BLANK) : BLANK } };
      return `${pointerTo(pointer, group, name)} name`;
    });
  const addRow = `add ${pointer}`;
  const lengthen = () => {
    resize(flows, length + 1);
    return `${columns.find(({ stream }) => Array.isArray(stream.amounts)).at}/amounts/${Math.min(length, MOST_ROWS - 1)}`;
  };
  const shorten = () => {
    resize(flows, length - 1);
    return length === 2 ? addRow : undefined;
  };
  return [
    length > 0 && reshaper(`Add a ${period}`, addRow, lengthen),
    length > 1 && reshaper(`Remove the last ${period}`, `remove ${pointer}`, shorten),
    Object.entries(GROUPS).map(addColumn),
  ];
}
