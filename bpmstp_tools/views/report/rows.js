// A plan's rows, put together from what row_data.py gives, and the CSV that they make.

// The jobs of a batch each have their `batch`, which is a row too, and their `layer` in its bar.
function rowsOf(plant, plan) {
  const orderOf = new Map(plant.orders.flatMap((order) => order.jobs.map((job) => [job, order])));
  const rowAt = (index) => {
    const [number, machine, start, end, use, cost, csv] = plant.rows[index];
    const { kind, energy, status, notes, spans } = plant.uses[use];
    const { is_late: isLate, is_closing: isClosing, moved_from: movedFrom } = plant.uses[use];
    const job = kind === "job" && number !== null ? plant.jobs[number] : null;
    const task = kind === "changeover" ? `changeover to ${plant.jobs[number].name}` : kind;
    const title = job ? job.name : plant.uses[use].title || task;
    const order = job ? orderOf.get(number) : undefined;
    const place = { machine, start, end, spans: spans ?? [[start, end]] };
    const state = { status, isLate, isClosing, movedFrom };
    return { number, job, order, kind, title, energy, cost, notes, csv, ...state, ...place };
  };
  const rows = plan.rows.map(rowAt);
  const jobs = new Map(rows.filter((row) => row.job).map((row) => [row.number, row]));
  for (const [index, title, recipe, fill, headings, layers] of plan.batches.map((it) => plant.shared[it])) {
    const batch = { ...rowAt(index), title, recipe, fill, headings };
    batch.members = layers.map(([job, ...layer]) => Object.assign(jobs.get(job), { batch, layer }));
  }
  return rows;
}

// What takes up a machine's time: the rows, with each batch in place of its jobs.
function blocksOf(rows) {
  return [...new Set(rows.map((row) => row.batch ?? row))];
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

// A job that is listed under its batch leaves the status to that.
function notesOf(row, isUnderBatch = false) {
  const status = !isUnderBatch && (row.status === "done" || row.status === "running") ? [row.status] : [];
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
