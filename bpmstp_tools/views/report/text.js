// Elements, and times and amounts in words. A user's text only ever becomes a text node.

function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(document.getElementById("front").namespaceURI, tag), attributes, children);
}

function filled(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

const TWO_PLACES = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const ROUND = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const DAY = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });

function money(plant, amount) {
  return plant.currency ? `${TWO_PLACES.format(amount)} ${plant.currency}` : amount.toLocaleString("en");
}

// The plant's own clock, whatever the reader's is.
function dayOf(plant, slot) {
  return plant.clock ? DAY.format(new Date(plant.clock.stamps[slot].slice(0, 10))).replace(",", "") : "";
}

function timeOf(plant, slot) {
  return plant.clock ? plant.clock.stamps[slot].slice(11, 16) : String(slot);
}

function when(plant, slot) {
  return plant.clock ? `${dayOf(plant, slot)} ${timeOf(plant, slot)}` : `slot ${slot}`;
}

function rowsOf(plant, plan) {
  return plan.rows.map((index) => {
    const [job, machine, start, end, use, cost, , lateCost] = plant.rows[index];
    const [kind, energy, spans = [[start, end]]] = plant.uses[use];
    const name = job === null ? "" : plant.jobs[job];
    const label = kind === "job" ? name : kind === "changeover" ? `changeover to ${name}` : kind;
    return { job, machine, start, end, cost, lateCost, kind, energy, spans, name, label };
  });
}
