// The details of a bar that the pointer or the focus is on.

// In a batch of more jobs, the details name only the first.
const MOST_MEMBERS = 12;
// The box keeps clear of at most so many other bars, by so many pixels.
const MOST_SPARED = 30;
const GAP = 6;

function batchLines(row) {
  if (row.batch) return [[row.batch.title, row.batch.fill].filter(Boolean).join(": "), ...row.batch.notes];
  if (!row.members) return [];
  const members = row.members.slice(0, MOST_MEMBERS).map(({ job }) => {
    return [[job.mark, job.name].join(" ").trim(), job.size].filter(Boolean).join(": ");
  });
  const rest = row.members.length > MOST_MEMBERS && "… the sheets list the rest";
  return [row.recipe && `recipe ${row.recipe}`, row.fill, ...members, rest];
}

function detailLines(plant, row) {
  const times = [startOf(plant, row), endOf(plant, row)].map(inWords);
  return [
    row.order && `order ${row.order.title}`,
    plant.machines[row.machine].name,
    row.end > row.start ? times.join(" to ") : times[0],
    ...batchLines(row),
    row.job?.size && `size ${row.job.size}`,
    row.job?.due && `due ${row.job.due}`,
    ...notesOf(row),
    row.energy && `${row.batch ? "its share of the energy" : "energy"}: ${row.energy}`,
    row.cost && `${plant.costTitle}: ${row.cost}`,
    ...(row.job?.own ?? []).map(([header, text]) => `${header}: ${text}`),
  ].filter(Boolean);
}

function hideDetails() {
  byId("details").hidden = true;
  for (const id of ["former", "crosshair"]) byId(id)?.remove();
}

function fillDetails(title, lines) {
  byId("details").replaceChildren(element("strong", {}, title), ...lines.map((line) => element("div", {}, line)));
  byId("details").hidden = false;
  // At the right edge it would be squeezed, and so measured wrongly.
  byId("details").style.left = "0";
}

function overlap(one, other) {
  const width = Math.min(one.right, other.right) - Math.max(one.left, other.left);
  const height = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
  return Math.max(width, 0) * Math.max(height, 0);
}

// Puts the box within the window and as near to `own` as it can be, but clear of that and of the boxes `toSpare`.
function placeDetails(own, toSpare) {
  const details = byId("details");
  const { width, height } = details.getBoundingClientRect();
  const boxes = [own, ...toSpare];
  const lefts = [own.left, ...boxes.flatMap((box) => [box.right + GAP, box.left - width - GAP])];
  const tops = [...boxes.flatMap((box) => [box.bottom + GAP, box.top - height - GAP]), own.top];
  const within = (values, most) => [...new Set(values.map((value) => Math.max(Math.min(value, most - GAP), GAP)))];
  const places = within(lefts, document.documentElement.clientWidth - width).flatMap((left) => {
    return within(tops, innerHeight - height).map((top) => {
      const place = new DOMRect(left, top, width, height);
      const hidden = boxes.reduce((sum, box) => sum + overlap(place, box), 0);
      const across = Math.max(left - own.right, own.left - place.right, 0);
      const down = Math.max(top - own.bottom, own.top - place.bottom, 0);
      return { left, top, hidden, distance: Math.round(Math.hypot(across, down)) };
    });
  });
  const [best] = places.sort((one, other) => one.hidden - other.hidden || one.distance - other.distance);
  Object.assign(details.style, { left: `${best.left + scrollX}px`, top: `${best.top + scrollY}px` });
}

// The bars that a reader looks for next: the steps of the row's orders, and the next job on its machine.
function relatedBars(rowOf, row) {
  const orders = new Set((row.members ?? [row]).map(({ order }) => order).filter(Boolean));
  const bars = [...rowOf].filter(([, other]) => other !== row && (other.job || other.members));
  const next = bars.find(([, other]) => other.machine === row.machine && other.start >= row.end);
  const steps = bars.filter(([, other]) => orders.has(other.order));
  const isLater = ([, other]) => other.start >= row.end;
  const byNeed = [...(next ? [next] : []), ...steps.filter(isLater), ...steps.filter((step) => !isLater(step))];
  return byNeed.slice(0, MOST_SPARED).map(([bar]) => bar);
}

// A job that has moved also shows where it was.
function showDetails(plant, { chart, lanes, rowOf }, part) {
  hideDetails();
  const row = rowOf.get(part);
  if (!row) return;
  fillDetails([row.job?.mark, row.title].filter(Boolean).join(" "), detailLines(plant, row));
  const toSpare = relatedBars(rowOf, row);
  if (row.movedFrom) {
    const [machine, start] = row.movedFrom;
    const former = chart.box("former", lanes[machine], start, start + row.end - row.start, SHARES.job);
    if (former) toSpare.push(byId("gantt").appendChild(filled(former, { id: "former" }, [])));
  }
  placeDetails(part.getBoundingClientRect(), toSpare.map((bar) => bar.getBoundingClientRect()));
}
