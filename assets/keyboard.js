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

function shutMenu({ target }) {
  if (!target.closest("#menu :is(summary, label)")) document.getElementById("menu")?.removeAttribute("open");
}
addEventListener("click", shutMenu, true);

// dcc.Slider and dcc.Dropdown take no name, so they are found by role and given their control's.
new MutationObserver(() => {
  const unnamed = '.control :is([role=slider], [aria-haspopup=listbox]):not([aria-labelledby*="-label"])';
  for (const widget of document.querySelectorAll(unnamed)) {
    const label = `${widget.closest(".control").dataset.control}-label`;
    widget.setAttribute("aria-labelledby", `${label} ${widget.getAttribute("aria-labelledby") ?? ""}`);
  }
}).observe(document.body, { childList: true, subtree: true });
