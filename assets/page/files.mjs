// Files that come to the page: chosen with Open, or dropped anywhere on it.

import { edit, values } from "./controls.mjs";
import { $, element } from "./dom.mjs";
import { overlays, send } from "./overlays.mjs";
import { showStatus } from "./results.mjs";
import { ask } from "./server.mjs";
import { adopt, tell } from "./session.mjs";

const MOST_OVERLAYS = 4;
const MOST_MEGABYTES = 50;

export const chooseFile = () => $("#file-input").click();

export function removeOverlay({ id }) {
  overlays.delete(id);
  listOverlays();
  edit({});
}

export function startFiles() {
  const input = element("input", { type: "file", id: "file-input", multiple: "", hidden: "" });
  input.addEventListener("change", async () => {
    const files = [...input.files];
    input.value = ""; // so that the same file can be chosen again
    await openAll(files);
  });
  document.body.append(input);
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openAll([...event.dataTransfer.files]);
  });
}

async function openAll(files) {
  const messages = [];
  for (const file of files) {
    try {
      const notes = await open(file);
      if (notes?.length) messages.push(`${file.name}: ${notes.join("; ")}.`);
    } catch (error) {
      messages.push(`${file.name} was not opened: ${error.message}.`);
    } finally {
      showStatus("file", null);
    }
  }
  if (messages.length) tell({ message: messages.join(" ") });
}

async function open(file) {
  if (file.size > MOST_MEGABYTES * 2 ** 20) throw new Error(`it is over ${MOST_MEGABYTES} MB`);
  const copy = new Blob([await file.arrayBuffer()]); // the file on disk may change or go
  const query = { name: file.name };
  if (typeof values.frequency === "number") query.near_ghz = values.frequency;
  let question;
  for (;;) {
    showStatus("file", ["Reading the file", 0]);
    const reply = await send(copy, query);
    showStatus("file", null);
    const retry = reply.error && reply.error.control === question?.key;
    if (reply.error && !retry) throw new Error(reply.error.message);
    if (!retry && !reply.question) return accept(reply, copy, query);
    question = retry ? { ...question, text: reply.error.message } : reply.question;
    query[question.key] = await askUser(file.name, question);
    if (query[question.key] === undefined) return;
  }
}

async function accept(reply, copy, query) {
  if (reply.edited) {
    // Positions and profiles must suit the rest of the design before they replace anything.
    const trial = await ask("view", { values: { ...values, ...reply.values }, edited: [reply.edited] });
    if (trial.error) throw new Error(trial.error.message);
  }
  if (reply.overlay && !overlays.has(reply.overlay)) {
    if (overlays.size >= MOST_OVERLAYS) throw new Error("four files are shown; remove one first");
    overlays.set(reply.overlay, { copy, query });
    listOverlays();
  }
  adopt(reply);
  return reply.notes;
}

function listOverlays() {
  const chips = [...overlays].map(([id, { query }]) => {
    const action = { "data-action": "removeOverlay", "data-id": id, "aria-label": `Remove ${query.name}` };
    return element("span", { class: "chip" }, element("span", {}, query.name), element("button", action, "×"));
  });
  $("#files").replaceChildren(...chips);
}

/** Resolves to the answer, or to undefined if the user cancels. */
function askUser(name, { text, choices }) {
  const field = choices.length
    ? element("select", {}, ...choices.map((choice) => element("option", {}, choice)))
    : element("input", { required: "", inputmode: "decimal" });
  const form = element(
    "form",
    { method: "dialog" },
    element("h2", {}, name),
    element("label", {}, text[0].toUpperCase() + text.slice(1), field),
    element(
      "div",
      { class: "actions" },
      element("button", { value: "yes" }, "Continue"),
      element("button", { value: "", formnovalidate: "" }, "Cancel"),
    ),
  );
  const dialog = document.body.appendChild(element("dialog", {}, form));
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue ? field.value : undefined);
    }),
  );
}
