// Starts the page: controls → one request at a time → plots.

import * as controls from "./page/controls.mjs";
import { $, $$, element, until } from "./page/dom.mjs";
import { showAlert, showProgress, showTab, showView } from "./page/results.mjs";
import { address, ask, gate } from "./page/server.mjs";
import { showArray, startTopView } from "./page/top_view.mjs";
import { showTour } from "./page/tour.mjs";

const { edit, values } = controls;
const OUTDATED_AFTER_MS = 400;
let lastGood;
let outdatedTimer;
let linkTimer;
let notice; // about a file or link that was refused; it stays until the next edit

const refresh = gate({
  request: () => ({ values: structuredClone(values), edited: controls.edited() }),
  onReply(reply, sent, latest) {
    controls.follow(reply, sent.values);
    const { error } = reply;
    const marked = controls.markFault(error);
    showAlert(error ? `${marked ? "" : `${error.message}. `}Showing the last good design.` : notice);
    showProgress(reply.pending);
    if (!error) showGood(reply, sent.values.tab);
    if (latest && !error) controls.forgetEdits();
    markOutdated(!latest);
    document.body.dataset.state = !latest || reply.pending ? "busy" : error ? "refused" : "ready";
  },
  onFailure: () => showAlert("The server is not answering, so the plot is out of date. Retrying…"),
});

function showGood(reply, tab) {
  lastGood = reply;
  showArray(reply.array);
  showTour(reply.tour);
  if (tab === values.tab) showView(tab, reply.view, () => {});
  clearTimeout(linkTimer); // browsers limit how often the address may change
  if (!notice) linkTimer = setTimeout(() => history.replaceState(null, "", `#${reply.link}`), 150);
}

/** Fade the results if the answer to the newest settings is slow to come. */
function markOutdated(waiting) {
  clearTimeout(outdatedTimer);
  $("main").classList.remove("outdated");
  const fade = () => $("main").classList.add("outdated");
  outdatedTimer = waiting ? setTimeout(fade, OUTDATED_AFTER_MS) : undefined;
}

function changed(name) {
  notice = undefined;
  if (values.layout === "custom" && !values.positions && name === "layout") {
    const positions = lastGood.array.positions.map((place) => place.join(", ")).join("\n");
    return edit({ positions }, "positions");
  }
  if (name === "element" && values.element === "profile") $("#shape-fold").open = true;
  showTab(values.tab);
  document.body.dataset.state = "busy";
  if (outdatedTimer === undefined) markOutdated(true);
  refresh();
}

function take(reply) {
  controls.forgetEdits();
  edit(reply.values ?? {});
  notice = reply.error?.message;
}

const actions = {
  tab: ({ tab }) => edit({ tab }),
  tour: async ({ step }) => take(await ask("open", { step })),
  endTour: () => edit({ tour: "" }),
  reset: async () => take(await ask("open", {})),
};

function moveAlongTabs(event) {
  const handles = $$("[role=tab]");
  const step = { ArrowRight: 1, ArrowLeft: handles.length - 1 }[event.key];
  if (!step) return;
  const next = handles[(handles.indexOf(event.target) + step) % handles.length];
  next.focus();
  next.click();
}

async function start() {
  window.lab = { widgetMoved: controls.widgetMoved };
  document.head.append(element("script", { src: address("plotly.min.js") }));
  const openLink = () => ask("open", { link: location.hash.slice(1) });
  const [defaults, opened] = await Promise.all([ask("open", {}), openLink()]);
  const slidersReady = () => $$(".control.slider").every((frame) => $("[role=slider]", frame));
  await until(() => window.Plotly && $("#lab") && slidersReady());
  controls.startControls(defaults.values, changed);
  startTopView();
  document.addEventListener("click", ({ target }) => {
    const { dataset } = target.closest("[data-action]") ?? {};
    if (dataset) actions[dataset.action](dataset);
  });
  $("[role=tablist]").addEventListener("keydown", moveAlongTabs);
  addEventListener("hashchange", async () => take(await openLink()));
  take(opened);
}

start();
