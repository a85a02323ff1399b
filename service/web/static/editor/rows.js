// A list of like objects as a table of inputs: present values, correlation rules, a plan's steps.

import { el, plural } from "../dom.js";
import { currentDraft } from "./draft.js";
import { numberInput, pointerTo, remover, reshaper } from "./fields.js";

export const MOST_ROWS = 400;

export function hiddenRowsNote(count) {
  const note = `${plural(count - MOST_ROWS, "more row")} not shown here. They are kept; “Edit as text” has them all.`;
  return count > MOST_ROWS && el("p", { class: "note" }, note);
}

/** `columns` are `[key, heading, options]`, where the options are a number input's or `{asset: true, any}`. */
export function rowsTable(rows, pointer, columns, { name, noun = "row", fresh, changed = () => {} }) {
  const add = `add ${pointer}`;
  const lines = rows.slice(0, MOST_ROWS).map((row, index) => {
    const at = pointerTo(pointer, index);
    const cells = columns.map(([key, heading, options]) => {
      const label = `${heading}, ${noun} ${index + 1}`;
      const control = options?.asset
        ? assetChoice(row, key, at, label, options.any)
        : numberInput(row, key, at, { ...options, label });
      return el("td", {}, control);
    });
    const remove = remover(`Remove ${noun} ${index + 1}`, `remove ${at}`, () => {
      rows.splice(index, 1);
      changed();
      return add;
    });
    return el("tr", { oninput: changed }, cells, el("td", { class: "end" }, remove));
  });
  const head = el(
    "tr",
    {},
    columns.map(([, heading]) => el("th", { scope: "col" }, heading)),
    el("td"),
  );
  const table = el("table", { class: "grid" }, el("thead", {}, head), el("tbody", {}, lines));
  const addRow = () => pointerTo(pointer, rows.push(fresh()) - 1, columns[0][0]);
  return el(
    "div",
    { role: "group", "aria-label": name, "data-pointer": pointer },
    rows.length > 0 && el("div", { class: "scroll" }, table),
    hiddenRowsNote(rows.length),
    el("div", { class: "buttons" }, reshaper(`Add a ${noun}`, add, addRow)),
  );
}

/** A `refresh` event makes it follow a renamed asset, without the whole form being drawn again. */
function assetChoice(row, key, parent, label, any) {
  const choice = el("select", { class: "asset-choice", "aria-label": label, "data-pointer": pointerTo(parent, key) });
  const refresh = () => {
    const names = new Set([
      ...(any ? [""] : []),
      ...currentDraft().problem.assets.map(({ name }) => name),
      row[key] ?? "",
    ]);
    choice.replaceChildren(...[...names].map((name) => el("option", { value: name }, name || "any")));
    choice.value = row[key] ?? "";
  };
  choice.addEventListener("refresh", refresh);
  choice.onchange = () => (row[key] = choice.value || undefined);
  refresh();
  return choice;
}
