// The one deadline that all what-ifs share. Each kind says which plans meet it, and how the page's address keeps it.

// As with bpm-front --deadline, each what-if reads it in its own time zone, and a day alone means its end.
function clockDeadline(day, time) {
  const last = `${day} ${time || "24:00"}`;
  return {
    words: `${wallWords(new Date(day)).day} ${day.slice(0, 4)} ${time || "24:00"}`,
    fields: { "by-day": day, "by-time": time },
    address: { deadline: time ? `${day}T${time}` : day },
    suits: (plant) => Boolean(plant.clock),
    isMetBy: (plan) => plan.deadline <= last,
  };
}

function slotDeadline(slot) {
  return {
    words: `slot ${slot}`,
    fields: { "by-slot": slot },
    address: { deadline: slot },
    suits: () => true,
    isMetBy: (plan) => plan.makespan <= slot,
  };
}

// Where none is typed, the deadline is the end of the plan that was last picked on a front.
function endDeadline(run, index) {
  const anchor = run.plans[index];
  return {
    words: anchor.end,
    anchor,
    fields: {},
    address: { anchor: `${runs.indexOf(run)}-${anchor.makespan}` },
    suits: (plant) => Boolean(plant.clock) === Boolean(plants[run.plant].clock),
    isMetBy: (plan) => plan.at <= anchor.at,
  };
}

// From the text that an address keeps. Null if that is no deadline.
function parsedDeadline(text) {
  if (/^\d+$/.test(text)) return slotDeadline(Number(text));
  const [, day, time] = text.match(/^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d))?$/) ?? [];
  return day && !Number.isNaN(Date.parse(day)) ? clockDeadline(day, time ?? "") : null;
}

// The run's cheapest plan by the deadline: its `index`, which is -1 if it has none, and the `plan`.
// Where the page lacks a cheaper one that meets the deadline too, that point is `better`.
function offerOf(run, deadline) {
  const isSuited = deadline.suits(plants[run.plant]);
  const index = isSuited ? run.plans.findLastIndex(deadline.isMetBy) : -1;
  const plan = run.plans[index];
  const omitted = plan && run.omitted.findLast(deadline.isMetBy);
  return { run, index, plan, isSuited, better: omitted && omitted.makespan > plan.makespan ? omitted : null };
}

// What a reader must know of an offer. Empty if it is simply the cheapest plan by then.
function offerWarning({ run, plan, isSuited, better }) {
  if (!isSuited && plants[run.plant].clock) return "Type a deadline to compare this one.";
  if (!isSuited) return "This one has no clock: type a slot.";
  if (!plan && run.isReference) return "This plan is not done by then.";
  if (!plan) return `No plan here is done by then. The fastest ends ${run.plans[0].end}.`;
  if (!better) return "";
  return `A plan for ${better.wholeCost} is done by then too, but is not on this page. bpm-front --deadline gives it.`;
}
