// Elements and scales. A user's text only ever becomes a text node or an attribute's value.

const byId = (id) => document.getElementById(id);

function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("front").namespaceURI, tag), attributes, children);
}

function filled(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

// For lists that may be longer than a call can have arguments.
function withChildren(node, children) {
  node.replaceChildren();
  for (const child of children) node.append(child);
  return node;
}

function label(x, y, text, anchor = "start", attributes = {}) {
  return shape("text", { x, y, "text-anchor": anchor, ...attributes }, text);
}

function upright(style, x, top, bottom) {
  return shape("line", { class: style, x1: x, x2: x, y1: top, y2: bottom });
}

function tableRow(tag, cells) {
  return element("tr", {}, ...cells.map(([style, ...content]) => element(tag, { class: style }, ...content)));
}

function linear(low, high, from, to) {
  if (low === high) return () => (from + to) / 2;
  return (value) => from + ((value - low) / (high - low)) * (to - from);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;

// In pixels, as a chart draws it.
function textWidth(text) {
  return ruler.measureText(text).width;
}

// The finest of the lists of ticks whose labels do not touch. Of the coarsest, those that touch are left out.
function fittingTicks(levels, x) {
  const isClear = ([at, text], [before, earlier]) => x(at) - x(before) > textWidth(text + earlier) / 2 + 10;
  const spaced = (ticks) => ticks.filter((tick, index) => !index || isClear(tick, ticks[index - 1]));
  return levels.findLast((ticks) => spaced(ticks).length === ticks.length) ?? spaced(levels[0]);
}

// A tick's label, kept within the chart.
function tickLabel(x, y, text, width) {
  const half = textWidth(text) / 2;
  return label(Math.min(x, width - half), y, text, "middle");
}

// Where a pointer's event is, in the coordinates of a chart.
function pointIn(svg, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}
