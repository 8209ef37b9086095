// Draws a reply: the plot, its key figures, notes and progress.

import { $, $$, element, fill } from "./dom.mjs";

const PLOT_CONFIG = {
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetViews"]],
  doubleClick: "reset",
  showTips: false,
};
const drawn = new WeakMap();
const resizer = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.offsetHeight) Plotly.Plots.resize(target).catch(() => {});
  }
});

export const plotOf = (tab) => $(`#${tab}-plot .js-plotly-plot`);

export function showTab(tab) {
  const handle = $(`#${tab}-tab`);
  if (handle.getAttribute("aria-selected") === "true") return;
  if (tab === "shape" || $("#shape-panel.chosen")) $("#shape-fold").open = tab === "shape";
  for (const each of $$("[role=tab]")) {
    const chosen = each === handle;
    each.setAttribute("aria-selected", chosen);
    each.tabIndex = chosen ? 0 : -1;
    $(`#${each.dataset.tab}-panel`).classList.toggle("chosen", chosen);
    $(`[data-side=${each.dataset.tab}]`)?.classList.toggle("chosen", chosen);
  }
  // Neither the last tab's figures nor this one's old plot may pass for current.
  showView(tab, { key_figures: {}, note: "", hint: "", warnings: [], table: [], pins: [] }, true);
}

export function showView(tab, view, working, onPlotClick) {
  fill($("#key-figures"), Object.entries(view.key_figures), (pairs) =>
    pairs.map(([name, value]) =>
      element("dl", {}, element("dt", {}, name), element("dd", {}, value)),
    ),
  );
  fill($("#notes"), [`${view.note} ${view.hint}`, view.warnings], ([note, warnings]) => [
    ...warnings.map((text) => element("p", { class: "warning" }, text)),
    element("p", {}, note),
  ]);
  fill($("#table"), view.table, (rows) => (rows.length ? [table(rows)] : []));
  fill($("#pins"), view.pins, (rows) => (rows.length ? [table(rows.map(withUnpin))] : []));
  const frame = $(`#${tab}-plot`);
  frame?.classList.toggle("working", working);
  if (frame) showFigure(frame, view.figure, onPlotClick);
}

function withUnpin(cells, row) {
  const attributes = { "data-action": "unpin", "data-index": row - 1, "aria-label": `Remove pin ${row}` };
  return [...cells, row ? element("button", attributes, "×") : ""];
}

function table([header, ...rows]) {
  const row = (cells, tag) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element(
    "table",
    {},
    element("thead", {}, row(header, "th")),
    element("tbody", {}, ...rows.map((cells) => row(cells, "td"))),
  );
}

function showFigure(frame, figure, onPlotClick) {
  // With no figure yet, the old one is hidden: it must not pass for the current settings.
  frame.classList.toggle("empty", !figure);
  if (!figure) return;
  const text = JSON.stringify(figure);
  if (drawn.get(frame) === text) return;
  drawn.set(frame, text);
  const isNew = !frame.firstChild;
  if (isNew) frame.append(element("div"));
  Plotly.react(frame.firstChild, figure.data, figure.layout, PLOT_CONFIG);
  if (isNew) {
    frame.firstChild.on("plotly_click", (event) => onPlotClick(event.points[0]));
    resizer.observe(frame.firstChild);
  }
}

const waitingFor = new Map();

/** `pending` is [what, fraction done], or null once `source` has nothing left to wait for. */
export function showStatus(source, pending) {
  waitingFor.set(source, pending);
  const shown = [...waitingFor.values()].filter(Boolean);
  const rounded = shown.map(([what, done]) => [what, Math.round(100 * done)]);
  fill($("#progress"), rounded, () =>
    rounded.flatMap(([what, percent]) => {
      const bar = element("progress", { "aria-label": what });
      if (percent) Object.assign(bar, { max: 100, value: percent });
      return [bar, element("span", {}, `${what}…${percent ? ` ${percent} %` : ""}`)];
    }),
  );
}

export function showAlert(message) {
  fill($("#alert"), message || "", (text) => (text ? [text] : []));
}
