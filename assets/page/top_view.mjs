// The array from above, to scale.

import { $, svgElement } from "./dom.mjs";

const WIDTH = 300;
const HEIGHT = 150;
const STEPS = [1, 1.5, 2, 3, 4.5, 6.5];
let scale = 1; // pixels for each mm
let picture, marks, ruler;

export function startTopView() {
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
  scale = 1 / (mmPerPixel > 0.85 ? roundUp(mmPerPixel) : 0.85);
  while (marks.children.length > positions.length) marks.lastChild.remove();
  while (marks.children.length < positions.length) marks.append(newMark(marks.children.length));
  positions.forEach((place, index) => {
    const mark = marks.children[index];
    const radius = Math.max((width / 2) * scale, 2);
    mark.setAttribute("transform", `translate(${place[0] * scale} ${-place[1] * scale})`);
    mark.classList.toggle("fed", fed === "all" || fed === index + 1);
    mark.classList.toggle("small", radius < 7);
    mark.classList.toggle("crowded", radius < 7 && positions.length > 12);
    $(".body", mark).setAttribute("r", radius);
  });
  drawRuler();
}

function newMark(index) {
  return svgElement(
    "g",
    { class: "antenna" },
    svgElement("circle", { class: "body" }),
    svgElement("text", {}, String(index + 1)),
  );
}

function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * (STEPS.find((step) => step * decade >= value) ?? 10);
}

function drawRuler() {
  const decade = 10 ** Math.floor(Math.log10(70 / scale));
  const mm = decade * [5, 2, 1].find((step) => step * decade * scale <= 70);
  const [x, y] = [8 - WIDTH / 2, HEIGHT / 2 - 7];
  ruler.replaceChildren(
    svgElement("path", { d: `M${x} ${y - 3}v3h${mm * scale}v-3` }),
    svgElement("text", { x: x + 3, y: y - 5 }, `${mm} mm`),
  );
}
