// Holds what is picked and the deadline, keeps both in the page's address, and redraws the page for them.

const COLOURS = ["#1f83c6", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DEADLINE_FIELDS = ["by-day", "by-time", "by-slot"];

const { plants, runs } = JSON.parse(byId("data").textContent);
runs.forEach((run, index) => (run.colour = COLOURS[index % COLOURS.length]));
const whatIfs = runs.filter((run) => !run.isReference);
if (whatIfs.length > 1) whatIfs.forEach((run, index) => (run.number = index + 1));
let picked, deadline;
// Whether a drag or a held key is passing through plans, which Back should skip.
let isPassing = false;

function runButton(run, number) {
  const button = element("input", { type: "radio", name: "run", id: `run-${number}`, autocomplete: "off" });
  button.addEventListener("change", () => {
    showByDeadline(run);
    remember();
  });
  return element("label", {}, button, " ", swatch(run), run.title);
}

function showChoice() {
  const { run, index, plan } = picked;
  Object.assign(byId("point"), { max: run.plans.length - 1, value: index, disabled: run.plans.length === 1 });
  byId("point").setAttribute("aria-valuetext", plan.outcome);
  byId(`run-${runs.indexOf(run)}`).checked = true;
  byId("note").textContent = run.note;
  // A reference is only late for a deadline that someone has typed.
  byId("missed").textContent = run.isReference && deadline.anchor ? "" : offerWarning(offerOf(run, deadline));
  if (whatIfs.length > 1) showWhatIfs(whatIfs, deadline, run);
}

// `settings` are the values of the selects, where they have such an option.
function showControls(settings) {
  const { plant } = picked;
  const option = (value, text) => element("option", { value }, text);
  withChildren(byId("order"), [option("", "all"), ...plant.orders.map(({ mark, title }) => option(mark, title))]);
  byId("order").parentElement.hidden = !plant.orders.length;
  withChildren(byId("next"), [option("", "machine…"), ...plant.machines.map(({ name }, it) => option(it, name))]);
  byId("no-next").textContent = "";
  const kinds = ["machine", plant.clock && "day", plant.orders.length && "order"].filter(Boolean);
  byId("sheets").replaceChildren(...kinds.map((kind) => option(kind, kind)));
  for (const [id, value] of Object.entries(settings)) {
    byId(id).selectedIndex = Math.max([...byId(id).options].findIndex((it) => it.value === value), 0);
  }
}

function show(run, index, settings = { order: byId("order").value, sheets: byId("sheets").value }) {
  const [plant, plan] = [plants[run.plant], run.plans[index]];
  if (picked) notePlace();
  picked = { run, index, plant, plan, rows: rowsOf(plant, plan) };
  showChoice();
  showControls(settings);
  showFacts();
  showCharts();
  showSheets();
}

// The run's cheapest plan by the deadline. Where it has none, its fastest.
function showByDeadline(run, settings) {
  const { index, isSuited } = offerOf(run, deadline);
  show(run, isSuited ? Math.max(index, 0) : run.knee, settings);
}

function fillDeadlineFields() {
  for (const id of DEADLINE_FIELDS) byId(id).value = deadline.fields[id] ?? "";
}

// A pick on a front moves the deadline to that plan's end. A look at a reference leaves it alone.
function pick(run, wanted) {
  const index = Math.min(Math.max(wanted, 0), run.plans.length - 1);
  if (!run.isReference) deadline = endDeadline(run, index);
  fillDeadlineFields();
  show(run, index);
}

function pass(index) {
  pick(picked.run, index);
  isPassing = true;
}

// A field that is half typed is not valid. Nor is a year of fewer than four digits.
function readDeadline(field) {
  if (!byId("deadline").checkValidity()) return;
  for (const id of field.id === "by-slot" ? ["by-day", "by-time"] : ["by-slot"]) byId(id).value = "";
  const [day, time, slot] = DEADLINE_FIELDS.map((id) => byId(id).value);
  if (day) deadline = clockDeadline(day, time);
  else if (slot) deadline = slotDeadline(Number(slot));
  else if (!deadline.anchor) deadline = endDeadline(picked.run, picked.index);
  showByDeadline(picked.run);
  remember();
}

// The fields never go on showing a deadline other than the one that holds.
function leaveDeadline() {
  const isEmptied = DEADLINE_FIELDS.every((id) => !byId(id).value && byId(id).validity.valid);
  if (isEmptied && !deadline.anchor) readDeadline(byId("by-day"));
  else if (!byId("deadline").checkValidity()) fillDeadlineFields();
}

function remember() {
  isPassing = false;
  const { run, plan } = picked;
  const address = new URLSearchParams({ run: runs.indexOf(run), makespan: plan.makespan });
  if (deadline.anchor !== plan) for (const entry of Object.entries(deadline.address)) address.set(...entry);
  for (const id of ["order", "sheets"]) if (byId(id).selectedIndex > 0) address.set(id, byId(id).value);
  if (location.hash !== `#${address}`) history.pushState(null, "", `#${address}`);
}

// The run and the index of the plan that an address names. By default, the first what-if's knee.
function addressed(number, makespan) {
  const run = runs[Number(number)] ?? whatIfs[0];
  if (!/^\d+$/.test(makespan)) return [run, run.knee];
  return [run, Math.max(run.plans.findLastIndex((plan) => plan.makespan <= Number(makespan)), 0)];
}

function recall() {
  const address = new URLSearchParams(location.hash.slice(1));
  const [run, index] = addressed(address.get("run"), address.get("makespan"));
  const anchor = address.has("anchor") ? addressed(...address.get("anchor").split("-")) : [run, index];
  const settings = { order: address.get("order"), sheets: address.get("sheets") };
  deadline = parsedDeadline(address.get("deadline") ?? "") ?? endDeadline(...anchor);
  fillDeadlineFields();
  if (run.isReference && address.has("makespan")) show(run, index, settings);
  else showByDeadline(run, settings);
}
