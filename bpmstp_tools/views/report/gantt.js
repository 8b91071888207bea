// A plan's chart. It is drawn at the size at which it is shown, so its text is never scaled down on a screen.

const LINE_HEIGHT = 12;
// In pixels: the margin has room for a day's name in bold.
const LEAST_MARGIN = 76;
// Machines' names stay on one line while they take at most this share of the width.
const NAMES_SHARE = 0.18;
// The size of small letters, as in style.css.
const SMALL = 8 / 11;
const SIGNS = { done: "✓", running: "►" };

// Each machine's name, on one line or on several short ones.
function nameLines(plant, isOnOneLine) {
  return plant.machines.map(({ lines }) => (isOnOneLine ? [lines.join("")] : lines.map((line) => line.trim())));
}

function leftMargin(plant, plan, names) {
  const resources = plant.resources.map(({ short }, index) => `${short}: ${plant.shared[plan.resources[index]][0]}`);
  const texts = [...names.flat(), ...resources];
  const titles = [plant.prices.title, plant.loadTitle];
  return 10 + [...texts, ...titles].reduce((most, text) => Math.max(most, textWidth(text)), LEAST_MARGIN);
}

function drawLanes(chart, plant, names, room) {
  return plant.machines.map(({ name, takesBatches, idleSpans: [closed, unattended] }, machine) => {
    const least = Math.max(Math.min(takesBatches ? 100 : 44, room / plant.machines.length), 16);
    const lines = names[machine];
    const height = Math.max(least, LINE_HEIGHT * lines.length + 4);
    // The batches' headings need a little more room above the first lane.
    if (takesBatches && !machine) chart.bottom += 6;
    const lane = { height, middle: chart.bottom + height / 2 };
    chart.bottom += height;
    for (const span of closed) chart.addBox("closed", lane, ...span);
    for (const span of unattended) chart.addBox("unattended", lane, ...span);
    const top = lane.middle + 4 - (LINE_HEIGHT * (lines.length - 1)) / 2;
    const texts = lines.map((line, index) => label(chart.left - 6, top + LINE_HEIGHT * index, line, "end"));
    chart.labels.push(shape("g", { class: "machine", "data-machine": machine }, ...texts, shape("title", {}, name)));
    return lane;
  });
}

// The text on two lines, parted at the space nearest to its middle.
function halves(text) {
  const spaces = [...text.matchAll(/ /g)].map((space) => space.index);
  const [at] = spaces.sort((one, other) => Math.abs(2 * one - text.length) - Math.abs(2 * other - text.length));
  return at ? [text.slice(0, at), text.slice(at + 1)] : [text];
}

// The text along a box, else across it, or null. Its letters are `scale` times the usual size.
function fittedText(text, { x, y, width, height }, scale = 1) {
  const [middle, level] = [x + width / 2, y + height / 2];
  const drawn = label(middle, level + 4 * scale, text, "middle", { class: scale < 1 ? "small" : "" });
  if (height < 9 * scale) return null;
  if (scale * textWidth(text) <= width - 1.5) return drawn;
  if (scale * textWidth(text) > height || width < 9 * scale) return null;
  return filled(drawn, { transform: `rotate(-90 ${middle} ${level})` }, []);
}

function textOnTwoLines(text, { x, y, width, height }) {
  const lines = halves(text);
  if (height < 2 * LINE_HEIGHT || lines.some((line) => textWidth(line) > width - 2)) return null;
  const top = y + height / 2 - 2;
  return shape("g", {}, ...lines.map((line, index) => label(x + width / 2, top + LINE_HEIGHT * index, line, "middle")));
}

// The most telling text that fits a bar. A job's mark is in its sheet too.
function barText(row, rect) {
  const box = Object.fromEntries(["x", "y", "width", "height"].map((key) => [key, Number(rect.getAttribute(key))]));
  const sign = (row.isLate ? "!" : "") + (SIGNS[row.status] ?? "");
  const { name, mark } = row.job;
  const whole = [sign, row.order && mark, name].filter(Boolean).join(" ");
  const short = mark || name;
  return (
    (textWidth(whole) > box.width - 2 ? textOnTwoLines(whole, box) : null) ??
    fittedText(whole, box) ??
    fittedText(`${sign} ${short}`.trim(), box) ??
    fittedText(short.replace(/^#/, ""), box, SMALL) ??
    ""
  );
}

function statesOf(row) {
  return [row.status === "not started" ? null : row.status, row.isLate ? "late" : null].filter(Boolean);
}

// A job's own bar, or its layer in a batch's.
function jobBar(chart, lane, row, plant, isNamed = true) {
  const states = statesOf(row);
  const colour = row.order?.colour ?? plant.aloneColour;
  const bar = shape("g", { class: ["bar", ...states].join(" "), tabindex: 0, role: "img", "aria-label": row.title });
  if (colour) bar.style.setProperty("--job", colour);
  if (row.order) bar.dataset.order = row.order.mark;
  for (const span of row.spans) {
    const box = chart.box("job", lane, ...span, SHARES.job);
    if (box) bar.append(box, isNamed ? barText(row, box) : "");
  }
  if (row.movedFrom) {
    const [x, y] = [chart.x(row.start), lane.middle - (lane.height * SHARES.job) / 2];
    bar.append(shape("path", { class: "moved", d: `M${x},${y - 3}h9l-9,9Z` }));
    chart.styles.add("moved");
  }
  for (const style of [...states, "job"]) chart.styles.add(style);
  return bar;
}

function drawJob(chart, lane, row, plant) {
  if (row.spans.length > 1) chart.addBox("paused", lane, row.start, row.end);
  return chart.add("job", jobBar(chart, lane, row, plant));
}

// A line from the end of each job to the start of each that follows it.
function drawWaits(chart, lanes, rows) {
  const jobs = new Map(rows.filter((row) => row.job).map((row) => [row.number, row]));
  for (const row of jobs.values()) {
    for (const before of row.job.follows.map((number) => jobs.get(number))) {
      const from = { x1: chart.x(before.end), y1: placeOf(lanes, before).middle };
      const to = { x2: chart.x(row.start), y2: placeOf(lanes, row).middle };
      const line = chart.add("wait", shape("line", { class: "wait", ...from, ...to }));
      line.style.setProperty("--job", row.order.colour);
      line.dataset.order = row.order.mark;
    }
  }
}

// The lanes get about `room` pixels. Returns the styles that it used, the row of each shape, and where the lanes are.
function drawGantt(svg, { plant, plan, rows }, { width, room, canSpareWidth }) {
  const [wrapped, whole] = [nameLines(plant, false), nameLines(plant, true)];
  const isTooTall = LINE_HEIGHT * wrapped.flat().length > room;
  const areShort = whole.every(([name]) => textWidth(name) <= NAMES_SHARE * Math.min(width, PAPER.width));
  const names = canSpareWidth && (isTooTall || areShort) ? whole : wrapped;
  const chart = new Chart(plan.span, leftMargin(plant, plan, names), width);
  const ticks = ticksFor(chart, plant);
  drawPrices(chart, plant);
  drawLoad(chart, plant, plan);
  const panelsBottom = chart.bottom;
  drawTimeAxis(chart, plant, ticks);
  const lanes = drawLanes(chart, plant, names, room);
  drawWaits(chart, lanes, rows);
  const rowOf = new Map();
  for (const row of blocksOf(rows)) {
    if (row.members) {
      for (const [part, own] of drawBatch(chart, lanes, row, plant)) rowOf.set(part, own);
      continue;
    }
    const lane = lanes[row.machine];
    const part = row.job
      ? drawJob(chart, lane, row, plant)
      : chart.addBox(row.kind.replace(" ", "-"), lane, row.start, row.end);
    if (part) rowOf.set(part, row);
  }
  drawResources(chart, plant, plan);
  const grid = ticks.map(([slot]) => upright("grid", chart.x(slot), 16, chart.bottom));
  if (plant.now !== null) {
    chart.add("now", upright("now", chart.x(plant.now), 16, chart.bottom));
    chart.note(plant.now, 12, "now", "now-note");
  }
  drawTimeAxis(chart, plant, ticks);
  const backing = shape("rect", { class: "backing", width: chart.left - 2, height: chart.bottom });
  const labels = withChildren(shape("g", { id: "labels" }), [backing, ...chart.labels]);
  filled(svg, { viewBox: `0 0 ${width} ${chart.bottom}`, width, height: chart.bottom }, []);
  withChildren(svg, [...grid, labels, ...chart.parts]);
  return { chart, lanes, rowOf, panelsBottom };
}
