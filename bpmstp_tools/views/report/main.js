// Holds what is picked, keeps it in the page's address, and redraws the page for it.

const COLOURS = ["#1f83c6", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
// In pixels. A chart scrolls on a screen narrower than this.
const NARROWEST = 900;
const LANES_ROOM = 640;
const PAPER = { width: 1040, height: 545, room: 380, canSpareWidth: true };

const { plants, runs, costAxis } = JSON.parse(byId("data").textContent);
runs.forEach((run, index) => (run.colour = COLOURS[index % COLOURS.length]));
let picked, frontPoints, gantt;
let isPrinting = false;
// Whether a drag or a held key is passing through plans, which Back should skip.
let isPassing = false;

// The index of the run's cheapest plan that is done when the picked one is, or -1.
function cheapestByThen(run) {
  return run.plans.findLastIndex((plan) => plan.at <= picked.plan.at);
}

function comparison() {
  const titles = ["", "by then", "its peak", "cheapest"].map((title) => ["number", title]);
  const rows = runs.map((run, number) => {
    const index = cheapestByThen(run);
    const button = element("input", { type: "radio", name: "run", id: `run-${number}` });
    button.checked = run === picked.run;
    button.addEventListener("change", () => {
      choose(run, index);
      byId(button.id).focus();
    });
    const name = element("label", { style: `color: ${run.colour}` }, button, " ", run.title);
    const plan = run.plans[index];
    const figures = [plan?.wholeCost ?? "not done", plan?.peak?.[3] ?? "", run.plans.at(-1).wholeCost];
    return tableRow("td", [["name", name], ...figures.map((figure) => ["number", figure])]);
  });
  return [tableRow("th", titles), ...rows];
}

function showChoice() {
  const { run, index, plant, plan } = picked;
  Object.assign(byId("point"), { max: run.plans.length - 1, value: index, disabled: run.plans.length === 1 });
  byId("point").setAttribute("aria-valuetext", plan.outcome);
  byId("runs").replaceChildren(...(runs.length > 1 ? comparison() : []));
  byId("note").textContent = run.note;
  const hasClock = plant.days.length > 0;
  byId("by-day").hidden = byId("by-time").hidden = !hasClock;
  byId("by-slot").hidden = hasClock;
  const orders = plant.orders.map((order) => element("option", { value: order.mark }, order.title));
  withChildren(byId("order"), [element("option", { value: "" }, "all"), ...orders]);
  byId("order").parentElement.hidden = !orders.length;
  const kinds = ["machine", hasClock && "day", orders.length && "order"].filter(Boolean);
  const kind = byId("sheets").value;
  byId("sheets").replaceChildren(...kinds.map((it) => element("option", {}, it)));
  byId("sheets").value = kinds.includes(kind) ? kind : "machine";
}

function showFacts() {
  const { run, plant, plan } = picked;
  byId("outcome").textContent = runs.length > 1 ? `${plan.outcome} (${run.title})` : plan.outcome;
  byId("progress").textContent = plan.progress.join(" · ");
  byId("facts").textContent = [...plan.facts, plant.estimateNote].filter(Boolean).join(" · ");
  byId("savings").textContent = plan.savings.join(" · ");
  const billLine = ([name, amount, isSum]) => tableRow(isSum ? "th" : "td", [["", name], ["number", amount]]);
  byId("bill").replaceChildren(...plan.bill.map(billLine));
  byId("unavoidable").textContent = plant.unavoidableNote;
  byId("changes").replaceChildren(...plainTable(plan.changes.map((row) => plant.shared[row]), ["", "name"]));
  byId("lifted").replaceChildren(...plainTable(plant.lifted, []));
}

function drawForScreen() {
  const shownWidth = byId("frame").clientWidth;
  const width = Math.max(shownWidth, NARROWEST) * Number(byId("zoom").value);
  frontPoints = drawFront(byId("front"), runs, costAxis, picked);
  const size = { width, room: LANES_ROOM, canSpareWidth: shownWidth > NARROWEST };
  gantt = { shownWidth, ...drawGantt(byId("gantt"), picked, size) };
}

// A chart too tall for the paper is scaled down, so it is drawn that much wider.
function drawForPaper() {
  gantt = drawGantt(byId("gantt"), picked, PAPER);
  const excess = gantt.chart.bottom / PAPER.height;
  if (excess > 1) gantt = drawGantt(byId("gantt"), picked, { ...PAPER, width: PAPER.width * excess });
}

function showCharts() {
  if (isPrinting) drawForPaper();
  else drawForScreen();
  byId("legend").replaceChildren(...legendOf(gantt.chart.styles, picked.plant.legendWords));
  hideDetails();
  keepLabelsInSight();
  showOrder();
}

function keepLabelsInSight() {
  const shift = isPrinting ? 0 : byId("frame").scrollLeft;
  byId("labels").setAttribute("transform", `translate(${shift})`);
  // Its backing hides what scrolls under it, and nothing else.
  if (shift) byId("gantt").append(byId("labels"));
  else byId("gantt").prepend(byId("labels"));
}

function showSheets() {
  const { run, plant, plan } = picked;
  const names = [document.title, runs.length > 1 ? run.title : plant.name];
  const now = plant.now === null ? "" : plan.progress[0];
  const edition = [...names, plan.edition, now, plant.estimateNote].filter(Boolean);
  byId("edition").textContent = [names[1], plan.edition].filter(Boolean).join(" · ");
  byId("left-out").replaceChildren(...leftOutOf(picked, edition.join(" · ")));
  byId("roster").replaceChildren(...rosterOf(picked, edition.join(" · ")));
  byId("lists").dataset.by = byId("sheets").value;
  withChildren(byId("lists"), sheetsOf(byId("sheets").value, picked, edition.join(" · ")));
  showOrder();
}

function showOrder() {
  const mark = byId("order").value;
  document.body.classList.toggle("has-order", mark !== "");
  for (const part of document.querySelectorAll("[data-order]")) {
    part.classList.toggle("chosen", part.dataset.order === mark);
  }
  const steps = picked.rows.filter((row) => mark && row.order?.mark === mark);
  const columns = steps.length ? sheetColumns("order", picked.plant, steps) : null;
  byId("route").replaceChildren(...(columns ? [sheet(steps[0].order.title, "", columns, steps)] : []));
}

// `settings` are the values of the selects, where they have such an option.
function show(run, wanted, settings = { order: byId("order").value, sheets: byId("sheets").value }) {
  const index = Math.min(Math.max(wanted, 0), run.plans.length - 1);
  const [plant, plan] = [plants[run.plant], run.plans[index]];
  picked = { run, index, plant, plan, rows: rowsOf(plant, plan) };
  showChoice();
  for (const [id, value] of Object.entries(settings)) {
    byId(id).selectedIndex = Math.max([...byId(id).options].findIndex((option) => option.value === value), 0);
  }
  showFacts();
  showCharts();
  showSheets();
}

function remember() {
  isPassing = false;
  const address = new URLSearchParams({ run: runs.indexOf(picked.run), makespan: picked.plan.makespan });
  for (const id of ["order", "sheets"]) if (byId(id).selectedIndex > 0) address.set(id, byId(id).value);
  if (location.hash !== `#${address}`) history.pushState(null, "", `#${address}`);
}

function recall() {
  const address = new URLSearchParams(location.hash.slice(1));
  const run = runs[Number(address.get("run"))] ?? runs[0];
  const makespan = Number(address.get("makespan") ?? NaN);
  const index = Number.isNaN(makespan) ? run.knee : run.plans.findLastIndex((plan) => plan.makespan <= makespan);
  byId("deadline").reset();
  byId("missed").textContent = "";
  show(run, index, { order: address.get("order"), sheets: address.get("sheets") });
}

// A pick by any means but a deadline, which then no longer holds.
function pick(run, index) {
  byId("deadline").reset();
  byId("missed").textContent = "";
  show(run, index);
}

function pass(index) {
  pick(picked.run, index);
  isPassing = true;
}

function choose(run, index) {
  pick(run, index);
  remember();
}

// A day alone means its end. A plan's deadline is text that sorts by time, or a slot.
function meetDeadline() {
  const [day, time, slot] = ["by-day", "by-time", "by-slot"].map((id) => byId(id).value);
  if (!day && !slot) return;
  const deadline = day ? `${day} ${time || "24:00"}` : Number(slot);
  const index = picked.run.plans.findLastIndex((plan) => plan.deadline <= deadline);
  byId("missed").textContent = index < 0 ? "No plan here is done by then. This is the fastest." : "";
  show(picked.run, index);
  remember();
}

function barAt(event) {
  return event.target.closest(".bar, .batch") ?? event.target;
}

function followOrder(event) {
  const mark = barAt(event).dataset.order ?? "";
  if (!mark && !byId("order").value) return;
  byId("order").value = mark === byId("order").value ? "" : mark;
  showOrder();
  remember();
}

byId("front").addEventListener("click", (event) => {
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("front").getScreenCTM().inverse());
  const distance = (point) => Math.hypot(point.x - at.x, point.y - at.y);
  const nearest = frontPoints.reduce((one, other) => (distance(other) < distance(one) ? other : one));
  choose(nearest.run, nearest.index);
});
byId("point").addEventListener("input", (event) => pass(Number(event.target.value)));
for (const type of ["pointerup", "touchend", "keyup", "focusout"]) {
  document.addEventListener(type, () => isPassing && remember());
}
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") hideDetails();
  const ends = event.target === byId("front") ? { Home: -Infinity, End: Infinity } : {};
  const step = { ArrowLeft: -1, ArrowRight: 1, ...ends }[event.key];
  if (!step || event.altKey || event.target.closest("input, select, #frame")) return;
  event.preventDefault();
  pass(picked.index + step * (event.shiftKey ? 10 : 1));
});
byId("deadline").addEventListener("change", meetDeadline);
byId("deadline").addEventListener("submit", (event) => event.preventDefault());

byId("gantt").addEventListener("click", followOrder);
byId("gantt").addEventListener("keydown", (event) => event.key === "Enter" && followOrder(event));
for (const type of ["pointerover", "focusin"]) {
  byId("gantt").addEventListener(type, (event) => showDetails(picked.plant, gantt, barAt(event)));
}
byId("frame").addEventListener("mouseleave", hideDetails);
byId("frame").addEventListener("focusout", hideDetails);
byId("frame").addEventListener("scroll", keepLabelsInSight);
byId("zoom").addEventListener("change", showCharts);
for (const [id, redraw] of [["order", showOrder], ["sheets", showSheets]]) {
  byId(id).addEventListener("change", redraw);
  byId(id).addEventListener("change", remember);
}

byId("save").addEventListener("click", () => {
  // The mark at its head tells Excel that the file is UTF-8.
  const file = new Blob(["\ufeff", planCsv(picked)], { type: "text/csv" });
  element("a", { href: URL.createObjectURL(file), download: picked.plan.file }).click();
});
byId("print").addEventListener("click", () => window.print());
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    isPrinting = type === "beforeprint";
    showCharts();
  });
}
addEventListener("resize", () => byId("frame").clientWidth === gantt.shownWidth || showCharts());
addEventListener("popstate", recall);
document.body.classList.toggle("one-plan", runs.length === 1 && runs[0].plans.length === 1);
recall();
// A phone shows part of the chart, and now is what matters.
if (picked.plant.now !== null) byId("frame").scrollLeft = gantt.chart.x(picked.plant.now) - gantt.chart.left - 60;
