// A plan's chart. It is drawn at the size at which it is shown, so its text is never scaled down on a screen.

const LINE_HEIGHT = 12;
// The size of small letters, as in style.css.
const SMALL = 8 / 11;
// Of its lane, what each thing takes.
const SHARES = { job: 0.82, idle: 0.2, off: 0.2, paused: 0.08, closed: 1, unattended: 1 };
const SIGNS = { done: "✓", running: "►" };

// What the panels draw on, from the top down. Its `labels` are those at the left, which stay there as it scrolls.
class Chart {
  constructor(span, left, width) {
    Object.assign(this, { span, left, width, bottom: 0, parts: [], labels: [], styles: new Set() });
    this.x = linear(...span, left, width - 8);
  }

  add(style, part) {
    this.styles.add(style);
    this.parts.push(part);
    return part;
  }

  // Text from a slot on, or sooner where there is no room.
  note(slot, y, text, style) {
    const x = Math.max(Math.min(this.x(slot), this.width - textWidth(text) - 8), this.left);
    this.parts.push(label(x, y, text, "start", { class: style }));
  }

  // Nothing, if it lies outside the span.
  box(style, lane, first, end, share) {
    if (end < this.span[0] || first > this.span[1]) return null;
    const [left, right] = [Math.max(first, this.span[0]), Math.min(end, this.span[1])].map(this.x);
    const size = { width: Math.max(right - left, 1.5), height: lane.height * share };
    return shape("rect", { class: style, x: left, y: lane.middle - size.height / 2, ...size });
  }

  addBox(style, lane, first, end) {
    const box = this.box(style, lane, first, end, SHARES[style] ?? 0.55);
    return box && this.add(style, box);
  }
}

// Each machine's name, on one line or on several short ones.
function nameLines(plant, isOnOneLine) {
  return plant.machines.map(({ lines }) => (isOnOneLine ? [lines.join("")] : lines.map((line) => line.trim())));
}

function leftMargin(plant, plan, names) {
  const resources = plant.resources.map(({ short }, index) => `${short}: ${plant.shared[plan.resources[index]][0]}`);
  const texts = [...names.flat(), ...resources];
  const titles = [plant.prices.title, plant.loadTitle];
  return 10 + [...texts, ...titles].reduce((most, text) => Math.max(most, textWidth(text)), 40);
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
    chart.labels.push(shape("g", { class: "machine" }, ...texts, shape("title", {}, name)));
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

function drawTimeAxis(chart, ticks) {
  chart.bottom += 18;
  for (const [slot, text] of ticks) chart.parts.push(tickLabel(chart.x(slot), chart.bottom - 4, text, chart.width));
}

// The lanes get about `room` pixels. Returns the styles that it used, the row of each shape, and where the lanes are.
function drawGantt(svg, { plant, plan, rows }, { width, room, canSpareWidth }) {
  const wrapped = nameLines(plant, false);
  const isTooTall = LINE_HEIGHT * wrapped.flat().length > room;
  const names = isTooTall && canSpareWidth ? nameLines(plant, true) : wrapped;
  const chart = new Chart(plan.span, leftMargin(plant, plan, names), width);
  const ticks = fittingTicks(plan.ticks.map((index) => plant.shared[index]), chart.x);
  drawPrices(chart, plant);
  drawLoad(chart, plant, plan);
  drawTimeAxis(chart, ticks);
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
  drawTimeAxis(chart, ticks);
  const backing = shape("rect", { class: "backing", width: chart.left - 2, height: chart.bottom });
  const labels = withChildren(shape("g", { id: "labels" }), [backing, ...chart.labels]);
  filled(svg, { viewBox: `0 0 ${width} ${chart.bottom}`, width, height: chart.bottom }, []);
  withChildren(svg, [...grid, labels, ...chart.parts]);
  return { chart, lanes, rowOf };
}

const LINES = ["net-load", "cap", "capacity", "wait", "now", "paused"];

function legendOf(styles, words) {
  return [...styles]
    .filter((style) => style !== "prices")
    .map((style) => {
      const box = shape("rect", { class: style, x: 1, y: 1, width: 16, height: 10 });
      let sample = LINES.includes(style) ? shape("line", { class: style, x2: 18, y1: 6, y2: 6 }) : box;
      if (["job", "done", "running", "late"].includes(style)) {
        box.setAttribute("class", "job");
        sample = shape("g", { class: `bar ${style}` }, box);
      }
      if (style === "batch") box.setAttribute("class", "outline");
      if (style === "moved") sample = shape("path", { class: style, d: "M5,1h10l-10,10Z" });
      if (style === "peak") sample = shape("circle", { class: style, cx: 9, cy: 6, r: 3.5 });
      const name = words[style] ?? style.replace("-", " ");
      return element("span", {}, shape("svg", {}, sample), `${style === "late" ? "!" : (SIGNS[style] ?? "")} ${name}`);
    });
}
