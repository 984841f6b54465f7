import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { CombinedGraphQLErrors, HttpLink } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { filter, firstValueFrom } from "rxjs";
import { apolloClient } from "./clients.js";
import { company, openDebit, patience, startDemo, startSandbox } from "./gateway.js";
import { AccountDocument, ApproveDocument, DebtsDocument, NameDocument } from "./generated/operations.js";

const demo = await startDemo();

test("Apollo Client keeps each object once, and a mutation updates it for every query", patience, async (t) => {
  const client = apolloClient(t, demo);
  const { data } = await client.query({ query: AccountDocument });
  const contract = data?.me?.contracts?.nodes[0];
  assert.equal(contract?.__typename === "UtilityContract" && contract.instalment?.amount, "410.00");
  assert.equal(client.readQuery({ query: NameDocument })?.me?.displayName, company);

  const cachedStatus = () => client.readQuery({ query: AccountDocument })?.me?.debitSessions?.nodes.find(({ id }) => id === openDebit)?.status;
  assert.equal(cachedStatus(), "AWAITING_APPROVAL");
  const approve = async () => (await client.mutate({ mutation: ApproveDocument, variables: { id: openDebit, amount: "84.50", key: "apollo" } })).data?.approveDebitSession;
  let approval = await approve();
  // The same key waits for the same operation again.
  while (/^(QUEUED|RUNNING)$/.test(String(approval?.operation?.status))) approval = await approve();
  assert.match(String(cachedStatus()), /^(APPROVED|CHARGED)$/);
  assert.equal(cachedStatus(), approval?.debitSession?.status);
});

test("Apollo Client sends a document once, and then its hash by GET", patience, async (t) => {
  const sent: string[] = [];
  const recording: typeof fetch = (input, init) => {
    sent.push(`${init?.method} ${String(init?.body ?? input).includes("displayName") ? "document" : "hash"}`);
    return fetch(input, init);
  };
  const link = new PersistedQueryLink({ sha256: (text) => createHash("sha256").update(text).digest("hex"), useGETForHashedQueries: true });
  const client = apolloClient(t, demo, link.concat(new HttpLink({ uri: demo.url, headers: demo.headers, fetch: recording })));
  for (let i = 0; i < 2; i++) {
    assert.equal((await client.query({ query: NameDocument, fetchPolicy: "network-only" })).data?.me?.displayName, company);
  }
  assert.deepEqual(sent, ["GET hash", "POST document", "GET hash"]);
});

test("Apollo Client reads the code of a refusal", patience, async (t) => {
  const client = apolloClient(t, { ...demo, headers: { Authorization: "Bearer none" } });
  await assert.rejects(client.query({ query: NameDocument }), (error) => CombinedGraphQLErrors.is(error) && error.errors[0]?.extensions?.code === "UNAUTHENTICATED");
});

test("with @defer, a vendor that hangs does not hold back the screen", patience, async (t) => {
  const sandbox = await startSandbox();
  const screen = apolloClient(t, sandbox).watchQuery({ query: DebtsDocument });
  const whole = firstValueFrom(screen.pipe(filter((result) => result.dataState === "complete")));
  await sandbox.withVendorsHanging(async () => {
    const { data } = await firstValueFrom(screen.pipe(filter((result) => result.dataState === "streaming")));
    assert.equal(data?.me?.displayName, company);
    assert.equal(data?.me?.claims?.nodes?.[0]?.invoiceNumber, "RE-10001-1");
    assert.equal(data?.me?.claims?.nodes?.[0]?.account, undefined);
  });
  assert.equal((await whole).data?.me?.claims?.nodes?.[0]?.account?.outstanding?.amount, "217.40");
});
