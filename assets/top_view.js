// Moving and choosing a body in the top view, by pointer or by keys. layouts/top_view.py draws it.

{
  const { lab } = dash_clientside;
  const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  let moved = null; // the place last asked for, until it has been drawn

  const bodyOf = ({ target }) => target.dataset?.body;
  const shifted = (from, by) => from.map((mm, axis) => +(mm + (by[axis] ?? 0)).toFixed(4));
  const choose = ({ body, port }) => lab.act({ values: port ? { body, fed: port } : { body }, edited: "body" });

  function place(body, to, placing) {
    moved = { body, to };
    const places = Object.entries({ ...lab.state.top_view.places_mm, [body]: to });
    if (Number(body)) {
      const lines = places.filter(([name]) => Number(name)).map(([, xyz]) => xyz.join(", "));
      lab.act({ values: { layout: "custom", positions: lines.join("\n") }, edited: "positions", placing });
    } else {
      const placed = (each, index) => (body.endsWith(` ${index + 1}`) ? { ...each, position_mm: to } : each);
      lab.act({ values: { obstacles: lab.state.values.obstacles.map(placed) }, edited: "obstacles", placing });
    }
  }

  addEventListener("pointerdown", (start) => {
    const [body, mark] = [bodyOf(start), start.target];
    if (!body || start.button) return;
    const { places_mm: from, span_mm: span } = lab.state.top_view;
    const mmPerPixel = span / mark.parentElement.clientWidth;
    let dragging = false;
    mark.setPointerCapture(start.pointerId);
    mark.onpointermove = ({ clientX, clientY }) => {
      const pixels = [clientX - start.clientX, start.clientY - clientY];
      dragging ||= Math.hypot(...pixels) > 3;
      const to = from[body].map((mm, axis) => (axis < 2 ? Math.round(mm + pixels[axis] * mmPerPixel) : mm));
      if (dragging) place(body, to, "dragging");
    };
    mark.onlostpointercapture = () => {
      mark.onpointermove = null;
      if (dragging) place(body, moved.to, "dropped");
      else choose(mark.dataset);
    };
  });

  addEventListener("keydown", (event) => {
    const [body, way] = [bodyOf(event), ARROWS[event.key]];
    if (body && ["Enter", " "].includes(event.key)) choose(event.target.dataset);
    if (!(body && way)) return;
    event.preventDefault();
    const underWay = lab.state.placing && document.body.dataset.state === "busy" && moved.body === body;
    const from = underWay ? moved.to : lab.state.top_view.places_mm[body];
    place(body, shifted(from, way.map((mm) => mm * (event.shiftKey ? 10 : 1))), "dropped");
  });
}
