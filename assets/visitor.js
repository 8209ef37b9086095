// What depends on the visitor: the screen, the finger, and whether they have been here before.

{
  const { lab } = dash_clientside;
  const queries = { dark: "(prefers-color-scheme: dark)", narrow: "(max-width: 760px), (max-height: 520px)" };
  const media = Object.entries(queries).map(([name, query]) => [name, matchMedia(query)]);
  const root = document.documentElement;
  const screen = () => ({
    ...Object.fromEntries(media.map(([name, { matches }]) => [name, matches])),
    projected: root.classList.contains("filled"),
  });
  lab.state.screen = screen();
  for (const [, query] of media) query.addEventListener("change", () => lab.act({ screen: screen() }));

  // The style sheet fills the window with the film. A phone's browser may have no full screen.
  function fill(filled) {
    if (filled === root.classList.contains("filled")) return;
    root.classList.toggle("filled", filled);
    if (filled) root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    lab.act({ screen: screen() });
  }
  addEventListener("click", ({ target }) => target.id === "film-fill" && fill(!root.classList.contains("filled")));
  addEventListener("keydown", ({ key }) => key === "Escape" && fill(false));
  addEventListener("fullscreenchange", () => document.fullscreenElement || fill(false));

  // On a phone, the header's buttons wait behind one.
  addEventListener("click", ({ target }) => {
    const more = document.getElementById("more");
    if (target === more) more.ariaExpanded = more.ariaExpanded !== "true";
  });

  // On a phone the row of tabs scrolls, and a link or a file may choose one that is out of sight.
  new MutationObserver(() => {
    const tab = document.getElementById(`${root.dataset.tab}-tab`);
    const row = tab?.closest("nav");
    if (!row || row.scrollWidth <= row.clientWidth) return;
    const [own, whole] = [tab, row].map((each) => each.getBoundingClientRect());
    row.scrollLeft += (own.left + own.right - whole.left - whole.right) / 2;
  }).observe(root, { attributeFilter: ["data-tab", "data-tour"] });

  // Plotly would take a swipe for a zoom, and the page would not scroll. A tap is still a click.
  for (const type of ["touchstart", "touchmove"]) {
    const pass = (event) => event.target.closest(".plot svg") && event.stopPropagation();
    addEventListener(type, pass, { capture: true, passive: true });
  }

  const ANSWERED = "uwbarray-invited";
  const invite = (shown) => root.classList.toggle("first-visit", shown);
  try {
    invite(!location.hash && !localStorage.getItem(ANSWERED));
    addEventListener("click", ({ target }) => {
      if (!target.closest("#invitation, .tour-steps")) return;
      invite(false);
      localStorage.setItem(ANSWERED, "yes");
    });
  } catch {
    invite(false); // the browser keeps nothing, so it would ask every time
  }
}
