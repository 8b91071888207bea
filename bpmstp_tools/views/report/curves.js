// The panels over and under the Gantt chart: the prices, the site's load, and each resource's use.

// A curve is each level's number of slots and its value, in turn. This gives a value for each slot of the span.
function bySlot(curve, [first, end]) {
  const values = new Array(end - first).fill(0);
  let slot = 0;
  for (let index = 0; index < (curve?.length ?? 0) && slot < end; index += 2) {
    const until = slot + curve[index];
    if (until > first) values.fill(curve[index + 1], Math.max(slot - first, 0), until - first);
    slot = until;
  }
  return values;
}

// The steps of values that begin at the slot `first`. A null leaves a gap.
function outline(values, first, x, y) {
  let path = "";
  values.forEach((value, index) => {
    if (value === null) return;
    const before = values[index - 1] ?? null;
    if (before === null) path += `M${x(first + index).toFixed(1)},${y(value).toFixed(1)}`;
    else if (before !== value) path += `V${y(value).toFixed(1)}`;
    if (values[index + 1] !== value) path += `H${x(first + index + 1).toFixed(1)}`;
  });
  return path;
}

function drawLine(chart, style, values, first, y) {
  chart.add(style, shape("path", { class: style, d: outline(values, first, chart.x, y) }));
}

function drawArea(chart, style, values, first, y) {
  if (!values.length) return;
  const d = `${outline(values, first, chart.x, y)}V${y(0).toFixed(1)}H${chart.x(first).toFixed(1)}Z`;
  chart.add(style, shape("path", { class: style, d }));
}

// Takes the next `height` pixels of the chart, and returns their scale.
function panel(chart, title, axis, height) {
  const top = chart.bottom + 20;
  chart.bottom = top + height;
  const y = linear(axis.low, axis.high > axis.low ? axis.high : axis.low + 1, chart.bottom, top);
  chart.labels.push(label(0, top - 8, title, "start", { class: "title" }));
  for (const [value, text] of axis.ticks) chart.labels.push(label(chart.left - 5, y(value) + 4, text, "end"));
  return y;
}

function drawPrices(chart, plant) {
  const { title, curve, axis } = plant.prices;
  const y = panel(chart, title, axis, 44);
  const [first, end] = chart.span;
  const prices = bySlot(curve, chart.span);
  const known = Math.min(Math.max(plant.estimatedFrom ?? end, first), end);
  drawArea(chart, "prices", prices.slice(0, known - first), first, y);
  drawArea(chart, "estimated", prices.slice(known - first), known, y);
  if (known < end) chart.note(known, y(axis.low) - 4, "estimated", "estimate-note");
}

function drawPaidPeak(chart, { load, spans }, axis, y) {
  const [first, end] = chart.span;
  const loads = new Array(end - first).fill(null);
  for (const span of spans) loads.fill(load, ...span.map((slot) => Math.max(slot - first, 0)));
  if (load <= axis.high && loads.includes(load)) drawLine(chart, "paid-peak", loads, first, y);
}

// The machines are stacked on the base load. Solar hangs below zero, and the line is what the meter sees.
function drawLoad(chart, plant, plan) {
  const axis = plan.loadAxis;
  const y = panel(chart, plant.loadTitle, axis, plant.solar ? 96 : 68);
  const first = Math.min(Math.max(chart.span[0], plant.now ?? 0), chart.span[1]);
  const span = [first, chart.span[1]];
  const [machines, base, solar] = [plan.load, plant.baseLoad, plant.solar].map((curve) => bySlot(curve, span));
  const stack = machines.map((power, index) => power + base[index]);
  drawArea(chart, "machines", stack, first, y);
  if (plant.baseLoad) drawArea(chart, "base-load", base, first, y);
  if (plant.solar) drawArea(chart, "solar", solar.map((power) => -power), first, y);
  drawLine(chart, "net-load", stack.map((power, index) => power - solar[index]), first, y);
  if (plant.cap) {
    const caps = bySlot(plant.cap, chart.span).map((cap) => (cap !== null && cap <= axis.high * 1.001 ? cap : null));
    if (caps.some((cap) => cap !== null)) drawLine(chart, "cap", caps, chart.span[0], y);
  }
  for (const paid of plant.paidPeaks) drawPaidPeak(chart, paid, axis, y);
  if (!plan.peak) return;
  const [slot, load, phrase] = plan.peak;
  if (slot < first || slot >= chart.span[1]) return;
  chart.add("peak", shape("circle", { class: "peak", cx: chart.x(slot + 0.5), cy: y(load), r: 3.5 }));
  chart.note(slot, y(axis.high) - 8, phrase, "peak-note");
}

function drawResources(chart, plant, plan) {
  const height = plant.resources.length > 4 ? 10 : 24;
  chart.bottom += plant.resources.length ? 6 : 0;
  plant.resources.forEach((resource, index) => {
    const [summary, curve] = plant.shared[plan.resources[index]];
    const top = chart.bottom + 3;
    chart.bottom = top + height;
    const y = linear(0, resource.ceiling || 1, chart.bottom, top);
    const name = label(chart.left - 6, top + height / 2 + 4, `${resource.short}: ${summary}`, "end");
    name.append(shape("title", {}, `${resource.name}: at most ${summary} in use`));
    chart.labels.push(name);
    drawArea(chart, "in-use", bySlot(curve, chart.span), chart.span[0], y);
    drawLine(chart, "capacity", bySlot(resource.capacity, chart.span), chart.span[0], y);
  });
}
