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

addEventListener("click", ({ target }) => target.closest("#menu > summary") || document.getElementById("menu")?.removeAttribute("open"), true);

// dcc.Slider and dcc.Dropdown take no name, so they are found by role and given their control's.
// controls.css starts this animation on each one that appears.
addEventListener("animationstart", ({ animationName, target }) => {
  if (animationName !== "needs-name") return;
  const name = `${target.closest("[data-control]").dataset.control}-label`;
  const own = (target.getAttribute("aria-labelledby") ?? "").replace(name, "");
  target.setAttribute("aria-labelledby", `${name} ${own}`.trim());
});
