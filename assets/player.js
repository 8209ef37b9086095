// Plays the Wave tab's film. layouts/figures/wave.py packs its frames into the figure.
// Plotly cannot redraw fast enough, so frames go on a canvas over its axes until the film pauses.

{
  const { lab } = dash_clientside;
  const FRAMES_PER_SECOND = 24;
  const ECHO_COLOUR = "#00704a";
  const NO_FIELD = -128;
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const picture = document.createElement("canvas");
  let film = null;
  let wanted = !calm.matches; // whether it should play, if there is a film
  let frame = 0;
  let shownAt = 0;
  let request = 0;
  let revision = null;

  const byId = (id) => document.getElementById(id);
  const plot = () => document.querySelector("#wave-plot .js-plotly-plot");
  const isDrawn = () => film && plot()?.layout?.meta?.levels === film.packed;

  function bytes(base64) {
    const text = atob(base64);
    const decoded = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) decoded[index] = text.charCodeAt(index);
    return decoded.buffer;
  }

  function levelsOf(panel) {
    const size = film.x.length * film.y.length;
    const start = (frame * film.panels + panel) * size;
    return film.levels.subarray(start, start + size);
  }

  /** The pen is in mm, with y upward, and `scale` is its pixels to each. */
  function paintField(pen, panel, shapes, scale) {
    const colours = new Int32Array(levelsOf(panel)).map((level) => film.palette[level - NO_FIELD]);
    const cell = film.x[1] - film.x[0];
    Object.assign(picture, { width: film.x.length, height: film.y.length });
    picture.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(colours.buffer), picture.width), 0, 0);
    pen.drawImage(picture, film.x[0] - cell / 2, film.y[0] - cell / 2, cell * picture.width, cell * picture.height);
    for (const { path, fillcolor, line } of shapes) {
      Object.assign(pen, { fillStyle: fillcolor, strokeStyle: line.color, lineWidth: line.width / scale });
      pen.fill(new Path2D(path), "evenodd");
      pen.stroke(new Path2D(path));
    }
  }

  function markEcho(pen, scale, top) {
    const { centre: [x, y], radii } = film.echo;
    if (radii[frame] <= 0) return;
    Object.assign(pen, { strokeStyle: ECHO_COLOUR, fillStyle: ECHO_COLOUR, lineWidth: 2.5 / scale });
    pen.setLineDash([8 / scale, 6 / scale]);
    pen.beginPath();
    pen.arc(x, y, radii[frame], 0, 2 * Math.PI);
    pen.stroke();
    // The name rides on top of the ring, and then along the picture's edge.
    const rise = Math.min(radii[frame], top - y - 26 / scale);
    pen.translate(x + Math.sqrt(radii[frame] ** 2 - rise ** 2) * (x > 0 ? -1 : 1), y + rise);
    pen.scale(1 / scale, -1 / scale);
    pen.setLineDash([]);
    Object.assign(pen, { font: "bold 18px sans-serif", textAlign: "center", strokeStyle: "white", lineWidth: 4 });
    pen.strokeText("echo", 0, -6);
    pen.fillText("echo", 0, -6);
  }

  /** While it is paused plotly draws the field, and only the echo's mark is painted. */
  function paint() {
    const canvas = byId("film");
    const box = canvas.getBoundingClientRect();
    const [width, height] = [box.width, box.height].map((each) => Math.round(each * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    else canvas.getContext("2d").clearRect(0, 0, width, height);
    const [pen, { layout }] = [canvas.getContext("2d"), plot()];
    for (const [panel, axes] of ["", "2"].slice(0, film.panels).entries()) {
      const area = plot().querySelector(`.draglayer .x${axes}y${axes} .nsewdrag`).getBoundingClientRect();
      const [[left, right], [bottom, top]] = [layout[`xaxis${axes}`].range, layout[`yaxis${axes}`].range];
      const scale = area.width / (right - left);
      pen.save();
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.transform(scale, 0, 0, -scale, area.left - box.left - left * scale, area.top - box.top + top * scale);
      pen.beginPath();
      pen.rect(left, bottom, right - left, top - bottom);
      pen.clip();
      if (wanted) paintField(pen, panel, layout.shapes.filter(({ xref }) => xref === `x${axes}`), scale);
      if (film.echo) markEcho(pen, scale, top);
      pen.restore();
    }
  }

  /** So that hovering, and a saved picture, are of the frame that is seen. */
  function handToPlotly() {
    const field = (level) => (level === NO_FIELD ? null : (film.limit * level * Math.abs(level)) / 127 ** 2);
    const rows = (levels) => film.y.map((_, n) => Array.from(levels.subarray(n * film.x.length, (n + 1) * film.x.length), field));
    const z = Array.from({ length: film.panels }, (_, panel) => rows(levelsOf(panel)));
    Plotly.update(plot(), { z }, {}, [...z.keys()]);
  }

  function tell() {
    byId("film-time").value = (1000 * frame) / (film.clock.length - 1);
    byId("film-time").ariaValueText = byId("film-clock").textContent = film.clock[frame];
  }

  function tick(now) {
    if (!film || !byId("player")) return;
    request = requestAnimationFrame(tick);
    const due = Math.floor(((now - shownAt) * FRAMES_PER_SECOND) / 1000);
    if (!due || !isDrawn()) return;
    if (wanted && film.painted && lab.isDragging()) return; // the time goes to the next picture
    film.painted = true;
    shownAt = due > 1 ? now : shownAt + 1000 / FRAMES_PER_SECOND;
    if (wanted) {
      frame = (frame + 1) % film.clock.length;
      paint();
    } else {
      cancelAnimationFrame(request);
      handToPlotly();
      paint();
    }
    tell();
  }

  function play(playing) {
    wanted = playing;
    cancelAnimationFrame(request);
    if (byId("player")) byId("film-play").textContent = playing ? "Pause" : "Play";
    request = requestAnimationFrame(tick);
  }

  /** Plotly fits square axes to the first range that it was given, until it is told another. */
  function forgetOldRanges(layout) {
    const drawn = plot()?.layout;
    const isNew = revision !== layout.uirevision;
    revision = layout.uirevision;
    if (!drawn?.xaxis || !isNew) return;
    const axes = ["xaxis", "yaxis", "xaxis2", "yaxis2"].filter((name) => drawn[name] && layout[name]);
    Plotly.relayout(plot(), Object.fromEntries(axes.map((name) => [`${name}.range`, [...layout[name].range]])));
  }

  lab.loadFilm = ({ data, layout }) => {
    const { meta } = layout;
    forgetOldRanges(layout);
    if (meta && film?.clock.length !== meta.clock.length) frame = wanted ? 0 : meta.still;
    film = meta && {
      ...meta,
      packed: meta.levels,
      levels: new Int8Array(bytes(meta.levels)),
      palette: new Uint32Array(bytes(meta.palette)),
      panels: data.filter(({ type }) => type === "heatmap").length,
      x: data[0].x,
      y: data[0].y,
    };
    byId("player").classList.toggle("loaded", Boolean(film));
    if (film) play(wanted);
    else byId("film").width = 0;
  };

  lab.filmFrame = () => (isDrawn() ? frame : null);

  // A paused mark must follow the axes when they are resized or zoomed.
  lab.repaintFilm = () => void (isDrawn() && !wanted && paint());

  lab.probe = (click) => {
    const point = click?.points.find((each) => "z" in each);
    if (!point || lab.state.values["wave-show"] !== "pulse") return;
    lab.act({ values: { "wave-across": +point.x.toFixed(1), "wave-up": +point.y.toFixed(1) } });
  };

  addEventListener("click", ({ target }) => target.id === "film-play" && play(!wanted));
  addEventListener("input", ({ target }) => {
    if (target.id !== "film-time" || !film) return;
    frame = Math.round((target.value / 1000) * (film.clock.length - 1));
    play(false);
  });
  // The slider is finer than the frames, so a key's own step would never reach the next one.
  addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (event.target.id !== "film-time" || !step || !film) return;
    event.preventDefault();
    frame = (frame + step + film.clock.length) % film.clock.length;
    play(false);
  });
  calm.addEventListener("change", () => calm.matches && play(false));
}
