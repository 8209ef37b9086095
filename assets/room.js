// Dragging the tag and the anchor on the Room tab's plan. layouts/figures/room.py draws it.

{
  const { lab } = dash_clientside;
  const GRIP_PIXELS = 14;
  const CLEARANCE_M = 0.05; // from the walls

  /** The plan's area on the screen, if the pointer is on it, with the room's own numbers. */
  function planAt({ target }) {
    const plot = target.closest?.("#room-plot .js-plotly-plot");
    if (!plot?.layout.meta?.places_m || target.dataset.subplot !== "xy") return null;
    const box = target.getBoundingClientRect();
    const [[left, right], [bottom, top]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
    const inMetres = ({ clientX, clientY }) => [
      left + ((clientX - box.left) / box.width) * (right - left),
      bottom + ((box.bottom - clientY) / box.height) * (top - bottom),
    ];
    return { ...plot.layout.meta, inMetres, grip: (GRIP_PIXELS * (right - left)) / box.width };
  }

  function startDrag(start) {
    const plan = !start.button && planAt(start);
    if (!plan) return;
    start.preventDefault(); // or plotly would begin a drag of its own
    const [x, y] = plan.inMetres(start);
    const away = (control) => Math.hypot(plan.places_m[control][0] - x, plan.places_m[control][1] - y);
    const holdsAnchor = away("room-anchor_m") < Math.min(plan.grip, away("tag-position_m"));
    const control = holdsAnchor ? "room-anchor_m" : "tag-position_m";
    const inside = (metres, axis) => Math.min(Math.max(metres, CLEARANCE_M), plan.size_m[axis] - CLEARANCE_M);
    const move = (event) => {
      const onFloor = plan.inMetres(event).map((metres, axis) => +inside(metres, axis).toFixed(2));
      lab.edit(control, [...onFloor, plan.places_m[control][2]].join(", "), "room-plot");
    };
    const dragging = new AbortController();
    addEventListener("pointermove", move, dragging);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => dragging.abort(), dragging);
    if (!holdsAnchor) move(start);
  }

  // It is not a capturing listener, so that undo.js has already ended the gesture before.
  addEventListener("pointerdown", startDrag);
}
