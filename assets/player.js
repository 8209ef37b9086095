// Plays the Wave tab's film. layouts/figures/wave.py packs its frames into the figure.
// Plotly cannot redraw fast enough, so frames go on a canvas over its axes until the film pauses.

{
  const { lab } = dash_clientside;
  const FRAMES_PER_SECOND = 24;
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

  function paint() {
    const canvas = byId("film");
    const box = canvas.getBoundingClientRect();
    const [width, height] = [box.width, box.height].map((each) => Math.round(each * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    else canvas.getContext("2d").clearRect(0, 0, width, height);
    Object.assign(picture, { width: film.x.length, height: film.y.length });
    const [pen, { layout }, cell] = [canvas.getContext("2d"), plot(), film.x[1] - film.x[0]];
    for (const [panel, axes] of ["", "2"].slice(0, film.panels).entries()) {
      const colours = new Int32Array(levelsOf(panel)).map((level) => film.palette[level - NO_FIELD]);
      const pixels = new ImageData(new Uint8ClampedArray(colours.buffer), picture.width);
      picture.getContext("2d").putImageData(pixels, 0, 0);
      const area = plot().querySelector(`.draglayer .x${axes}y${axes} .nsewdrag`).getBoundingClientRect();
      const [[left, right], [bottom, top]] = [layout[`xaxis${axes}`].range, layout[`yaxis${axes}`].range];
      const scale = area.width / (right - left);
      pen.save();
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.transform(scale, 0, 0, -scale, area.left - box.left - left * scale, area.top - box.top + top * scale);
      pen.beginPath();
      pen.rect(left, bottom, right - left, top - bottom);
      pen.clip();
      pen.drawImage(picture, film.x[0] - cell / 2, film.y[0] - cell / 2, cell * picture.width, cell * picture.height);
      for (const { path, fillcolor, line } of layout.shapes.filter(({ xref }) => xref === `x${axes}`)) {
        Object.assign(pen, { fillStyle: fillcolor, strokeStyle: line.color, lineWidth: line.width / scale });
        pen.fill(new Path2D(path), "evenodd");
        pen.stroke(new Path2D(path));
      }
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
      byId("film").width = 0;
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
