// dcc.Location reads the address. It can only add to the history, and an edit must not.

{
  const { lab } = dash_clientside;
  let own = null; // the fragment that stands for the page as it is
  let shownAt = 0;
  let isDue = false; // whether it waits to be written

  function write() {
    lab.after("link");
    isDue = false;
    if (!own) return;
    try {
      history.replaceState({ overlays: lab.state.overlays, aside: lab.aside }, "", own);
      dash_clientside.set_props("address", { hash: own });
    } catch {
      lab.after("link", 2000, write); // browsers limit how often the address may change
    }
  }

  Object.assign(lab, {
    showLink(link) {
      if (isDue && own === `#${link}`) return; // or each poll of a long solve would put it off
      [own, isDue] = [`#${link}`, true];
      lab.after("link", performance.now() - shownAt > 500 ? 0 : 250, write);
      shownAt = performance.now();
    },
    keepInHistory() {
      write();
      history.pushState(history.state, "");
    },
    async foreignLink(hash) {
      if (hash == null || hash === own) return dash_clientside.no_update;
      own = null;
      const { overlays = lab.state.overlays, aside } = history.state ?? {};
      await lab.recallFiles([...overlays, ...(aside?.overlays ?? [])]);
      return { hash, overlays: lab.stillKept(overlays) };
    },
    currentAddress: () => new URL(own ?? "", location.href).href,
  });

  // dcc.Location is silent if two entries differ only in their overlays, or in an unwritten edit.
  addEventListener("popstate", () => {
    own = null;
    dash_clientside.set_props("address", { hash: location.hash });
  });
}
