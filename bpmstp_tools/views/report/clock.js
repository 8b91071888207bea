// The time of any slot, by the plant's own clock. The browser's time zone plays no part.

// The day and the time, in words, of a Date whose UTC fields are what a clock shows.
function wallWords(wall) {
  const [weekday, day, month, , time] = wall.toUTCString().split(/,? /);
  return { day: `${weekday} ${Number(day)} ${month}`, time: time.replace(/:00$/, "") };
}

// For a plant that has a clock.
function slotTime({ clock }, slot) {
  const setting = clock.settings.findLast((it) => it.slot <= slot) ?? clock.settings[0];
  const elapsed = Math.round((slot - setting.slot) * clock.slotMinutes * 60_000);
  const { day, time } = wallWords(new Date(Date.parse(`${setting.wall}Z`) + elapsed));
  return { day, time: `${time} ${setting.zone}`.trim() };
}

function slotWords(plant, slot) {
  return plant.clock ? Object.values(slotTime(plant, slot)).join(" ") : `slot ${slot}`;
}

// The device's time while the plan is under way, and otherwise the time at which it was made.
function presentSlot({ plant, plan }) {
  const planned = plant.now ?? 0;
  const slot = plant.clock ? (Date.now() / 60_000 - plant.clock.origin) / plant.clock.slotMinutes : planned;
  return planned < slot && slot < plan.makespan ? slot : planned;
}
