// Holds the plan that is picked, and redraws the page for it.

const byId = (id) => document.getElementById(id);
const plants = JSON.parse(byId("data").textContent);
const runs = plants.flatMap((plant, index) =>
  plant.runs.map((run) => {
    const own = plant.name || `instance ${index + 1}`;
    const title = plants.length === 1 ? run.name : plant.runs.length === 1 ? own : `${own}, ${run.name}`;
    return { ...run, plant, title };
  }),
);
runs.forEach((run, index) => (run.colour = COLOURS[index % COLOURS.length]));
let picked, drawnPoints;

// The index of the run's cheapest plan that is done when the picked one is, or -1.
function cheapestByThen(run) {
  const end = instant(picked.run.plant, picked.run.plans[picked.index].makespan);
  return run.plans.findLastIndex((plan) => instant(run.plant, plan.makespan) <= end);
}

function comparison() {
  const titles = ["", "by then", "cheapest"].map((title) => element("th", { class: "number" }, title));
  const rows = runs.map((run, number) => {
    const index = cheapestByThen(run);
    const button = element("input", { type: "radio", name: "run", id: `run-${number}` });
    button.checked = run === picked.run;
    button.addEventListener("change", () => {
      pick(run, Math.max(index, 0));
      byId(button.id).focus();
    });
    const name = element("label", { style: `color: ${run.colour}` }, button, " ", run.title);
    const costs = [run.plans[index], run.plans.at(-1)].map((plan) => (plan ? money(run.plant, plan.cost) : "not done"));
    return element("tr", {}, element("td", { class: "name" }, name), ...costs.map((cost) => element("td", { class: "number" }, cost)));
  });
  return [element("tr", {}, ...titles), ...rows];
}

function facts(plant, plan) {
  const phrases = [...plan.totals];
  if (plan.saving > 0) phrases.push(`saves ${money(plant, plan.saving)} against the fastest plan`);
  if (plan.against_plan !== null) {
    const amount = money(plant, Math.abs(plan.against_plan));
    phrases.push(plan.against_plan >= 0 ? `saves ${amount} against your plan` : `costs ${amount} more than your plan`);
  }
  if (plan.isOptimal) phrases.push("proven cheapest by then");
  else if (plan.bound !== null) phrases.push(`no plan by then costs less than ${money(plant, plan.bound)}`);
  return phrases.join(" · ");
}

function pick(run, index) {
  picked = { run, index: Math.min(Math.max(index, 0), run.plans.length - 1) };
  const [plant, plan] = [run.plant, run.plans[picked.index]];
  const rows = rowsOf(plant, plan);
  drawnPoints = drawFront(byId("front"), runs, picked);
  Object.assign(byId("point"), { max: run.plans.length - 1, value: picked.index, disabled: run.plans.length === 1 });
  byId("runs").replaceChildren(...(runs.length > 1 ? comparison() : []));
  byId("note").textContent = run.pointCount > run.plans.length ? `The page holds ${run.plans.length} of the ${run.pointCount} plans.` : "";
  const outcome = `Done by ${when(plant, plan.makespan)}, for ${money(plant, plan.cost)}`;
  byId("outcome").textContent = runs.length > 1 ? `${outcome} (${run.title})` : outcome;
  byId("facts").textContent = facts(plant, plan);
  byId("legend").replaceChildren(...legendOf(drawGantt(byId("gantt"), plant, plan, rows)));
  byId("lists").replaceChildren(...machineLists(plant, rows));
}

byId("front").addEventListener("click", (event) => {
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("front").getScreenCTM().inverse());
  const distance = (point) => Math.hypot(point.x - at.x, point.y - at.y);
  const nearest = drawnPoints.reduce((one, other) => (distance(other) < distance(one) ? other : one));
  pick(nearest.run, nearest.index);
});
byId("point").addEventListener("input", (event) => pick(picked.run, Number(event.target.value)));
document.addEventListener("keydown", (event) => {
  const ends = event.target === byId("front") ? { Home: -Infinity, End: Infinity } : {};
  const step = { ArrowLeft: -1, ArrowRight: 1, ...ends }[event.key];
  if (!step || event.altKey || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  pick(picked.run, picked.index + step * (event.shiftKey ? 10 : 1));
});
byId("save").addEventListener("click", () => {
  const { plant, plans } = picked.run;
  // The mark at its head tells Excel that the file is UTF-8.
  const file = new Blob(["\ufeff", planCsv(plant, rowsOf(plant, plans[picked.index]))], { type: "text/csv" });
  element("a", { href: URL.createObjectURL(file), download: "plan.csv" }).click();
});
byId("print").addEventListener("click", () => window.print());
pick(runs[0], runs[0].knee);
