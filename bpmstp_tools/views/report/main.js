// Sets the page up, and says what each click and key does.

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
  const at = pointIn(byId("front"), event);
  const distance = (point) => Math.hypot(point.x - at.x, point.y - at.y);
  const nearest = frontPoints.reduce((one, other) => (distance(other) < distance(one) ? other : one));
  pick(nearest.run, nearest.index);
  remember();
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
byId("deadline").addEventListener("change", (event) => readDeadline(event.target));
byId("deadline").addEventListener("focusout", leaveDeadline);
byId("deadline").addEventListener("submit", (event) => event.preventDefault());

byId("gantt").addEventListener("click", (event) => {
  const name = event.target.closest("[data-machine]");
  if (name) scrollToNextJob(Number(name.dataset.machine));
  else if (!byId("crosshair")) followOrder(event);
});
byId("gantt").addEventListener("keydown", (event) => event.key === "Enter" && followOrder(event));
for (const type of ["pointerover", "focusin"]) {
  byId("gantt").addEventListener(type, (event) => showDetails(picked.plant, gantt, barAt(event)));
}
for (const type of ["pointermove", "pointerdown"]) {
  byId("gantt").addEventListener(type, (event) => {
    if (!showReadout(picked, gantt, event) && byId("crosshair")) hideDetails();
  });
}
byId("frame").addEventListener("mouseleave", hideDetails);
byId("frame").addEventListener("focusout", hideDetails);
byId("frame").addEventListener("scroll", keepLabelsInSight);
byId("zoom").addEventListener("change", zoom);
byId("next").addEventListener("change", (event) => {
  jumpToNextJob(Number(event.target.value));
  event.target.selectedIndex = 0;
});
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
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("resize", () => {
  if (isPrinting || byId("frame").clientWidth === gantt.shownWidth) return;
  notePlace();
  showCharts();
});
addEventListener("popstate", recall);

withChildren(byId("runs"), runs.map(runButton)).hidden = runs.length === 1;
byId("what-ifs").hidden = whatIfs.length === 1;
byId("by-day").hidden = byId("by-time").hidden = !plants.some((plant) => plant.clock);
byId("by-slot").hidden = plants.every((plant) => plant.clock);
document.body.classList.toggle("has-what-ifs", whatIfs.length > 1);
document.body.classList.toggle("one-plan", runs.length === 1 && runs[0].plans.length === 1);
recall();
// A phone shows part of the chart, and now is what matters.
if (presentSlot(picked) > 0) scrollToSlot(presentSlot(picked));
