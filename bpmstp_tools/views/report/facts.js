// The picked plan in words: its outcome, its bill, and its sheets.

function showFacts() {
  const { run, plant, plan } = picked;
  const isOneOfSeveral = whatIfs.length > 1 || run.isReference;
  byId("outcome").textContent = isOneOfSeveral ? `${plan.outcome} (${run.title})` : plan.outcome;
  byId("savings").replaceChildren(...plan.savings.map((sentence) => element("div", {}, sentence)));
  byId("progress").textContent = plan.progress.join(" · ");
  byId("facts").textContent = [...plan.facts, plant.estimateNote].filter(Boolean).join(" · ");
  byId("bill").replaceChildren(...billTable("The bill", plan.bill));
  byId("unavoidable").textContent = plant.unavoidableNote;
  const changes = plan.changes.map((row) => plant.shared[row]);
  byId("changes").replaceChildren(...plainTable(changes, ["", "name", "place", "place"]));
  byId("lifted").replaceChildren(...plainTable(plant.lifted, []));
}

function billTable(title, lines) {
  const line = ([name, amount, isSum]) => tableRow(isSum ? "th" : "td", [["", name], ["number", amount]]);
  return lines.length ? [element("caption", {}, title), ...lines.map(line)] : [];
}

function showSheets() {
  const { run, plant, plan } = picked;
  const kind = byId("sheets").value;
  const name = whatIfs.length > 1 || run.isReference ? run.title : plant.name;
  const now = plant.now === null ? "" : plan.progress[0];
  const edition = [document.title, name, plan.edition, now, plant.estimateNote].filter(Boolean).join(" · ");
  const version = [name, plan.edition].filter(Boolean).join(" · ");
  byId("edition").replaceChildren(element("strong", {}, document.title), element("span", {}, version));
  const fromSheets = (kind === "order" && plan.fromOrderSheets) || plan.fromSheets;
  byId("from-sheets").replaceChildren(...billTable("From the sheets' costs to the bill", fromSheets));
  byId("left-out").replaceChildren(...leftOutOf(picked, edition));
  byId("roster").replaceChildren(...rosterOf(picked, edition));
  byId("carbon").replaceChildren(...carbonOf(picked, edition));
  byId("lists").dataset.by = kind;
  withChildren(byId("lists"), sheetsOf(kind, picked, edition));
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
