// A plan as a list for each machine, and as the CSV that bpm-import --plan reads.

function machineList(plant, machine, rows) {
  const days = plant.clock ? [] : [element("tbody")];
  let day = "";
  for (const row of rows) {
    if (dayOf(plant, row.start) !== day) {
      day = dayOf(plant, row.start);
      // A list may go on in the next column or on the next page, so each day stays whole and names its machine.
      const owner = element("span", { class: "owner" }, cut(plant.machines[machine], 30));
      days.push(element("tbody", {}, element("tr", { class: "day" }, element("th", { colspan: 4 }, day, owner))));
    }
    const end = dayOf(plant, row.end) === day ? timeOf(plant, row.end) : when(plant, row.end);
    const name = element("td", { class: "name" }, row.label);
    if (row.spans.length > 1) name.append(" (pauses)");
    if (row.lateCost !== undefined) name.append(" ", element("span", { class: "overdue" }, `late: due ${when(plant, plant.due[row.job])}`));
    const times = [timeOf(plant, row.start), row.end > row.start ? end : ""].map((time) => element("td", {}, time));
    const cost = element("td", { class: "number" }, row.cost ? money(plant, row.cost) : "");
    days.at(-1).append(element("tr", { class: row.kind === "job" ? "" : "task" }, ...times, name, cost));
  }
  const list = rows.length ? element("table", {}, ...days) : element("p", {}, "No jobs.");
  return element("div", {}, element("h3", {}, plant.machines[machine]), list);
}

function machineLists(plant, rows) {
  const own = plant.machines.map(() => []);
  for (const row of rows) own[row.machine].push(row);
  return own.map((some, machine) => machineList(plant, machine, some));
}

// The apostrophe keeps a spreadsheet from running a name as a formula. views/sheet.py explains the patterns.
function csvText(text) {
  const safe = text.replace(/(^|[;\n])(?=[\s"']*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function planCsv(plant, rows) {
  const stamp = (slot) => (plant.clock ? plant.clock.stamps[slot] : slot);
  const lines = rows
    .filter((row) => row.kind === "job")
    .map((row) => [csvText(row.name), csvText(plant.machines[row.machine]), stamp(row.start), stamp(row.end), row.energy, row.cost]);
  return ["name,machine,start,end,energy,cost", ...lines, ""].join("\n");
}
