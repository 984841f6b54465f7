// A gateway on the sandbox, with a proxy in front of the simulated vendors.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { startServer } from "./processes.js";
import { Proxy } from "./proxy.js";

export async function startTown(binary: string, settings: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "stadttor-town-"));
  let gatewayAddress = "";
  // The sandbox must know where its notifications go before the gateway has an address.
  const notifications = await Proxy.start(() => gatewayAddress);
  const sandbox = await startServer(binary, ["sandbox", "--data", folder, "--listen", "127.0.0.1:0", "--gateway", notifications.address]);
  const vendors = await Proxy.start(() => sandbox.address);

  const lines = readFileSync(join(folder, "sandbox.env"), "utf8").replaceAll(sandbox.address, vendors.address).trim().split("\n");
  const env = {
    ...Object.fromEntries(lines.map((line) => line.split(/=(.*)/, 2) as [string, string])),
    STADTTOR_LISTEN: "127.0.0.1:0",
    ...settings,
  };
  const gateway = await startServer(binary, ["serve"], env);
  gatewayAddress = gateway.address;

  const token = async (...flags: string[]) => (await promisify(execFile)(binary, ["token", ...flags], { env })).stdout.trim();
  const admin = await token("--role", "ADMIN");

  /** Sends a document as staff. */
  async function staff<Data>(query: string): Promise<Data> {
    const headers = { Authorization: `Bearer ${admin}`, "Content-Type": "application/json" };
    const text = await (await fetch(`${gateway.address}/graphql`, { method: "POST", headers, body: JSON.stringify({ query }) })).text();
    assert.doesNotMatch(text, /"(errors|userErrors)":\[\{/);
    return (JSON.parse(text) as { data: Data }).data;
  }

  async function stop(): Promise<void> {
    await gateway.stop();
    await Promise.all([sandbox.stop(), vendors.stop(), notifications.stop()]);
    rmSync(folder, { recursive: true });
  }

  return { address: gateway.address, vendors, token, staff, stop };
}
