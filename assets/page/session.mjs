// The loop at the heart of the page: controls → one request at a time → results.

import * as controls from "./controls.mjs";
import { $, until } from "./dom.mjs";
import { overlays, sendAgain } from "./overlays.mjs";
import { showAlert, showStatus, showTab, showView } from "./results.mjs";
import { gate } from "./server.mjs";
import { showArray } from "./top_view.mjs";
import { showTour } from "./tour.mjs";

const { edit, values } = controls;
const OUTDATED_AFTER_MS = 400;
let lastGood;
let refusal; // the server's answer to the newest values, if it refused them
let answered = false;
let notice; // about a file, link or button; it stays until the next edit
let outdatedTimer, linkTimer, wantedLink;
let lastLinkChange = -Infinity;

export const request = () => ({
  values: { ...values },
  edited: controls.edited(),
  overlays: [...overlays.keys()],
});

const refresh = gate({
  request,
  onReply(reply, sent, latest) {
    if (reply.missing?.length && latest) sendAgain(reply.missing).then(refresh, refresh);
    if (reply.missing?.length) reply.pending ??= ["Sending your files", 0];
    controls.follow(reply, sent.values);
    refusal = reply.error;
    answered = latest;
    const besideControl = controls.markFault(refusal ?? notice);
    const cause = refusal && !besideControl ? `${refusal.message}. ` : "";
    showAlert(refusal ? `${cause}Showing the last good design.` : !besideControl && notice?.message);
    showStatus("view", reply.pending);
    if (!refusal) showGood(reply, sent.values.tab);
    if (latest && !refusal) controls.forgetEdits();
    markOutdated(!latest);
    document.body.dataset.state = !latest || reply.pending ? "busy" : refusal ? "refused" : "ready";
  },
  onFailure: ({ message }) =>
    showAlert(`No answer from the server (${message}), so the plot is out of date. Retrying…`),
});

function showGood(reply, tab) {
  lastGood = reply;
  showArray(reply.array);
  showTour(reply.tour);
  if (tab === values.tab) showView(tab, reply.view, Boolean(reply.pending), onPlotClick);
  if (tab === "spacing") {
    $("[data-action=stopMap]").hidden = !reply.pending;
    $("[data-action=resumeMap]").hidden = !values["map-stopped"];
  }
  // A refused link stays in the address bar, to be mended.
  if (notice?.control === "link" || reply.link === wantedLink) return;
  wantedLink = reply.link;
  // Not during a drag, since browsers limit how often the address may change.
  clearTimeout(linkTimer);
  linkTimer = setTimeout(writeLink, performance.now() - lastLinkChange > 500 ? 0 : 250);
  lastLinkChange = performance.now();
}

addEventListener("popstate", () => clearTimeout(linkTimer));

function writeLink() {
  clearTimeout(linkTimer);
  try {
    if (location.hash !== `#${lastGood.link}`) history.replaceState(null, "", `#${lastGood.link}`);
  } catch {
    linkTimer = setTimeout(writeLink, 2000);
  }
}

/** Fade the results if the answer to the newest settings is slow to come. */
function markOutdated(waiting) {
  clearTimeout(outdatedTimer);
  $("main").classList.toggle("outdated", false);
  const fade = () => $("main").classList.add("outdated");
  outdatedTimer = waiting ? setTimeout(fade, OUTDATED_AFTER_MS) : undefined;
}

export function changed(name) {
  notice = undefined;
  if (name === "layout" && values.layout === "custom" && !values.positions) {
    return place(lastGood.array.positions);
  }
  if (name === "element" && values.element === "profile") $("#shape-fold").open = true;
  showTab(values.tab);
  answered = false;
  document.body.dataset.state = "busy";
  if (outdatedTimer === undefined) markOutdated(true);
  refresh();
}

export function place(positions) {
  const lines = positions.map((place) => place.join(", "));
  edit({ layout: "custom", positions: lines.join("\n") }, "positions");
}

/** After a drag in the top view: if it ended on an overlap, go back to the last good layout. */
export async function settlePlacement() {
  await until(() => answered);
  if (refusal?.control !== "positions") return;
  const why = refusal;
  place(lastGood.array.positions);
  notice = why;
}

function onPlotClick(point) {
  if (values.tab !== "spacing") return;
  const frequency = point.data.type === "heatmap" ? point.y : values.frequency;
  edit({ spacing: point.x, frequency }, "spacing");
  if (values.layout === "custom") {
    const factor = point.x / lastGood.array.size;
    const outward = (mm) => (Math.sign(mm) * Math.ceil(Math.abs(mm) * factor * 1e3 + 0.1)) / 1e3;
    place(lastGood.array.positions.map((place) => place.map(outward)));
  }
}

/** The server's reply to the values as they stand. Throws if it refused them. */
export async function current() {
  await until(() => answered);
  if (refusal) throw new Error(refusal.message);
  return lastGood;
}

/** Take on a whole design. The old one stays in the history, so Back undoes this. */
export function adopt(reply, { undoable = true } = {}) {
  if (reply.error) return tell(reply.error);
  if (undoable && lastGood) {
    writeLink();
    history.pushState(null, "");
  }
  controls.forgetEdits();
  wantedLink = undefined;
  edit(reply.values, reply.edited);
}

export function tell(error) {
  if (error.control === "link") wantedLink = undefined;
  edit({});
  notice = error;
  showAlert(error.message);
}
