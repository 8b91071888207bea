// The price and the load in the slot under the pointer.

function readoutLines({ plant, plan }, slot) {
  const at = (curve) => bySlot(curve, [slot, slot + 1])[0];
  const figure = (value) => (value + 0).toLocaleString("en-US", { maximumSignificantDigits: 5 });
  const power = (name, value) => `${name}: ${figure(value)}${plant.priceUnit ? " kW" : ""}`;
  const words = plant.legendWords;
  const priceName = slot >= (plant.estimatedFrom ?? Infinity) ? words.estimated : "price";
  const price = `${priceName}: ${figure(at(plant.prices.curve))} ${plant.priceUnit ?? ""}`.trim();
  // The load of the past is not known.
  if (slot < (plant.now ?? 0)) return [price];
  const [machines, base, solar] = [plan.load, plant.baseLoad, plant.solar].map(at);
  const paidPeaks = plant.paidPeaks.filter(({ spans }) => spans.some(([first, end]) => first <= slot && slot < end));
  return [
    price,
    power("machines", machines),
    plant.baseLoad && power(words["base-load"], base),
    plant.solar && power("solar", solar),
    // The sum of floats may miss zero by a hair.
    (plant.baseLoad || plant.solar) && power(words["net-load"], Number((machines + base - solar).toFixed(9))),
    plant.cap && at(plant.cap) !== null && power("cap", at(plant.cap)),
    ...paidPeaks.map(({ load }) => power(words["paid-peak"], load)),
  ].filter(Boolean);
}

// Returns whether the pointer is over the panels of the prices and the load.
function showReadout(picked, { chart, panelsBottom }, event) {
  const { x, y } = pointIn(byId("gantt"), event);
  const slot = Math.floor(chart.slotAt(x));
  const isInSight = x >= chart.left + byId("frame").scrollLeft;
  if (y > panelsBottom || !isInSight || slot >= chart.span[1]) return false;
  hideDetails();
  const line = filled(upright("crosshair", chart.x(slot + 0.5), 16, panelsBottom), { id: "crosshair" }, []);
  byId("gantt").append(line);
  fillDetails(slotWords(picked.plant, slot), readoutLines(picked, slot));
  const { top, height } = line.getBoundingClientRect();
  const lanes = new DOMRect(0, top + height, innerWidth, innerHeight);
  placeDetails(new DOMRect(event.clientX - GAP, top, 2 * GAP, height), [lanes]);
  return true;
}
