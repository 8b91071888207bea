// Keeps bpm-exact or bpm-lns open, and sends it one instance at a time. It needs no packages, and the tools on PATH.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

// The tool's error record, as an exception.
export class Refused extends Error {
  constructor(record) {
    super(record.message);
    this.field = record.field;
  }
}

export class Solver {
  #command;
  #tool = null;

  constructor(name, ...flags) {
    this.#command = [name, ["--starts", "none", "--keep-going", "--strict", ...flags]];
  }

  // Resolves to { front, schedules }. Wait for that before the next call.
  // With --stream, onProgress gets each progress record and the schedules that are new in it.
  // Once `signal` is aborted, the best so far comes back. That ends the tool, and the next call starts another.
  async solve(instance, { onProgress, signal } = {}) {
    signal?.throwIfAborted();
    const tool = (this.#tool ??= await this.#start());
    const cancel = () => {
      this.#tool = null;
      tool.child.kill("SIGTERM");
    };
    signal?.addEventListener("abort", cancel);
    try {
      tool.child.stdin.write(JSON.stringify(instance) + "\n");
      return await this.#answer(tool, onProgress);
    } catch (error) {
      // After any other error, the tool's next lines would not belong to the next request.
      if (!(error instanceof Refused)) cancel();
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  close() {
    this.#tool?.child.stdin.end();
    this.#tool = null;
  }

  async #start() {
    const child = spawn(...this.#command);
    await once(child, "spawn");
    const tool = { child, lines: createInterface({ input: child.stdout })[Symbol.asyncIterator](), lastWords: "" };
    tool.closed = once(child, "close");
    // The records say all that matters. Only a tool that ends early is asked what it last said on stderr.
    createInterface({ input: child.stderr }).on("line", (line) => (tool.lastWords = line));
    child.stdin.on("error", () => {});
    return tool;
  }

  async #answer(tool, onProgress) {
    let schedules = [];
    for (let line = await tool.lines.next(); !line.done; line = await tool.lines.next()) {
      const record = JSON.parse(line.value);
      if (record.type === "error") throw new Refused(record);
      if (record.type === "front") return { front: record, schedules };
      if (record.type === "schedule") schedules.push(record);
      if (record.type === "progress") {
        onProgress?.(record, schedules);
        schedules = [];
      }
    }
    const [code] = await tool.closed;
    throw new Error(`${this.#command[0]} ended with exit code ${code}: ${tool.lastWords}`);
  }
}
