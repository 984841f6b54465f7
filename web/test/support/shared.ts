// What the tests share. Each is started when a test first asks for it.
import assert from "node:assert/strict";
import type { TestContext } from "node:test";
import type { BrowserContext, BrowserContextOptions } from "playwright-core";
import { launchChromium, patience, startServer } from "./processes.js";
import { startTown } from "./town.js";

const stops: (() => Promise<void>)[] = [];

function shared<Value>(start: () => Promise<Value>, stop: (value: Value) => Promise<void>): () => Promise<Value> {
  let started: Promise<Value> | undefined;
  return () => (started ??= start().then((value) => (stops.push(() => stop(value)), value)));
}

export function binary(): string {
  assert.ok(process.env.STADTTOR, "STADTTOR must name the stadttor binary");
  return process.env.STADTTOR;
}

const browser = shared(launchChromium, (running) => running.close());
export const demo = shared(() => startServer(binary(), ["demo", "--listen", "127.0.0.1:0"]), (running) => running.stop());
export const town = shared(() => startTown(binary()), (running) => running.stop());

const impatient = { STADTTOR_WRITE_WAIT: "300ms", STADTTOR_SCHLEUPEN_TIMEOUT: "3s", STADTTOR_ENTERVO_CACHE_TTL: "1ms" };
/** Vendors fail only here, since the gateway holds back everyone's calls to a vendor that is failing. */
export const townWithOutages = shared(() => startTown(binary(), impatient), (running) => running.stop());

export async function stopShared(): Promise<void> {
  await Promise.all(stops.map((stop) => stop()));
}

const sources = { "/portal/main.js": "build/portal/main.js", "/portal/page.css": "portal/page.css", "/assets/page.css": "static/page.css" };

/** A browser profile for one test. With FROM_DISK set, the pages' own files come from web/ and not from the binary. */
export async function newProfile(t: TestContext, options: BrowserContextOptions): Promise<BrowserContext> {
  const context = await (await browser()).newContext(options);
  t.after(() => context.close());
  context.setDefaultTimeout(patience);
  if (process.env.FROM_DISK) {
    for (const [url, path] of Object.entries(sources)) await context.route(`**${url}`, (route) => route.fulfill({ path }));
    await context.route(/\/assets\/\w+\.js$/, (route) => route.fulfill({ path: route.request().url().replace(/.*assets/, "static") }));
  }
  return context;
}
