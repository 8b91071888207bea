// A plan as sheets to work from: one for each machine, day or order. And its other lists, such as the roster.

function isWithin(row, first, end) {
  if (row.isClosing) return first < row.end && row.end <= end;
  return row.start < end && (row.end > first || row.start >= first);
}

// Each is a title and its rows. A day has every row that is under way on it, unless it is over.
function sheetsBy(kind, plant, rows) {
  if (kind === "day") {
    return plant.days
      .map(([first, title], index) => {
        const end = plant.days[index + 1]?.[0] ?? Infinity;
        const own = rows.filter((row) => isWithin(row, first, end));
        const isOver = plant.now !== null && end <= plant.now;
        return [title, isOver ? [] : own.sort((one, other) => one.machine - other.machine)];
      })
      .filter(([, own]) => own.some((row) => row.kind !== "off"));
  }
  const sheets = new Map((kind === "order" ? plant.orders : plant.machines).map((owner) => [owner, []]));
  const alone = [];
  for (const row of kind === "order" ? rows.filter((row) => row.job) : rows) {
    (sheets.get(kind === "order" ? row.order : plant.machines[row.machine]) ?? alone).push(row);
  }
  const titled = [...sheets].map(([owner, own]) => [owner.title ?? owner.name, own]);
  return alone.length ? [...titled, ["Jobs of one step", alone]] : titled;
}

// `saidAbove` is the header of a column that the job's batch has given already.
function jobCell(row, saidAbove) {
  const cells = (row.job?.own ?? []).filter(([header]) => header !== saidAbove);
  const own = cells.map(([header, text]) => `${header}: ${text}`).join(" · ");
  return ["name", element("span", {}, row.title), ...(own ? [element("small", {}, own)] : [])];
}

function notesCell(row, isUnderBatch) {
  const pauses = isUnderBatch ? [] : (row.batch?.notes ?? []);
  return ["notes", ...[...notesOf(row, isUnderBatch), ...pauses].map((note) => element("div", {}, note))];
}

// The columns that these rows have something for: each one's heading, and its cell for a row.
// But for an order's, a sheet is a loading list. What a batch's row says is not said again for its jobs.
// Each cost is given once, so a row in `costed`, which an earlier day's sheet has, goes without.
function sheetColumns(kind, plant, rows, costed = new Set()) {
  const has = (test) => rows.some((row) => (row.members ?? [row]).some(test));
  const cost = (row) => (costed.has(row) ? "see the day before" : row.cost);
  const hasBatches = has((row) => row.batch);
  const isUnderBatch = (row) => kind !== "order" && Boolean(row.batch);
  const once = (style, text) => (row) => [style, isUnderBatch(row) ? "" : text(row)];
  return [
    has((row) => row.job?.mark) && ["no.", (row) => ["mark", row.job?.mark ?? ""]],
    ["job", (row) => jobCell(row, isUnderBatch(row) && plant.recipeHeader)],
    kind !== "machine" && ["machine", once("machine", (row) => plant.machines[row.machine].name)],
    hasBatches && kind === "order" && ["in", (row) => ["in-batch", row.batch?.title ?? ""]],
    ["start", once("time", (row) => inWords(startOf(plant, row)))],
    ["end", once("time", (row) => (row.end > row.start ? inWords(endOf(plant, row)) : ""))],
    kind !== "order" && has((row) => row.batch?.recipe) && ["recipe", (row) => ["recipe", row.recipe ?? ""]],
    hasBatches && ["size", (row) => ["number size", row.fill ?? row.job?.size ?? ""]],
    has((row) => row.job?.due) && ["due", (row) => ["time due", row.job?.due ?? ""]],
    has((row) => notesOf(row).length || row.batch?.notes.length) && [
      "notes",
      (row) => notesCell(row, isUnderBatch(row)),
    ],
    [plant.costTitle, once("number", (row) => (row.end > row.start ? cost(row) : ""))],
  ].filter(Boolean);
}

function sheetRow(columns, row) {
  const line = tableRow("td", columns.map(([, cell]) => cell(row)));
  const kind = row.members ? "whole-batch" : row.job ? "" : "task";
  line.className = [kind, row.isLate && row.job ? "late" : "", row.status === "done" ? "done" : ""].join(" ");
  [...line.children].forEach((cell, index) => (cell.dataset.heading = columns[index][0]));
  if (row.order) line.dataset.order = row.order.mark;
  if (row.job || row.members) line.dataset.place = placeKey(row);
  return line;
}

// It finds a job's or a batch's line in the sheets.
function placeKey(row) {
  return `${row.machine}-${row.start}`;
}

// A job of a batch has no times of its own, so its name takes their room.
function widenName(line) {
  const name = line.querySelector(".name");
  while (name.nextSibling.matches(":is(.machine, .time:not(.due), .recipe):empty")) {
    name.nextSibling.remove();
    name.colSpan += 1;
  }
}

// A table's head is printed again on each page, so it has the sheet's name as well as the columns' headings.
// Its `groups` are lists of lines.
function sheetTable(title, edition, headings, groups) {
  const colspan = headings.children.length;
  const name = element("th", { colspan }, element("h3", {}, title), element("small", {}, edition));
  const head = element("thead", {}, element("tr", {}, name), headings);
  const bodies = groups.map((lines) => withChildren(element("tbody"), lines));
  return withChildren(element("table", { class: "sheet" }), [head, ...bodies]);
}

function sheet(title, edition, columns, rows) {
  const headings = tableRow("th", columns.map(([heading]) => [heading === "size" ? "number size" : "", heading]));
  headings.lastChild.className = "number";
  // A batch is a group with its jobs, so that a page does not end within it.
  const groups = rows.map((row) => [row, ...(row.members ?? [])].map((own) => sheetRow(columns, own)));
  for (const line of groups.flatMap((lines) => lines.slice(1))) {
    line.classList.add("member");
    widenName(line);
  }
  return sheetTable(title, edition, headings, groups.length ? groups : [[tableRow("td", [["", "No jobs."]])]]);
}

// A sheet from a table's headings and rows, with a style for each column. A table with no rows has none.
function listSheet(title, edition, [headings, ...rows], styles) {
  if (!rows.length) return [];
  return [sheetTable(title, edition, listLine("th", headings, headings, styles), [listLines(headings, rows, styles)])];
}

// On a phone, a cell shows its heading itself.
function listLine(tag, headings, cells, styles) {
  const line = tableRow(tag, cells.map((cell, index) => [styles[index] ?? "", cell]));
  [...line.children].forEach((cell, index) => (cell.dataset.heading = headings[index]));
  return line;
}

function listLines(headings, rows, styles) {
  return rows.map((cells) => listLine("td", headings, cells, styles));
}

// The shifts that the plan calls in.
function rosterOf({ plant, plan }, edition) {
  return listSheet("Roster", edition, plant.shared[plan.roster], ["name", "time", "time", "number", "number", "notes"]);
}

function leftOutOf({ plant, plan }, edition) {
  return listSheet("Left out", edition, plant.shared[plan.leftOut], ["name", "time", "number"]);
}

function carbonOf({ plant, plan }, edition) {
  return listSheet("Carbon", edition, plan.carbon.map((row) => plant.shared[row]), ["name", "number"]);
}

function sheetsOf(kind, { plant, rows }, edition) {
  const costed = new Set();
  return sheetsBy(kind, plant, kind === "order" ? rows : blocksOf(rows)).map(([title, own]) => {
    const table = sheet(title, edition, sheetColumns(kind, plant, own, costed), own);
    for (const row of own) costed.add(row);
    return table;
  });
}

// The parts of a table, from its headings and rows. A table with no rows has none.
function plainTable([headings, ...rows], styles) {
  if (!rows.length) return [];
  const head = element("thead", {}, listLine("th", headings, headings, styles));
  return [head, withChildren(element("tbody"), listLines(headings, rows, styles))];
}
