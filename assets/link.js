// The address holds the last good design. Its entry in the history holds all the rest: refused and
// unsent values, the dimensions of other elements, the files, and what a tour has set aside.
// dcc.Location reads the address, but it can only add to the history, and an edit must not.

{
  const { lab } = dash_clientside;
  const EVERY_MS = 250; // browsers limit how often an entry may change
  let own = null; // the fragment that stands for the page as it is
  let lastGood = ""; // that of the last design that was accepted, even while another is opened
  let entry = null; // what came with the address that is being opened
  let isOpening = true; // meanwhile the page is still another entry's, and must not be written
  let writtenAt = 0;
  let isDue = false;

  function write() {
    lab.after("link");
    [isDue, writtenAt] = [false, performance.now()];
    if (isOpening) return;
    try {
      const isNew = own && own !== location.hash;
      history.replaceState(lab.snapshot(), "", own ?? location.href);
      if (isNew) dash_clientside.set_props("address", { hash: own });
    } catch {
      lab.after("link", 8 * EVERY_MS, write);
    }
  }

  function writeSoon() {
    if (!isDue) lab.after("link", writtenAt + EVERY_MS - performance.now(), write);
    isDue = true;
  }

  Object.assign(lab, {
    keepForReload: writeSoon,
    showLink(link) {
      lastGood = `#${link}`;
      if (isOpening || own === lastGood) return;
      own = lastGood;
      writeSoon();
    },
    keepInHistory() {
      write();
      history.pushState(history.state, "");
    },
    async foreignLink(hash) {
      if (hash == null || hash === own) return dash_clientside.no_update;
      [own, entry, isOpening] = [null, history.state, true];
      const { overlays = lab.state.overlays, aside } = entry ?? {};
      await lab.recallFiles([...overlays, ...(aside?.overlays ?? [])]);
      return { hash, overlays: lab.stillKept(overlays), is_pasted: !entry };
    },
    isOpeningLink: () => isOpening,

    /** The action, with all that the history's entry holds if it opens an address. */
    aroundLink(action) {
      if (action.from_link || action.notice?.control === "link") isOpening = false;
      if (!action.from_link) return action;
      // The entry may be from a release with other controls.
      const known = (values = {}) => Object.fromEntries(Object.entries(values).filter(([name]) => name in action.values));
      const whole = ({ values, accepted, edited = [], ...rest }) => ({
        ...rest,
        values: { ...action.values, ...known(values) },
        accepted: known(accepted),
        edited: edited.filter((name) => name in action.values),
      });
      const earlier = whole(entry ?? {});
      return { ...action, values: earlier.values, earlier, ...(entry?.aside && { aside: whole(entry.aside) }) };
    },

    async copyLink(clicks) {
      if (!clicks) return;
      try {
        await navigator.clipboard.writeText(new URL(lastGood, location.href).href);
        lab.tell("The link is copied.", true);
      } catch {
        lab.tell("This browser does not let the page copy. The link is in the address bar.");
      }
    },
  });

  addEventListener("beforeunload", () => {
    lab.enterTyped();
    write();
  });

  // dcc.Location is silent if two entries differ only in their overlays, or in an unwritten edit.
  addEventListener("popstate", () => {
    [own, isOpening] = [null, true];
    dash_clientside.set_props("address", { hash: location.hash });
  });
}
