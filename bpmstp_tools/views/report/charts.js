// The front, and a plan's Gantt chart under the prices and the total power.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const LETTER_WIDTH = 6.2;

function linear(low, high, from, to) {
  return (value) => from + ((value - low) / (high - low || 1)) * (to - from);
}

function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

function roundTicks(low, high, count) {
  const least = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function timeTicks(plant) {
  if (plant.clock) return plant.clock.ticks;
  return roundTicks(0, plant.prices.length, 12).filter(Number.isInteger).map((slot) => [slot, String(slot)]);
}

function label(x, y, text, anchor = "start", attributes = {}) {
  return shape("text", { x, y, "text-anchor": anchor, ...attributes }, text);
}

function cut(text, letters) {
  const all = [...text];
  return all.length <= letters ? text : letters < 5 ? "" : `${all.slice(0, letters - 3).join("")}…${all.slice(-2).join("")}`;
}

// Plants of different periods or slot lengths share one axis of real time.
function instant(plant, slot) {
  return plant.clock ? plant.clock.origin + slot * plant.clock.slotMinutes : slot;
}

// Returns where each plan was drawn.
function drawFront(svg, runs, picked) {
  const [width, height, left, bottom] = [680, 250, 62, 226];
  const points = runs.flatMap((run) => run.plans.map((plan, index) => ({ run, index, plan, at: instant(run.plant, plan.makespan) })));
  const [soonest, latest] = extent(points.map((point) => point.at));
  const x = linear(soonest, latest, left + 10, width - 24);
  const boundsOf = (run) => run.bounds.filter(([slot]) => slot >= run.plans[0].makespan && instant(run.plant, slot) <= latest);
  const costs = extent([...points.map((point) => point.plan.cost), ...runs.flatMap(boundsOf).map(([, bound]) => bound)]);
  const y = linear(...costs, bottom - 8, 24);
  const plant = picked.run.plant;
  const parts = [label(0, 12, plant.currency ? `cost (${plant.currency})` : "cost"), label(width, 12, "dashed: no plan can be cheaper", "end")];
  if (!runs.some((run) => run.bounds.length)) parts.pop();
  for (const cost of roundTicks(...costs, 5)) {
    parts.push(shape("line", { class: "grid", x1: left, x2: width, y1: y(cost), y2: y(cost) }), label(left - 5, y(cost) + 4, cost.toLocaleString("en"), "end"));
  }
  let free = 0;
  for (const [slot, text] of timeTicks(plant)) {
    const at = x(instant(plant, slot));
    if (at < Math.max(left, free) || at > width - 20) continue;
    parts.push(shape("line", { class: "grid", x1: at, x2: at, y1: 20, y2: bottom }), label(at, bottom + 15, text, "middle"));
    free = at + 66;
  }
  for (const run of runs) {
    const steps = (pairs) => pairs.map(([slot, cost], index) => `${index ? "H" : "M"}${x(instant(run.plant, slot))}${index ? "V" : ","}${y(cost)}`).join("");
    parts.push(shape("path", { class: "bound", stroke: run.colour, d: steps(boundsOf(run)) }));
    parts.push(shape("path", { class: "steps", stroke: run.colour, d: steps(run.plans.map((plan) => [plan.makespan, plan.cost])) }));
  }
  for (const point of points) {
    Object.assign(point, { x: x(point.at), y: y(point.plan.cost) });
    parts.push(shape("circle", { cx: point.x, cy: point.y, r: point.run.plans.length > 60 ? 1.5 : 3.5, fill: point.run.colour }));
  }
  const chosen = points.find((point) => point.run === picked.run && point.index === picked.index);
  parts.push(shape("circle", { class: "picked", cx: chosen.x, cy: chosen.y, r: 6 }));
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.replaceChildren(...parts);
  return points;
}

// Each value holds for its number of slots, or for one.
function curve(values, slots, x, top, style, title) {
  const [low, high] = extent([0, ...values]);
  const y = linear(low, high, top + 52, top);
  let path = `M${x(0)},${y(0)}`;
  let end = 0;
  values.forEach((value, index) => {
    end += slots[index] ?? 1;
    path += `V${y(value).toFixed(1)}H${x(end).toFixed(1)}`;
  });
  path += `V${y(0)}`;
  const ends = [high, low].map((value) => label(x(0) - 5, y(value) + 4, ROUND.format(value), "end"));
  return [shape("path", { class: style, d: path }), label(x(0), top - 4, title), ...ends];
}

// Returns the styles that it used, for the legend.
function drawGantt(svg, plant, plan, rows) {
  const [width, top] = [1140, 152];
  const lane = Math.max(Math.min(44, 460 / plant.machines.length), 13);
  const bottom = top + lane * plant.machines.length;
  const left = 12 + LETTER_WIDTH * Math.min(Math.max(8, ...plant.machines.map((name) => name.length)), 24);
  const x = linear(0, plant.prices.length, left, width - 34);
  const used = new Set();
  const box = (style, machine, first, end, share, ...children) => {
    used.add(style);
    const place = { x: x(first), y: top + lane * (machine + (1 - share) / 2), width: Math.max(x(end) - x(first), 1.5), height: lane * share };
    return shape("rect", { class: style, ...place }, ...children);
  };
  const parts = plant.idleSpans.flatMap(([closed, unattended], machine) => [
    ...closed.map((span) => box("closed", machine, ...span, 1)),
    ...unattended.map((span) => box("unattended", machine, ...span, 1)),
    label(left - 6, top + lane * (machine + 0.5) + 4, cut(plant.machines[machine], 24), "end"),
  ]);
  for (const [slot, text] of timeTicks(plant)) {
    parts.push(shape("line", { class: "grid", x1: x(slot), x2: x(slot), y1: 16, y2: bottom + 4 }), label(x(slot), bottom + 16, text, "middle"));
  }
  const { power, slots } = plan.load;
  const peak = `total power, with a peak of ${ROUND.format(extent([0, ...power])[1])}${plant.priceUnit ? " kW" : ""}`;
  parts.push(...curve(plant.prices, [], x, 16, "prices", plant.priceUnit ? `price (${plant.priceUnit})` : "price"));
  parts.push(...curve(power, slots, x, 90, "power", peak));
  for (const row of rows) {
    const tip = () => shape("title", {}, `${row.label}: ${when(plant, row.start)} to ${when(plant, row.end)}, ${money(plant, row.cost)}`);
    if (row.kind !== "job") {
      parts.push(box(row.kind.replace(" ", "-"), row.machine, row.start, row.end, row.kind === "idle" || row.kind === "off" ? 0.2 : 0.55, tip()));
      continue;
    }
    if (row.spans.length > 1) parts.push(box("paused", row.machine, row.start, row.end, 0.08));
    for (const [first, end] of row.spans) {
      parts.push(box(row.lateCost === undefined ? "job" : "job late", row.machine, first, end, 0.8, tip()));
      const text = cut(row.name, Math.floor((x(end) - x(first) - 2) / LETTER_WIDTH));
      if (text) parts.push(label((x(first) + x(end)) / 2, top + lane * (row.machine + 0.5) + 3.5, text, "middle", { class: "on-job" }));
    }
  }
  parts.push(shape("line", { class: "finish", x1: x(plan.makespan), x2: x(plan.makespan), y1: 16, y2: bottom }));
  svg.setAttribute("viewBox", `0 0 ${width} ${bottom + 22}`);
  svg.replaceChildren(...parts);
  return used;
}

function legendOf(styles) {
  return [...styles].sort().flatMap((style) => [
    shape("svg", {}, shape("rect", { class: style, width: 18, height: style === "paused" ? 2 : 11, y: style === "paused" ? 5 : 0 })),
    style.replace("job late", "late job").replace("-", " "),
  ]);
}
