// Times a solver as a program in Node.js sees it. Prints one JSON line for each instance on stdin.
// usage: node service.mjs TOOL [FLAG ...]
import { text } from "node:stream/consumers";
import { Solver } from "../examples/node/solver.mjs";

const instances = (await text(process.stdin)).trim().split("\n").map(JSON.parse);
const solver = new Solver(...process.argv.slice(2));
for (const instance of instances) {
  const began = performance.now();
  const elapsed = () => (performance.now() - began) / 1000;
  let first = null;
  const { front } = await solver.solve(instance, { onProgress: () => (first ??= elapsed()) });
  console.log(JSON.stringify({ first, seconds: elapsed(), front }));
}
solver.close();
