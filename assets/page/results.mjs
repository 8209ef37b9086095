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
    const plot = $(".js-plotly-plot", target);
    if (plot && target.offsetHeight) Plotly.Plots.resize(plot).catch(() => {});
  }
});

export const plotOf = (tab) => $(`#${tab}-plot .js-plotly-plot`);

export function showTab(tab) {
  for (const handle of $$("[role=tab]")) {
    const chosen = handle.dataset.tab === tab;
    if (handle.getAttribute("aria-selected") === String(chosen)) continue;
    handle.setAttribute("aria-selected", chosen);
    handle.tabIndex = chosen ? 0 : -1;
    $(`#${handle.dataset.tab}-panel`).classList.toggle("chosen", chosen);
    $(`[data-side=${handle.dataset.tab}]`)?.classList.toggle("chosen", chosen);
    // The last tab's figures must not stand under this one's plot.
    if (chosen) showView(tab, { key_figures: {}, note: "", warnings: [], table: [] });
  }
}

export function showView(tab, view, onPlotClick) {
  fill($("#key-figures"), Object.entries(view.key_figures), (pairs) =>
    pairs.map(([name, value]) =>
      element("dl", {}, element("dt", {}, name), element("dd", {}, value)),
    ),
  );
  fill($("#notes"), [view.note, view.warnings], ([note, warnings]) => [
    ...warnings.map((text) => element("p", { class: "warning" }, text)),
    element("p", {}, note),
  ]);
  fill($("#table"), view.table, (rows) => (rows.length ? [table(rows)] : []));
  showFigure($(`#${tab}-plot`), view.figure, onPlotClick);
}

export function table([header, ...rows]) {
  const row = (cells, tag) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element(
    "table",
    {},
    element("thead", {}, row(header, "th")),
    element("tbody", {}, ...rows.map((cells) => row(cells, "td"))),
  );
}

function showFigure(frame, figure, onPlotClick) {
  if (!frame) return;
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
    resizer.observe(frame);
  }
}

export function showProgress(pending) {
  const percent = pending && Math.round(100 * pending[1]);
  fill($("#progress"), pending && [pending[0], percent], () => {
    if (!pending) return [];
    const bar = element("progress", { "aria-label": pending[0] });
    if (percent) Object.assign(bar, { max: 100, value: percent });
    return [bar, `${pending[0]}…${percent ? ` ${percent} %` : ""}`];
  });
}

export function showAlert(message) {
  fill($("#alert"), message ?? "", (text) => (text ? [text] : []));
}
