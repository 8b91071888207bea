// The details of a bar that the pointer or the focus is on.

// In a batch of more jobs, the details name only the first.
const MOST_MEMBERS = 12;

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
  byId("former")?.remove();
}

// A job that has moved also shows where it was.
function showDetails(plant, { chart, lanes, rowOf }, part) {
  hideDetails();
  const [row, details] = [rowOf.get(part), byId("details")];
  if (!row) return;
  const title = [row.job?.mark, row.title].filter(Boolean).join(" ");
  const lines = detailLines(plant, row).map((line) => element("div", {}, line));
  details.replaceChildren(element("strong", {}, title), ...lines);
  details.hidden = false;
  const box = part.getBoundingClientRect();
  const left = Math.max(Math.min(box.left, document.documentElement.clientWidth - details.offsetWidth - 4), 4);
  const fitsBelow = box.bottom + details.offsetHeight + 8 < innerHeight;
  const top = fitsBelow ? box.bottom + 4 : box.top - details.offsetHeight - 4;
  Object.assign(details.style, { left: `${left + scrollX}px`, top: `${top + scrollY}px` });
  if (row.movedFrom) {
    const [machine, start] = row.movedFrom;
    const former = chart.box("former", lanes[machine], start, start + row.end - row.start, SHARES.job);
    if (former) byId("gantt").append(filled(former, { id: "former" }, []));
  }
}
