// The what-ifs' bills side by side, each for its cheapest plan by the one deadline.

// More would not fit on paper, so they go on in another table.
const MOST_COLUMNS = 4;

// A what-if's number tells its front from the others in a grey print.
function swatch(run) {
  const attributes = { class: run.isReference ? "swatch reference" : "swatch", style: `background: ${run.colour}` };
  return element("span", { ...attributes, "aria-hidden": true, "data-number": run.number ?? "" });
}

// The size of a difference between two offers' amounts, to the decimals that their bills show.
function amountWords(difference, ...offers) {
  const places = Math.min(Math.max(...offers.map(({ plant }) => plant.moneyPlaces)), 12);
  return Math.abs(difference).toLocaleString("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
}

function differenceWords(difference, ...offers) {
  const amount = amountWords(difference, ...offers);
  return /[1-9]/.test(amount) ? `${difference < 0 ? "-" : "+"}${amount}` : "same";
}

// A part that a bill lacks counts as nothing.
function partOf({ plan }, name) {
  const [, note, amount, text] = plan.parts.find(([own]) => own === name) ?? [name, "", 0, "–"];
  return { note, amount, text };
}

function totalOf({ plan }) {
  return { note: "", amount: plan.cost, text: plan.wholeCost };
}

// A cell has its `content`, and may have a `difference`. `figure` gives an offer's amount, to set against the `base`'s.
function amountCell(offer, base, figure) {
  if (!offer.plan) return { content: [] };
  const { note, amount, text } = figure(offer);
  const content = [element("span", { class: "number" }, text), element("small", {}, note)];
  const isCompared = offer !== base && offer.plant.currency === base.plant.currency;
  return { content, difference: isCompared ? differenceWords(amount - figure(base).amount, offer, base) : "" };
}

function endCell(offer) {
  return { content: [offer.plan?.end ?? "", element("div", { class: "warning" }, offerWarning(offer))] };
}

function periodCell({ plant }) {
  return { content: plant.period.map((line) => element("small", {}, line)) };
}

function haveOnePeriod(offers) {
  return new Set(offers.map(({ plant }) => plant.period.join())).size === 1;
}

// Each is its heading, the cell that it has for an offer, and its style.
function comparisonRows(offers, base) {
  const names = new Set(offers.flatMap(({ plan }) => plan?.parts.map(([name]) => name) ?? []));
  const parts = [...names].map((name) => [name, (offer) => amountCell(offer, base, (it) => partOf(it, name))]);
  return [
    !haveOnePeriod(offers) && ["period", periodCell],
    ["done by", endCell],
    ...(parts.length > 1 ? parts : []),
    base && ["total", (offer) => amountCell(offer, base, totalOf), "total"],
    offers.some(({ plan }) => plan?.peak) && ["peak", ({ plan }) => ({ content: [plan?.peak?.[3] ?? ""] })],
    ["cheapest at any time", ({ run }) => ({ content: [run.plans.at(-1).wholeCost] })],
  ].filter(Boolean);
}

// Each what-if but the `base` has room for its differences.
function comparisonTable(offers, rows, base, shownRun) {
  const cellsOf = (tag, cellOf) =>
    offers.map((offer) => {
      const { content, difference = "" } = cellOf(offer);
      const beside = offer === base ? [] : [element("span", { class: "number difference" }, difference)];
      const parts = element("div", {}, element("div", {}, ...content), ...beside);
      return element(tag, { class: offer.run === shownRun ? "shown" : "" }, parts);
    });
  const titles = cellsOf("th", ({ run }) => ({ content: [swatch(run), run.title] }));
  const lines = rows.map(([heading, cellOf, style = ""]) => {
    return element("tr", { class: style }, element("th", { scope: "row" }, heading), ...cellsOf("td", cellOf));
  });
  const head = element("thead", {}, element("tr", {}, element("th"), ...titles));
  return element("table", {}, head, element("tbody", {}, ...lines));
}

function verdict(offers) {
  const ranked = offers.filter(({ plan }) => plan).sort((one, other) => one.plan.cost - other.plan.cost);
  const [best, second] = ranked;
  if (!best) return "no what-if has a plan";
  if (!second) return `only “${best.run.title}” has a plan`;
  const { currency } = best.plant;
  if (ranked.some(({ plant }) => plant.currency !== currency)) return "no ranking, as the currencies differ";
  if (best.plan.cost === second.plan.cost) return `“${best.run.title}” and “${second.run.title}” cost the same`;
  const lead = `${amountWords(second.plan.cost - best.plan.cost, best, second)} ${currency}`.trim();
  return `“${best.run.title}” is the cheapest, by ${lead}`;
}

// What the verdict does not cover.
function verdictLimits(offers) {
  const limits = [
    offers.some(({ better }) => better) && "among the plans on this page",
    offers.some(({ isSuited }) => !isSuited) && "among the what-ifs that this deadline applies to",
  ].filter(Boolean);
  return limits.length ? ` (${limits.join(", and ")})` : "";
}

function caveats(offers, base, deadline) {
  const isReplanned = offers.some(({ plant }) => plant.now !== null);
  return [
    base && `Differences are against “${base.run.title}”.`,
    deadline.anchor && "No deadline is typed, so all must be done when the picked plan is.",
    !haveOnePeriod(offers) && "The periods differ, and each bill covers its own.",
    isReplanned && "A re-planned week's parts and peak are those still to come.",
    ...new Set(offers.flatMap(({ plant }) => plant.periodicNotes)),
  ].filter(Boolean);
}

function showWhatIfs(whatIfs, deadline, shownRun) {
  const offers = whatIfs.map((run) => ({ ...offerOf(run, deadline), plant: plants[run.plant] }));
  const base = offers.find(({ plan }) => plan);
  const rows = comparisonRows(offers, base);
  const tables = [];
  for (let first = 0; first < offers.length; first += MOST_COLUMNS) {
    tables.push(comparisonTable(offers.slice(first, first + MOST_COLUMNS), rows, base, shownRun));
  }
  byId("verdict").textContent = `By ${deadline.words}, ${verdict(offers)}${verdictLimits(offers)}`;
  withChildren(byId("comparison"), tables);
  byId("caveats").textContent = caveats(offers, base, deadline).join(" ");
}
