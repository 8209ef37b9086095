// Small helpers. Text from the server or the user only ever becomes a text node.

export const $ = (selector, root = document) => root.querySelector(selector);
export const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const element = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svgElement = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const filledWith = new WeakMap();

/** Rebuild a node's children only when `content` has changed, which keeps focus and scroll. */
export function fill(node, content, makeChildren) {
  const key = JSON.stringify(content);
  if (filledWith.get(node) === key) return;
  filledWith.set(node, key);
  node.replaceChildren(...makeChildren(content));
}

export function until(test) {
  return new Promise((resolve) => {
    const look = () => (test() ? resolve() : setTimeout(look, 10));
    look();
  });
}
