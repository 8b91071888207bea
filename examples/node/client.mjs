#!/usr/bin/env node
// One open solver answers a good, an infeasible and a malformed instance, and then a long run that is cancelled.
import { execFileSync } from "node:child_process";
import { Refused, Solver } from "./solver.mjs";

const solver = new Solver("bpm-exact", "--stream", "--time-limit", "600");

async function report(instance, options) {
  try {
    const { front } = await solver.solve(instance, options);
    const outcome = front.reason
      ? `${front.reason.code}, for the jobs ${front.reason.jobs}`
      : `${front.points.length} points, and the cheapest is ${front.points.at(-1).join(" slots for ")}`;
    console.log(`${instance.name}: ${front.status}: ${outcome}`);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    console.log(`${instance.name}: refused for its ${error.field}: ${error.message}`);
  }
}

const workshop = { durations: [3, 2, 1], rates: [1], prices: [1, 5, 2, 3, 9, 4, 8, 13, 7, 6] };
await report({ ...workshop, name: "workshop" });
await report({ ...workshop, name: "rush", format: 2, due: [4, 4, null] });
await report({ ...workshop, name: "typo", durations: [3, -2, 1] });

// A user who watches the early plans, and has seen enough after five bursts.
const cancel = new AbortController();
let bursts = 0;
await report(JSON.parse(execFileSync("bpm-gen", ["--suite", "routes"])), {
  signal: cancel.signal,
  onProgress({ seconds, points, gap }, schedules) {
    const standing = `cheapest ${points.at(-1)[1].toFixed(2)}, largest gap ${(100 * gap).toFixed(0)} %`;
    console.log(`  after ${seconds.toFixed(1)} s: ${schedules.length} new plans, ${standing}`);
    if (++bursts === 5) cancel.abort();
  },
});
solver.close();
