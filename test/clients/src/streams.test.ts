import assert from "node:assert/strict";
import { test } from "node:test";
import { print } from "graphql";
import { filter, firstValueFrom, share } from "rxjs";
import { apolloClient, eventsClient, socketClient } from "./clients.js";
import { company, openDebit, patience, startSandbox } from "./gateway.js";
import { AccountDocument, ApproveDocument, DebitEventsDocument, NameDocument, WatchDebitDocument } from "./generated/operations.js";
import type { DebitEventsSubscription, DebitStatus, NameQuery } from "./generated/operations.js";

const sandbox = await startSandbox();

for (const [name, connect] of Object.entries({ "graphql-ws": socketClient, "graphql-sse": eventsClient })) {
  test(`${name} runs a query to its end`, patience, async (t) => {
    const client: Streaming = connect(t, sandbox);
    const names = [];
    for await (const { data } of client.iterate<NameQuery>({ query: print(NameDocument) })) names.push(data?.me?.displayName);
    assert.deepEqual(names, [company]);
  });
}

interface Streaming {
  iterate<Data>(request: { query: string; variables?: Record<string, unknown> }): AsyncIterable<{ data?: Data | null }>;
}

/** Follows events until a debit is charged. Both libraries send the same variables again when they reconnect. */
async function statusesUntilCharged(client: Streaming, after: string): Promise<string[]> {
  const variables = { after };
  const statuses: string[] = [];
  for await (const { data } of client.iterate<DebitEventsSubscription>({ query: print(DebitEventsDocument), variables })) {
    assert.ok(data);
    variables.after = data.events.cursor;
    statuses.push(String(data.events.status));
    if (data.events.status === "CHARGED") break;
  }
  return statuses;
}

test("subscriptions of all three resume after restarts, with no gap and no repeat", patience, async (t) => {
  const apollo = apolloClient(t, sandbox);
  const cursor = (await apollo.query({ query: AccountDocument })).data?.eventCursor;
  assert.ok(cursor);
  const heard = Promise.all([socketClient(t, sandbox), eventsClient(t, sandbox)].map((client) => statusesUntilCharged(client, cursor)));
  const updates = apollo.subscribe({ query: WatchDebitDocument, variables: { id: openDebit } }).pipe(share());
  const reached = (status: DebitStatus) => firstValueFrom(updates.pipe(filter(({ data }) => data?.debitSessionUpdated.status === status)));
  const charged = reached("CHARGED");
  await reached("AWAITING_APPROVAL");

  await sandbox.restart();
  await apollo.mutate({ mutation: ApproveDocument, variables: { id: openDebit, amount: "84.50", key: "resume" } });
  await sandbox.restart();

  await charged;
  assert.deepEqual(await heard, [["APPROVED", "CHARGED"], ["APPROVED", "CHARGED"]]);
});
