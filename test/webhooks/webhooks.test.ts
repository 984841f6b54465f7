// Verifies the built binary's webhooks with the Standard Webhooks package, on loopback.
import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { Webhook, WebhookVerificationError } from "standardwebhooks";

interface Message {
  body: string;
  headers: Record<string, string>;
}

interface Payload {
  type: string;
  timestamp: string;
  data: { kind: string; subjectId: string; personId: string | null; staffOnly: boolean };
}

const binary = process.env.STADTTOR ?? "stadttor";
const directory = mkdtempSync(join(tmpdir(), "stadttor-webhooks-"));
const children: ChildProcess[] = [];

after(async () => {
  for (const child of children.reverse()) if (child.kill()) await once(child, "exit");
  rmSync(directory, { recursive: true });
});

/** Resolves with the first address that the command prints. It gets no other settings than those given. */
function start(args: string[], settings: Record<string, string> = {}): Promise<string> {
  const child = spawn(binary, args, { env: settings });
  children.push(child);
  return new Promise((resolve, reject) => {
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk: Buffer) => {
        output += chunk.toString();
        const address = /(http:\/\/127[\d.]+:\d+)\D/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    child.on("error", reject).on("close", () => reject(new Error(`stadttor ${args[0]} ended:\n${output}`)));
  });
}

const newSecret = () => `whsec_${randomBytes(32).toString("base64")}`;

test("a message verifies with either secret of a rotation, and is retried under its id", { timeout: 120_000 }, async (t) => {
  const tries: Message[] = [];
  const receiver = createServer(async (request, response) => {
    const message = { body: await text(request), headers: request.headers as Message["headers"] };
    const isNotice = message.body.includes("NOTICE_CREATED");
    if (isNotice) tries.push(message);
    response.writeHead(isNotice && tries.length === 1 ? 503 : 204).end();
    if (tries.length === 2) receiver.emit("retried");
  }).listen(0, "127.0.0.1");
  t.after(() => receiver.close().closeAllConnections());
  await once(receiver, "listening");
  const retried = once(receiver, "retried");

  const secrets = [newSecret(), newSecret()];
  const envFile = ["--env-file", join(directory, "sandbox.env")];
  await start(["sandbox", "--data", directory, "--listen", "127.0.0.1:0", "--persons", "1"]);
  const gateway = await start(["serve", ...envFile], {
    STADTTOR_LISTEN: "127.0.0.1:0",
    STADTTOR_WEBHOOK_URL: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hook`,
    STADTTOR_WEBHOOK_SECRET: secrets.join(","),
  });
  const token = execFileSync(binary, ["token", ...envFile, "--role", "CUSTOMER", "--customer", "10001"], { env: {}, encoding: "utf8" });
  const answer = await fetch(`${gateway}/graphql`, {
    method: "POST",
    headers: { Authorization: `Bearer ${token.trim()}`, "Content-Type": "application/json" },
    body: JSON.stringify({
      query: `mutation { declareWithdrawal(input: {contractId: "utc_demo10001"}, idempotencyKey: "1") { userErrors { code } } }`,
    }),
  });
  assert.deepEqual(await answer.json(), { data: { declareWithdrawal: { userErrors: [] } } });
  await retried;

  assert.equal(tries[0]?.headers["webhook-id"], tries[1]?.headers["webhook-id"]);
  for (const { body, headers } of tries) {
    for (const secret of secrets) {
      const { type, data } = new Webhook(secret).verify(body, headers) as Payload;
      assert.equal(type, "notice.created");
      assert.deepEqual(data, { kind: "NOTICE_CREATED", subjectId: data.subjectId, personId: "per_demo10001", staffOnly: false });
      assert.throws(() => new Webhook(secret).verify(body.replace("10001", "10002"), headers), WebhookVerificationError);
    }
    assert.throws(() => new Webhook(newSecret()).verify(body, headers), WebhookVerificationError);
  }
});
