// Runs the built binary on loopback.
import { execFileSync, spawn, type ChildProcess, type ChildProcessWithoutNullStreams } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";

/** Customer 10001's way to a gateway. */
export interface Gateway {
  url: string;
  headers: { Authorization: string };
}

export interface Sandbox extends Gateway {
  /** Stops the gateway as a deployment would, and starts it again once `meanwhile` has run. */
  restart(meanwhile?: () => Promise<void>): Promise<void>;
  /** Keeps all vendors from answering while `meanwhile` runs. */
  withVendorsHanging<T>(meanwhile: () => Promise<T>): Promise<T>;
}

export const openDebit = "dbt_demo10001open";
export const company = "Bäckerei Schäfer & Söhne GmbH";
/** Bounds a test. Reaching it is a failure, never a result. */
export const patience = { timeout: 120_000 };

const binary = process.env.STADTTOR ?? "stadttor";
// No setting of the developer's reaches the gateway.
const env = { PATH: process.env.PATH };
const children: ChildProcess[] = [];
export const directory = mkdtempSync(join(tmpdir(), "stadttor-clients-"));

after(async () => {
  for (const child of children.reverse()) await stop(child);
  rmSync(directory, { recursive: true });
});

/** Runs a program until the tests end. */
export function run(program: string, args: string[], settings: Record<string, string> = {}): ChildProcessWithoutNullStreams {
  const child = spawn(program, args, { env: { ...env, ...settings } });
  children.push(child);
  return child;
}

/** Resolves with the first address that the command prints. */
function start(args: string[], settings?: Record<string, string>): Promise<{ child: ChildProcess; address: string }> {
  const child = run(binary, args, settings);
  return new Promise((resolve, reject) => {
    const output: string[] = [];
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        output.push(line);
        const address = /http:\/\/127[\d.]+:\d+/.exec(line)?.[0];
        if (address) resolve({ child, address });
      });
    }
    child.on("error", reject).on("close", () => reject(new Error(`stadttor ${args[0]} ended:\n${output.join("\n")}`)));
  });
}

async function stop(child: ChildProcess): Promise<void> {
  if (child.kill("SIGCONT") && child.kill()) await once(child, "exit");
}

/** Where the system allows it, the address is on a loopback host of its own, so that no other socket takes it during a restart. */
export async function freeAddress(): Promise<string> {
  const host = process.platform === "linux" ? `127.${randomInt(1, 250)}.${randomInt(250)}.${randomInt(1, 250)}` : "127.0.0.1";
  const server = createServer().listen(0, host);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return `http://${host}:${port}`;
}

/** Takes the customer's token from the demo's page, as GraphiQL does. */
export async function startDemo(): Promise<Gateway> {
  const { address } = await start(["demo", "--listen", "127.0.0.1:0", "--persons", "3"]);
  const page = await (await fetch(address)).text();
  const token = /"role":"CUSTOMER","token":"([^"]+)"/.exec(page)?.[1];
  if (!token) throw new Error("the demo's page offers no customer");
  return { url: `${address}/graphql`, headers: { Authorization: `Bearer ${token}` } };
}

/** The demo as two processes, whose data outlives the gateway. */
export async function startSandbox(settings: Record<string, string> = {}): Promise<Sandbox> {
  const address = await freeAddress();
  const data = mkdtempSync(join(directory, "sandbox-"));
  const envFile = ["--env-file", join(data, "sandbox.env")];
  const vendors = await start(["sandbox", "--data", data, "--listen", "127.0.0.1:0", "--gateway", address, "--persons", "3"]);
  const token = execFileSync(binary, ["token", ...envFile, "--role", "CUSTOMER", "--customer", "10001"], { env, encoding: "utf8" });
  let gateway = await start(["serve", ...envFile], settings);
  return {
    url: `${address}/graphql`,
    headers: { Authorization: `Bearer ${token.trim()}` },
    async restart(meanwhile) {
      await stop(gateway.child);
      await meanwhile?.();
      gateway = await start(["serve", ...envFile], settings);
    },
    async withVendorsHanging(meanwhile) {
      vendors.child.kill("SIGSTOP");
      return await meanwhile().finally(() => vendors.child.kill("SIGCONT"));
    },
  };
}
