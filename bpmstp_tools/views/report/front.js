// The fronts: cost against finish time.

function stepPath(points, x, y) {
  return points.map(([at, cost], index) => (index ? `H${x(at)}V${y(cost)}` : `M${x(at)},${y(cost)}`)).join("");
}

// The plan of a reference is a square, as it is no point of a front.
function planMark(run, x, y) {
  const radius = run.plans.length > 60 ? 1.5 : 3.5;
  if (!run.isReference) return shape("circle", { cx: x, cy: y, r: radius, fill: run.colour });
  const square = { class: "reference", x: x - 4.5, y: y - 4.5, width: 9, height: 9, fill: run.colour };
  return shape("rect", square, shape("title", {}, run.title));
}

// Returns where each plan was drawn.
function drawFront(svg, allRuns, picked, width) {
  const runs = picked.plant.chartedRuns.map((number) => allRuns[number]);
  const axis = picked.plant.costAxis;
  const [height, top, bottom] = [220, 22, 196];
  const left = 10 + Math.max(20, ...axis.ticks.map(([, text]) => textWidth(text)));
  const soonest = Math.min(...runs.map((run) => run.plans[0].at));
  const latest = Math.max(...runs.map((run) => run.plans.at(-1).at));
  const x = linear(soonest, latest, left + 10, width - 24);
  const y = linear(axis.low, axis.high, bottom - 8, top + 8);
  const parts = [label(0, 12, axis.title)];
  if (runs.some((run) => run.bounds.length)) parts.push(label(width, 12, "dashed: no plan is cheaper", "end"));
  for (const [cost, text] of axis.ticks) {
    parts.push(shape("line", { class: "grid", x1: left, x2: width, y1: y(cost), y2: y(cost) }));
    parts.push(label(left - 5, y(cost) + 4, text, "end"));
  }
  for (const [at, text] of fittingTicks(picked.plant.frontTicks, x)) {
    parts.push(upright("grid", x(at), top, bottom), tickLabel(x(at), bottom + 15, text, width));
  }
  const points = [];
  for (const run of runs) {
    const steps = run.plans.map((plan) => [plan.at, plan.cost]);
    parts.push(shape("path", { class: "bound", stroke: run.colour, d: stepPath(run.bounds, x, y) }));
    parts.push(shape("path", { class: "steps", stroke: run.colour, d: stepPath(steps, x, y) }));
    const [{ at: start, cost: dearest }] = run.plans;
    if (run.number) parts.push(label(x(start) + 7, y(dearest) - 4, run.number, "start", { class: "run-number" }));
    steps.forEach(([at, cost], index) => {
      points.push({ run, index, x: x(at), y: y(cost) });
      parts.push(planMark(run, x(at), y(cost)));
    });
  }
  parts.push(shape("circle", { class: "picked", cx: x(picked.plan.at), cy: y(picked.plan.cost), r: 6 }));
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  withChildren(svg, parts);
  return points;
}
