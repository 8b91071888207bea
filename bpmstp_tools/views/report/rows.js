// A plan's rows, put together from what row_data.py gives, and the CSV that they make.

function rowsOf(plant, plan) {
  const orderOf = new Map(plant.orders.flatMap((order) => order.jobs.map((job) => [job, order])));
  return plan.rows.map((index) => {
    const [number, machine, start, end, use, cost, csv] = plant.rows[index];
    const { kind, energy, status, notes, spans } = plant.uses[use];
    const { is_late: isLate, is_closing: isClosing, moved_from: movedFrom } = plant.uses[use];
    const job = kind === "job" ? plant.jobs[number] : null;
    const title = job ? job.name : kind === "changeover" ? `changeover to ${plant.jobs[number].name}` : kind;
    const order = job ? orderOf.get(number) : undefined;
    const place = { machine, start, end, spans: spans ?? [[start, end]] };
    const state = { status, isLate, isClosing, movedFrom };
    return { number, job, order, kind, title, energy, cost, notes, csv, ...state, ...place };
  });
}

// Each is a day and a time.
function startOf(plant, row) {
  return row.isClosing ? endOf(plant, row) : plant.times[row.start].slice(1, 3);
}

function endOf(plant, row) {
  return plant.times[row.end].slice(3, 5);
}

function inWords(dayAndTime) {
  return dayAndTime.join(" ").trim();
}

function notesOf(row) {
  const status = row.status === "done" || row.status === "running" ? [row.status] : [];
  const move = row.movedFrom ? [`moved from ${row.movedFrom[2]}`] : [];
  return [...status, ...row.notes, ...move];
}

function planCsv({ plant, plan, rows }) {
  const noJob = ["", ...(plant.jobs[0]?.csv.slice(1).fill("") ?? [])];
  const lines = rows
    .filter((row) => row.csv !== null)
    .map((row) => {
      const [name, ...own] = row.job?.csv ?? noJob;
      const times = [row.start, row.end].map((slot) => plant.times[slot][0]);
      return [name, plant.csvMachines[row.machine], ...times, row.csv, ...own].join(",");
    });
  return [plant.csvHeader, ...lines, ...plant.shared[plan.leftOutCsv], ""].join("\n");
}
