// The bar that explains the current step of the tour.

import { $, element, fill } from "./dom.mjs";

/** _{...} becomes a subscript and ^{...} a superscript. */
function typeset(equation) {
  return equation.split(/([_^]\{[^}]*\})/).map((part, index) =>
    index % 2 ? element(part[0] === "_" ? "sub" : "sup", {}, part.slice(2, -1)) : part,
  );
}

export function showTour(step) {
  $("#tour").classList.toggle("running", Boolean(step));
  if (!step) return;
  fill($("#tour-text"), step, () => [
    element("h2", {}, step.title),
    element("p", { class: "equation" }, ...typeset(step.equation)),
    element("p", {}, step.text),
  ]);
  for (const way of ["previous", "next"]) {
    const button = $(`#tour [data-way=${way}]`);
    button.disabled = !step[way];
    button.dataset.step = step[way] ?? "";
  }
}
