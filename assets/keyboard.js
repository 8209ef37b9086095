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

// On a tour, the arrow and page keys turn the steps, unless a widget has a use for them.
addEventListener("keydown", (event) => {
  const way = { ArrowRight: "next", PageDown: "next", ArrowLeft: "previous", PageUp: "previous" }[event.key];
  const button = document.getElementById(`tour-${way}`);
  const inUse = "input, textarea, [role=slider], [role=tab], [role=listbox], [aria-haspopup], .body, dialog";
  if (!button || event.altKey || event.target.closest(inUse)) return;
  event.preventDefault();
  button.click();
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
