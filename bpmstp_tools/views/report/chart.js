// The surface of a plan's chart, and its axis of time.

// Of its lane, what each thing takes.
const SHARES = { job: 0.82, idle: 0.2, off: 0.2, paused: 0.08, closed: 1, unattended: 1 };

// What the panels draw on, from the top down. Its `labels` are those at the left, which stay there as it scrolls.
class Chart {
  constructor(span, left, width) {
    Object.assign(this, { span, left, width, bottom: 0, parts: [], labels: [], styles: new Set() });
    Object.assign(this, { dayLabels: [], tickLabels: [] });
    this.x = linear(...span, left, width - 8);
    this.slotAt = linear(left, width - 8, ...span);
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

// The finest of the plant's ticks that fit the chart at its zoom.
function ticksFor(chart, plant) {
  const [first, end] = chart.span;
  const levels = plant.tickLevels.filter(({ span }) => span[0] <= first && end <= span[1]);
  return fittingTicks(levels.map(({ ticks }) => ticks.filter(([slot]) => first <= slot && slot <= end)), chart.x);
}

function drawTimeAxis(chart, plant, ticks) {
  chart.bottom += 18;
  const y = chart.bottom - 4;
  for (const [slot, text] of ticks) {
    const node = filled(tickLabel(chart.x(slot), y, text, chart.width), { class: "tick" }, []);
    chart.parts.push(node);
    chart.tickLabels.push({ node, left: chart.x(slot) - textWidth(text) / 2 });
  }
  const day = label(chart.left - 6, y, "", "end", { class: "day" });
  chart.labels.push(day);
  chart.dayLabels.push(day);
}

// The margin names the first day in sight, which is `shift` pixels into the chart. No tick's label reaches into it.
function nameFirstDay(chart, plant, shift) {
  if (!plant.clock) return;
  const edge = chart.left + shift;
  for (const day of chart.dayLabels) day.textContent = slotTime(plant, chart.slotAt(edge)).day;
  for (const { node, left } of chart.tickLabels) node.style.visibility = left < edge ? "hidden" : "";
}
