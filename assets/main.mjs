// Starts the page.

import { actions } from "./page/actions.mjs";
import { edit, startControls, widgetMoved } from "./page/controls.mjs";
import { $, $$, element, until } from "./page/dom.mjs";
import { startFiles } from "./page/files.mjs";
import { address, ask } from "./page/server.mjs";
import { adopt, changed, place, settlePlacement, tell } from "./page/session.mjs";
import { startTopView } from "./page/top_view.mjs";

async function act({ target }) {
  const menu = $(".menu");
  if (!$("summary", menu).contains(target)) menu.open = false;
  const { dataset } = target.closest("[data-action]") ?? {};
  try {
    if (dataset) await actions[dataset.action](dataset);
  } catch (error) {
    tell({ message: `That did not work: ${error.message}.` });
  }
}

function moveAlongTabs(event) {
  const handles = $$("[role=tab]");
  const step = { ArrowRight: 1, ArrowLeft: handles.length - 1 }[event.key];
  if (!step) return;
  const next = handles[(handles.indexOf(event.target) + step) % handles.length];
  next.focus();
  next.click();
}

async function fetchLink() {
  const reply = await ask("open", { link: location.hash.slice(1) });
  return reply.error
    ? { error: { message: `The link was not opened: ${reply.error.message}.`, control: "link" } }
    : reply;
}

async function start() {
  window.lab = { widgetMoved };
  document.head.append(element("script", { src: address("plotly.min.js") }));
  const [defaults, opened] = await Promise.all([ask("open", {}), fetchLink()]);
  // Dash loads these widgets' code after the page.
  const widgetsReady = () =>
    $$(".control:is(.slider, .select)").every((frame) => $("[role=slider], .dash-dropdown", frame));
  await until(() => window.Plotly && $("#lab") && widgetsReady());
  startControls(defaults.values, changed);
  startFiles();
  startTopView({
    onMove: place,
    onDrop: settlePlacement,
    onChoose: (number) => edit({ fed: String(number) }, "fed"),
  });
  document.addEventListener("click", act);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && ($(".menu").open = false));
  $("[role=tablist]").addEventListener("keydown", moveAlongTabs);
  // Back, Forward, or a link pasted over this one.
  addEventListener("popstate", async () => adopt(await fetchLink(), { undoable: false }));
  adopt(opened);
}

start();
