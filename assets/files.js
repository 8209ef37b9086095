// Files wait here for their turn. Exports start from here too.

{
  const { lab } = dash_clientside;
  const MOST_MEGABYTES = 50;
  let queue = [];
  let wanted = [];
  let exporting = null;

  const set = (id, props) => dash_clientside.set_props(id, props);
  const tell = (message, passing) => lab.act({ notice: { message, control: "", passing } });
  const offer = () => void (queue.length && set("file", { data: { ...queue[0] } }));

  function nextFile() {
    queue.shift();
    offer();
  }

  Object.assign(lab, {
    nextFile,
    tell,
    queueFiles(contents, names) {
      if (!contents) return;
      if (lab.state.values.tour) lab.act({ values: { tour: "" } }); // a file is for the user's own design
      const idle = !queue.length;
      const files = names.map((name, n) => ({ name, contents: contents[n], answers: {}, follows: n > 0 }));
      // Several go first as one, in case they are an array's.
      const whole = { name: `${names[0]} and ${names.length - 1} more`, contents: "", answers: {}, together: files };
      queue.push(...(files.length > 1 ? [whole] : files));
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
    answerAsBoard: (clicks) => void (clicks && lab.answer(clicks, [{ answer: "board" }], [true])),
    /** Forgets the answers to this question and the one before. "column 3" is one of several. */
    goBack(_clicks, fields) {
      const questionOf = (key) => key.split(" ")[0];
      const given = Object.entries(queue[0].answers);
      const open = fields.map(({ answer }) => questionOf(answer));
      open.push(given.map(([key]) => questionOf(key)).findLast((each) => !open.includes(each)));
      queue[0].answers = Object.fromEntries(given.filter(([key]) => !open.includes(questionOf(key))));
      offer();
    },
    fileOpened(action) {
      if (action.separate) {
        queue.splice(0, 1, ...queue[0].together);
        return offer();
      }
      if (action.keep) lab.keepFile(action.keep, queue[0]);
      lab.act(action);
      nextFile();
    },
    abandonFiles() {
      queue = [];
      for (const id of ["file-progress", "export-progress"]) set(id, { children: null });
    },
    wantFiles(ids) {
      wanted = ids;
    },
    fileToResend: () => lab.keptFile(wanted[0]),

    /** The file is of the page as it is now, whatever the user does meanwhile. */
    startExport() {
      const { triggered, triggered_id: button } = dash_clientside.callback_context;
      if (!triggered.some(({ value }) => value)) return;
      const settings = lab.forServer();
      settings.values = { ...settings.values, "wave-frame": lab.filmFrame() };
      exporting = { kind: button.export, settings };
      set("export", { data: exporting });
    },
    pollExport() {
      if (exporting) set("export", { data: { ...exporting, settings: { ...exporting.settings, is_hidden: document.hidden } } });
    },
    cancelExport() {
      exporting = null;
      set("export", { data: {} });
    },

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
    if (files.reduce((sum, { size }) => sum + size, 0) <= MOST_MEGABYTES * 2 ** 20) return;
    event.preventDefault();
    event.stopPropagation();
    const what = files.length > 1 ? "These files together are" : `${files[0].name} is`;
    const advice = files.length > 1 ? " Open them one by one, or zip an array’s." : "";
    tell(`${what} over ${MOST_MEGABYTES} MB, so nothing was opened.${advice}`);
  }
  const showZone = (shown) => document.documentElement.classList.toggle("dropping", shown);
  addEventListener("dragenter", (event) => showZone(event.dataTransfer.types.includes("Files")), true);
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || showZone(false), true);
  addEventListener("drop", () => showZone(false), true);
  addEventListener("drop", refuseLarge, true);
  addEventListener("change", refuseLarge, true);
  addEventListener("cancel", ({ target }) => target.id === "question" && nextFile(), true);
}
