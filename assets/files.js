// Files wait here for their turn, and overlays are kept for a server that has lost them.

{
  const { lab } = dash_clientside;
  const MOST_MEGABYTES = 50;
  const MOST_KEPT = 12; // more than are shown, so that Back can restore them
  const kept = new Map();
  let queue = [];
  let wanted = [];

  const set = (id, props) => dash_clientside.set_props(id, props);
  const tell = (message) => lab.act({ notice: { message, control: "" } });
  const offer = () => void (queue.length && set("file", { data: { ...queue[0] } }));

  function nextFile() {
    queue.shift();
    offer();
  }

  Object.assign(lab, {
    nextFile,
    queueFiles(contents, names) {
      if (!contents) return;
      const idle = !queue.length;
      queue.push(...names.map((name, n) => ({ name, contents: contents[n], answers: {}, follows: n > 0 })));
      // Else the same file could not be chosen again.
      set(dash_clientside.callback_context.triggered_id, { contents: null });
      if (idle) offer();
    },
    ask: (form) => document.getElementById("question")[form ? "showModal" : "close"](),
    answer(_clicks, fields, values) {
      const given = Object.fromEntries(fields.map(({ answer }, n) => [answer, values[n]]));
      queue[0].answers = { ...queue[0].answers, ...given };
      offer();
    },
    fileOpened(action) {
      if (action.keep) kept.set(action.keep, queue[0]);
      lab.act(action);
      const unused = [...kept.keys()].find((id) => !lab.state.overlays.some((each) => each.id === id));
      if (kept.size > MOST_KEPT) kept.delete(unused);
      nextFile();
    },
    abandonFiles() {
      queue = [];
      for (const id of ["file-progress", "export-progress"]) set(id, { children: null });
    },
    wantFiles(ids) {
      wanted = ids;
    },
    fileToResend: () => kept.get(wanted[0]),
    stillKept: (overlays) => overlays.filter(({ id }) => kept.has(id)),

    savePicture() {
      const [{ tab }, format] = [lab.state.values, dash_clientside.callback_context.triggered_id.picture];
      const frame = document.querySelector(".plot:not(.empty)");
      if (!frame) return tell("That did not work: this view has no plot to export.");
      const { figure } = dash_component_api.getLayout(`${tab}-plot`).props;
      const size = { width: frame.offsetWidth, height: frame.offsetHeight, scale: format === "png" ? 2 : 1 };
      Plotly.downloadImage(structuredClone(figure), { format, filename: tab, ...size });
    },
  });

  // dcc.Upload would pass over a large file in silence, or read all of it first.
  function refuseLarge(event) {
    const files = [...((event.dataTransfer ?? event.target).files ?? [])];
    const large = files.find(({ size }) => size > MOST_MEGABYTES * 2 ** 20);
    if (!large) return;
    event.preventDefault();
    event.stopPropagation();
    tell(`${large.name} is over ${MOST_MEGABYTES} MB, so nothing was opened.`);
  }
  const showZone = (shown) => document.documentElement.classList.toggle("dropping", shown);
  addEventListener("dragenter", (event) => showZone(event.dataTransfer.types.includes("Files")), true);
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || showZone(false), true);
  addEventListener("drop", () => showZone(false), true);
  addEventListener("drop", refuseLarge, true);
  addEventListener("change", refuseLarge, true);
  addEventListener("cancel", ({ target }) => target.id === "question" && nextFile(), true);
}
