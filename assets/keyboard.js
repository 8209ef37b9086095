// Keyboard and screen-reader behaviour that Dash's components lack.

addEventListener("keydown", ({ key, target }) => {
  if (key === "Escape") document.getElementById("menu").open = false;
  const tabs = [...document.querySelectorAll("[role=tab]")];
  const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[key];
  if (!step || !tabs.includes(target)) return;
  const next = tabs[(tabs.indexOf(target) + step) % tabs.length];
  next.focus();
  next.click();
});

// On a tour, a presenter's remote turns the steps. It sends the page keys, which a slider would take
// for itself; or the arrows, which a slider keeps unless it was last moved by the pointer.
function turnStep(event) {
  const way = { ArrowRight: "next", PageDown: "next", ArrowLeft: "previous", PageUp: "previous" }[event.key];
  const button = document.getElementById(`tour-${way}`);
  const usesArrows = event.key?.startsWith("Arrow") ? ", input, [role=slider], [role=tab], [aria-haspopup], .body" : "";
  if (!button || event.altKey || event.target.closest(`textarea, [role=listbox], dialog${usesArrows}`)) return;
  event.preventDefault();
  event.stopPropagation();
  button.click();
}
addEventListener("keydown", turnStep, true);
addEventListener("pointerup", () => {
  if (document.activeElement.matches("[role=slider], [type=range]")) document.getElementById("tour-next")?.focus({ preventScroll: true });
});

addEventListener("click", ({ target }) => target.id === "skip" && document.getElementById("main").focus());

function shutMenu({ target }) {
  if (!target.closest("#menu :is(summary, label)")) document.getElementById("menu")?.removeAttribute("open");
}
addEventListener("click", shutMenu, true);

// dcc.Slider and dcc.Dropdown take no name, so they are found by role and given their control's.
let touring = false;
new MutationObserver(() => {
  // The button that started a tour is gone, and the focus would fall to the top of the page.
  const next = document.getElementById("tour-next");
  if (next && !touring) next.focus({ preventScroll: true });
  if (!next && touring) document.getElementById("main").focus({ preventScroll: true });
  touring = Boolean(next);
  const unnamed = '.control :is([role=slider], [aria-haspopup=listbox]):not([aria-labelledby*="-label"])';
  for (const widget of document.querySelectorAll(unnamed)) {
    const label = `${widget.closest(".control").dataset.control}-label`;
    widget.setAttribute("aria-labelledby", `${label} ${widget.getAttribute("aria-labelledby") ?? ""}`);
  }
}).observe(document.body, { childList: true, subtree: true });
