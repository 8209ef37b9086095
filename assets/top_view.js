// Moving an element in the top view, by pointer or by arrow keys. layouts/top_view.py draws it.

{
  const { lab } = dash_clientside;
  const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  let moved = null; // the positions last asked for, until they have been drawn

  const indexOf = ({ target }) => Number(target.dataset?.element) - 1;
  const feed = (index) => lab.act({ values: { fed: String(index + 1) }, edited: "fed" });

  function place(positions, placing) {
    moved = positions;
    const lines = positions.map((xy) => xy.join(", ")).join("\n");
    lab.act({ values: { layout: "custom", positions: lines }, edited: "positions", placing });
  }

  addEventListener("pointerdown", (start) => {
    const [index, mark] = [indexOf(start), start.target];
    if (!(index >= 0) || start.button) return;
    const { positions_mm: from, span_mm: span } = lab.state.top_view;
    const mmPerPixel = span / mark.parentElement.clientWidth;
    let dragging = false;
    mark.setPointerCapture(start.pointerId);
    mark.onpointermove = ({ clientX, clientY }) => {
      const pixels = [clientX - start.clientX, start.clientY - clientY];
      dragging ||= Math.hypot(...pixels) > 3;
      const to = from[index].map((mm, axis) => Math.round(mm + pixels[axis] * mmPerPixel));
      if (dragging) place(from.with(index, to), "dragging");
    };
    mark.onlostpointercapture = () => {
      mark.onpointermove = null;
      if (dragging) place(moved, "dropped");
      else feed(index);
    };
  });

  addEventListener("keydown", (event) => {
    const [index, way] = [indexOf(event), ARROWS[event.key]];
    if (index >= 0 && ["Enter", " "].includes(event.key)) feed(index);
    if (!(index >= 0 && way)) return;
    event.preventDefault();
    const underWay = lab.state.placing && document.body.dataset.state === "busy";
    const from = underWay ? moved : lab.state.top_view.positions_mm;
    const step = event.shiftKey ? 10 : 1;
    place(from.with(index, from[index].map((mm, axis) => +(mm + way[axis] * step).toFixed(4))), "dropped");
  });
}
