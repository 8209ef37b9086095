// The array from above, to scale. Elements can be dragged, or moved with the arrow keys.

import { $, fill, svgElement } from "./dom.mjs";

const WIDTH = 300;
const HEIGHT = 150;
const STEPS = [1, 1.5, 2, 3, 4.5, 6.5];
let scale = 1; // pixels for each mm
let picture, marks, ruler, handlers;
let shown = []; // the last good positions
let dragging = false;

export function startTopView(given) {
  handlers = given;
  marks = svgElement("g");
  ruler = svgElement("g", { class: "ruler" });
  const [x, y] = [WIDTH / 2, HEIGHT / 2];
  picture = svgElement(
    "svg",
    { viewBox: `${-x} ${-y} ${WIDTH} ${HEIGHT}`, role: "group", "aria-label": "Top view, to scale" },
    svgElement("path", { class: "axes", d: `M${-x} 0H${x}M0 ${-y}V${y}` }),
    svgElement("text", { x: x - 5, y: -5, "text-anchor": "end" }, "x"),
    svgElement("text", { x: 5, y: 12 - y }, "y"),
    ruler,
    marks,
  );
  $("#top-view").append(picture);
}

export function showArray({ positions, width, fed }) {
  const reach = (axis) => Math.max(...positions.map((place) => Math.abs(place[axis]))) + width / 2;
  // The scale moves in steps, so that a drag of the spacing is seen to move the elements.
  const mmPerPixel = Math.max(reach(0) / (WIDTH / 2 - 12), reach(1) / (HEIGHT / 2 - 6), 0.8);
  if (!dragging) scale = 1 / (mmPerPixel > 0.85 ? roundUp(mmPerPixel) : 0.85);
  shown = positions;
  while (marks.children.length > positions.length) marks.lastChild.remove();
  while (marks.children.length < positions.length) marks.append(newMark(marks.children.length));
  positions.forEach((place, index) => {
    const mark = marks.children[index];
    const radius = Math.max((width / 2) * scale, 2);
    mark.setAttribute("transform", `translate(${place[0] * scale} ${-place[1] * scale})`);
    mark.setAttribute("aria-label", `Element ${index + 1} at ${place.join(", ")} mm`);
    mark.classList.toggle("fed", fed === "all" || fed === index + 1);
    mark.classList.toggle("small", radius < 7);
    mark.classList.toggle("crowded", radius < 7 && positions.length > 12);
    $(".body", mark).setAttribute("r", radius);
    $(".grip", mark).setAttribute("r", Math.max(radius, 8));
  });
  fill(ruler, scale, drawRuler);
}

function newMark(index) {
  const mark = svgElement(
    "g",
    { class: "antenna", tabindex: 0, role: "button" },
    svgElement("title", {}, "Drag or use the arrow keys to move it. Click or Enter feeds it."),
    svgElement("circle", { class: "grip" }),
    svgElement("circle", { class: "body" }),
    svgElement("text", {}, String(index + 1)),
  );
  mark.addEventListener("pointerdown", (event) => startDrag(mark, index, event));
  mark.addEventListener("keydown", (event) => nudge(index, event));
  return mark;
}

function startDrag(mark, index, start) {
  const from = shown;
  const mmPerScreenPixel = 1 / (scale * picture.getScreenCTM().a);
  mark.setPointerCapture(start.pointerId);
  mark.onpointermove = ({ clientX, clientY }) => {
    const moved = [clientX - start.clientX, start.clientY - clientY];
    dragging ||= Math.hypot(...moved) > 3;
    const to = from[index].map((mm, axis) => Math.round(mm + moved[axis] * mmPerScreenPixel));
    if (dragging) handlers.onMove(from.with(index, to));
  };
  mark.onlostpointercapture = () => {
    mark.onpointermove = null;
    if (dragging) handlers.onDrop();
    else handlers.onChoose(index + 1);
    dragging = false;
  };
}

function nudge(index, event) {
  if (event.key === "Enter") handlers.onChoose(index + 1);
  const way = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
  if (!way) return;
  event.preventDefault();
  const step = event.shiftKey ? 10 : 1;
  shown = shown.with(index, shown[index].map((mm, axis) => +(mm + way[axis] * step).toFixed(4)));
  handlers.onMove(shown);
  handlers.onDrop();
}

function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * (STEPS.find((step) => step * decade >= value) ?? 10);
}

function drawRuler() {
  const decade = 10 ** Math.floor(Math.log10(70 / scale));
  const mm = decade * [5, 2, 1].find((step) => step * decade * scale <= 70);
  const [x, y] = [8 - WIDTH / 2, HEIGHT / 2 - 7];
  return [
    svgElement("path", { d: `M${x} ${y - 3}v3h${mm * scale}v-3` }),
    svgElement("text", { x: x + 3, y: y - 5 }, `${mm} mm`),
  ];
}
