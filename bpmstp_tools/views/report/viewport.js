// Draws the charts for the screen or for paper, and moves about in them: the zoom, the scrolling, and the jumps.

// In pixels. A chart scrolls on a screen narrower than this.
const NARROWEST = 900;
const LANES_ROOM = 640;
const PAPER = { width: 1040, height: 500, room: 350, canSpareWidth: true };
// In pixels, what stays in sight before a place that the chart scrolls to.
const LEAD_IN = 40;

let frontPoints, gantt;
let isPrinting = false;
// The slot in the middle of the frame, which a new drawing keeps there. Null while the chart is not scrolled.
let middleSlot = null;

function drawForScreen() {
  const shownWidth = byId("frame").clientWidth;
  const width = Math.max(shownWidth, NARROWEST) * Number(byId("zoom").value);
  frontPoints = drawFront(byId("front"), runs, picked, byId("front").parentElement.clientWidth || NARROWEST);
  const size = { width, room: LANES_ROOM, canSpareWidth: shownWidth > NARROWEST };
  gantt = { shownWidth, ...drawGantt(byId("gantt"), picked, size) };
  byId("frame").scrollLeft = middleSlot === null ? 0 : gantt.chart.x(middleSlot) - middleOfFrame();
}

// A chart too tall for the paper is scaled down, so it is drawn that much wider.
function drawForPaper() {
  drawFront(byId("front"), runs, picked, PAPER.width);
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

// In pixels from the frame's left edge: the middle of what the labels leave free.
function middleOfFrame() {
  return (gantt.chart.left + gantt.shownWidth) / 2;
}

function slotInTheMiddle() {
  return gantt.chart.slotAt(byId("frame").scrollLeft + middleOfFrame());
}

// Before the chart is drawn again.
function notePlace() {
  middleSlot = byId("frame").scrollLeft ? slotInTheMiddle() : null;
}

function zoom() {
  middleSlot = slotInTheMiddle();
  showCharts();
}

function keepLabelsInSight() {
  const shift = isPrinting ? 0 : byId("frame").scrollLeft;
  byId("labels").setAttribute("transform", `translate(${shift})`);
  nameFirstDay(gantt.chart, picked.plant, shift);
  // Its backing hides what scrolls under it, and nothing else.
  if (shift) byId("gantt").append(byId("labels"));
  else byId("gantt").prepend(byId("labels"));
}

function scrollToSlot(slot) {
  byId("frame").scrollLeft = gantt.chart.x(slot) - gantt.chart.left - LEAD_IN;
  keepLabelsInSight();
}

// Its jobs and batches, by start.
function workOn(machine) {
  return blocksOf(picked.rows).filter((row) => row.machine === machine && (row.job || row.members));
}

// Scrolls the chart to the machine's next job, and from its last back to its first.
function scrollToNextJob(machine) {
  const frame = byId("frame");
  const isAtTheEnd = frame.scrollLeft + frame.clientWidth >= frame.scrollWidth - 1;
  const edge = frame.scrollLeft + gantt.chart.left + LEAD_IN + 1;
  const jobs = workOn(machine);
  const next = jobs.find((row) => !isAtTheEnd && gantt.chart.x(row.start) > edge) ?? jobs[0];
  if (next) scrollToSlot(next.start);
}

// Scrolls the page to the line in the sheets of the next job that the machine starts.
function jumpToNextJob(machine) {
  const present = presentSlot(picked);
  const next = workOn(machine).find((row) => row.start >= present);
  byId("lists").querySelector(".next")?.classList.remove("next");
  byId("no-next").textContent = next ? "" : `${picked.plant.machines[machine].name} has no job left to start.`;
  if (!next) return;
  scrollToSlot(next.start);
  const line = byId("lists").querySelector(`[data-place="${placeKey(next)}"]`);
  line.classList.add("next");
  line.scrollIntoView({ block: "center" });
}

// On paper, the bill stays with the chart, so a followed order's steps come after it.
function setPrinting(willPrint) {
  if (willPrint && !isPrinting) notePlace();
  isPrinting = willPrint;
  byId(isPrinting ? "accounts" : "plan").after(byId("route"));
  showCharts();
}
