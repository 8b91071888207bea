// A plan as sheets to work from: one for each machine, day or order. And the roster, what is left out, and what has changed.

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

// The columns that this plan has something for: each one's heading, and its cell for a row.
// But for an order's, a sheet is a loading list. What a batch's row says is not said again for its jobs.
function sheetColumns(kind, plant, rows) {
  const has = (test) => rows.some(test);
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
    [plant.costTitle, once("number", (row) => (row.end > row.start ? row.cost : ""))],
  ].filter(Boolean);
}

function sheetRow(columns, row) {
  const line = tableRow("td", columns.map(([, cell]) => cell(row)));
  const kind = row.members ? "whole-batch" : row.job ? "" : "task";
  line.className = [kind, row.isLate && row.job ? "late" : "", row.status === "done" ? "done" : ""].join(" ");
  [...line.children].forEach((cell, index) => (cell.dataset.heading = columns[index][0]));
  if (row.order) line.dataset.order = row.order.mark;
  return line;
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
  for (const [, ...members] of groups) for (const line of members) line.classList.add("member");
  return sheetTable(title, edition, headings, groups.length ? groups : [[tableRow("td", [["", "No jobs."]])]]);
}

// A sheet from a table's headings and rows, with a style for each column. A table with no rows has none.
function listSheet(title, edition, [headings, ...rows], styles) {
  if (!rows.length) return [];
  const line = (tag, cells) => tableRow(tag, cells.map((cell, index) => [styles[index], cell]));
  const lines = rows.map((cells) => line("td", cells));
  for (const row of lines) [...row.children].forEach((cell, index) => (cell.dataset.heading = headings[index]));
  return [sheetTable(title, edition, line("th", headings), [lines])];
}

// The shifts that the plan calls in.
function rosterOf({ plant, plan }, edition) {
  return listSheet("Roster", edition, plant.shared[plan.roster], ["name", "time", "time", "number", "number", "notes"]);
}

function leftOutOf({ plant, plan }, edition) {
  return listSheet("Left out", edition, plant.shared[plan.leftOut], ["name", "time", "number"]);
}

function sheetsOf(kind, { plant, rows }, edition) {
  const columns = sheetColumns(kind, plant, rows);
  return sheetsBy(kind, plant, kind === "order" ? rows : blocksOf(rows)).map(([title, own]) => sheet(title, edition, columns, own));
}

// The parts of a table, from its headings and rows. A table with no rows has none.
function plainTable([headings, ...rows], styles) {
  if (!rows.length) return [];
  const line = (tag, cells) => tableRow(tag, cells.map((cell, index) => [styles[index] ?? "", cell]));
  const lines = rows.map((cells) => line("td", cells));
  return [element("thead", {}, line("th", headings)), withChildren(element("tbody"), lines)];
}
