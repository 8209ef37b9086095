// The value of every control, and keeping Dash's widgets in step with it.

import { $, $$, element, same } from "./dom.mjs";

export const values = {};
const touched = new Set(); // since the server last accepted the values, in order
let onChange = () => {};
const frames = new Map();
const widgetProperties = {};

export const edited = () => [...touched];
export const forgetEdits = () => touched.clear();

/** Change values from the script's side: a click on a plot, a file, a step of the tour. */
export function edit(changes, name = "") {
  Object.assign(values, changes);
  touched.delete(name);
  if (name) touched.add(name);
  for (const [id, value] of Object.entries(changes)) show(id, { value });
  onChange(name);
}

export function widgetMoved(id, value) {
  (widgetProperties[id] ??= {}).value = value;
  if (!same(values[id], value)) edit({ [id]: value }, id);
}

function show(id, properties) {
  const frame = frames.get(id);
  if (!frame) return;
  const box = $(".readout", frame);
  if (box && "value" in properties) {
    box.value = properties.value;
    if (typeof properties.value !== "number") return; // typed, and not yet accepted
  }
  const known = (widgetProperties[id] ??= {});
  const news = Object.entries(properties).filter(([name, value]) => !same(known[name], value));
  if (!news.length) return;
  const changes = Object.fromEntries(news);
  Object.assign(known, changes);
  window.dash_clientside.set_props(id, changes);
}

/** Apply a reply, except to the values that have moved on since `sent`. */
export function follow(reply, sent) {
  for (const [id, frame] of frames) {
    const hidden = reply.hidden?.includes(id) ?? frame.hidden;
    if (frame.hidden !== hidden) frame.hidden = hidden;
  }
  for (const [id, { value, ...rest }] of Object.entries(reply.controls ?? {})) {
    const accepted = same(values[id], sent[id]) && !same(values[id], value);
    if (accepted) values[id] = value;
    show(id, accepted ? { ...rest, value } : rest);
  }
  for (const [id, text] of Object.entries(reply.labels ?? {})) {
    const label = $(`#${id}-label`).firstChild;
    if (label.nodeValue !== text) label.nodeValue = text;
  }
}

/** Put the message beside its control. False if that control is not on screen. */
export function markFault(error) {
  for (const old of $$(".fault")) old.remove();
  const frame = frames.get(error?.control);
  if (!frame) return false;
  const fold = frame.closest("details");
  if (fold) fold.open = true;
  frame.append(element("p", { class: "fault" }, error.message));
  return frame.offsetParent !== null;
}

export function startControls(defaults, changed) {
  onChange = changed;
  Object.assign(values, defaults);
  for (const frame of $$(".control")) {
    const id = frame.dataset.control;
    frames.set(id, frame);
    widgetProperties[id] = { value: defaults[id] };
    if (frame.classList.contains("slider")) addReadout(id, frame);
    // Dash names a dropdown by its value alone.
    const dropdown = $(".dash-dropdown", frame);
    dropdown?.setAttribute("aria-labelledby", `${id}-label ${dropdown.getAttribute("aria-labelledby")}`);
  }
}

function addReadout(id, frame) {
  const label = $(`#${id}-label`);
  const box = element("input", { class: "readout", id: `${id}-typed`, autocomplete: "off" });
  box.setAttribute("aria-labelledby", label.id);
  box.value = values[id];
  box.addEventListener("change", () => edit({ [id]: box.value }, id));
  frame.append(element("span", { class: "typed" }, box, label.dataset.unit));
  const thumb = $("[role=slider]", frame);
  thumb.setAttribute("aria-labelledby", label.id);
  if ("live" in label.dataset) {
    // Read from the thumb: a Dash callback on every move would cost a fifth of the frame rate.
    const moved = () => widgetMoved(id, Number(thumb.getAttribute("aria-valuenow")));
    new MutationObserver(moved).observe(thumb, { attributeFilter: ["aria-valuenow"] });
  }
}
