// A batch's bar, which users call a load. It is filled from the bottom, with a layer for each job.

// In pixels. A lower bar has its heading on it, and no names.
const LOWEST_WITH_NAMES = 36;

// The middle and the height of a job's place in its machine's lane.
function placeOf(lanes, row) {
  const lane = lanes[row.machine];
  if (!row.batch) return lane;
  const [low, high] = row.layer;
  const middle = lane.middle + lane.height * SHARES.job * (0.5 - (low + high) / 2);
  // Even a job of no size can be seen and pointed at.
  return { middle, height: Math.max(lane.height * (high - low), 2.5) };
}

// The first of the headings that fits the bar's width.
function batchHeading(batch, box, isOnBar) {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((key) => Number(box.getAttribute(key)));
  for (const text of batch.headings) {
    const scale = [1, SMALL].find((it) => it * textWidth(text) <= width - 3);
    const style = { class: scale < 1 ? "heading small" : "heading" };
    if (scale) return label(x + width / 2, isOnBar ? y + height / 2 + 4 * scale : y - 3, text, "middle", style);
  }
  return "";
}

// Returns each shape that has details, with its row.
function drawBatch(chart, lanes, batch, plant) {
  const lane = lanes[batch.machine];
  const hasNames = lane.height * SHARES.job >= LOWEST_WITH_NAMES;
  const boxes = (style) => batch.spans.map((span) => chart.box(style, lane, ...span, SHARES.job)).filter(Boolean);
  if (batch.spans.length > 1) chart.addBox("paused", lane, batch.start, batch.end);
  const attributes = { class: `batch ${statesOf(batch).join(" ")}`, tabindex: 0, role: "group" };
  const bar = shape("g", { ...attributes, "aria-label": batch.title }, ...boxes("room"));
  const layers = batch.members.map((row) => [jobBar(chart, placeOf(lanes, row), row, plant, hasNames), row]);
  for (const [layer] of layers) bar.append(layer);
  for (const box of boxes("outline")) bar.append(box, batchHeading(batch, box, !hasNames));
  return [[chart.add("batch", bar), batch], ...layers];
}
