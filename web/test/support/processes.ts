// Starts servers and a browser for the browser tests.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { PassThrough } from "node:stream";
import { setInterval } from "node:timers/promises";
import { chromium, type Browser } from "playwright-core";

export interface Server {
  address: string;
  stop(): Promise<void>;
}

/** Bounds every wait. Reaching it is a failure, never a result. */
export const patience = Number(process.env.PATIENCE_MS ?? 90_000);

/** Asks until the answer is truthy, for what has no event to wait on. */
export async function eventually<Value>(ask: () => Promise<Value | false | undefined>): Promise<Value> {
  for await (const deadline of setInterval(50, Date.now() + patience)) {
    const answer = await ask();
    if (answer) return answer;
    if (Date.now() > deadline) break;
  }
  throw new Error(`this never held: ${ask}`);
}

/** Runs a program with `env` as its whole environment, until it has printed or logged its address. */
export async function startServer(binary: string, args: string[], env: NodeJS.ProcessEnv = process.env): Promise<Server> {
  const child = spawn(binary, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  const output = new PassThrough();
  child.stdout.pipe(output);
  child.stderr.pipe(output, { end: false });
  child.stderr.pipe(process.stderr);
  await once(child, "spawn");
  const exited = once(child, "exit");
  const stop = async () => {
    child.kill();
    await exited;
  };

  const deadline = setTimeout(stop, patience);
  try {
    for await (const line of createInterface({ input: output })) {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
      if (address) return { address, stop };
    }
  } finally {
    clearTimeout(deadline);
    output.resume();
  }
  throw new Error(`${binary} ${args.join(" ")} printed no http://127.0.0.1 address`);
}

export function launchChromium(): Promise<Browser> {
  const executablePath = process.env.CHROMIUM ?? onPath(["chromium", "chromium-browser", "google-chrome"]);
  if (!executablePath) throw new Error("Chromium is not on PATH: install it, or set CHROMIUM to its path");
  return chromium.launch({
    executablePath,
    // Also keeps the browser's own traffic off the network.
    args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

function onPath(names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}
