// The tests that each client library must pass, through nginx and set up as docs/apps.md says.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { print } from "graphql";
import { filter, firstValueFrom, ReplaySubject, take, toArray, type Observable } from "rxjs";
import WebSocket from "ws";
import { eventsClient } from "./clients.js";
import { company, freeAddress, patience, startSandbox } from "./gateway.js";
import { ConsentDocument, PersonEventsDocument, type PersonEventsSubscription } from "./generated/operations.js";
import { startNginx } from "./nginx.js";

/** The same four operations, through one library. */
export interface App {
  name(): Promise<string | undefined>;
  /** Emits the deferred fragment as the library shows it after each part. */
  card(): Observable<Card>;
  /** Returns the consent that is stored afterwards. */
  consent(given: boolean, key: string): Promise<boolean | undefined>;
  /** Emits each event's cursor. */
  personEvents(after: string): Observable<string | undefined>;
}

export interface Card {
  displayName?: string;
  outstanding?: string;
}

interface CardFields {
  readonly displayName?: string;
  readonly claims?: { readonly nodes: readonly { readonly account?: { readonly outstanding?: { readonly amount: string } | null } | null }[] } | null;
}

export function cardOf(person: CardFields | null | undefined): Card {
  return { displayName: person?.displayName, outstanding: person?.claims?.nodes[0]?.account?.outstanding?.amount };
}

/** Collects what a stream emits, so that a test can wait for the first few at any time. */
function record<T>(source: Observable<T>) {
  const seen = new ReplaySubject<T>();
  const subscription = source.subscribe(seen);
  return { seen, first: (count: number) => firstValueFrom(seen.pipe(take(count), toArray())), stop: () => subscription.unsubscribe() };
}

export async function testApp(library: string, connect: (url: string, token: () => Promise<string>) => App): Promise<void> {
  const origin = await freeAddress();
  const sandbox = await startSandbox({ STADTTOR_PUBLIC_URL: origin });
  const nginx = await startNginx(origin, sandbox.url);
  // A browser names its page's origin, while nginx passes on another Host.
  class BrowserSocket extends WebSocket {
    constructor(url: string, protocol: string) {
      super(url, protocol, { origin });
    }
  }
  Object.assign(globalThis, { WebSocket: BrowserSocket });
  let tokenIsReady = Promise.resolve();
  const app = connect(`${origin}/graphql`, () => tokenIsReady.then(() => sandbox.headers.Authorization.replace("Bearer ", "")));

  test(`${library} runs a query`, patience, async () => {
    assert.equal(await app.name(), company);
  });

  test(`${library} shows the first part while a vendor hangs, and then the whole fragment`, patience, async (t) => {
    const card = await sandbox.withVendorsHanging(async () => {
      const card = record(app.card());
      t.after(card.stop);
      assert.equal((await card.first(1))[0]?.outstanding, undefined);
      return card;
    });
    assert.deepEqual(await firstValueFrom(card.seen.pipe(filter(({ outstanding }) => outstanding !== undefined))), { displayName: company, outstanding: "217.40" });
  });

  test(`${library} writes`, patience, async () => {
    for (const given of [true, false]) assert.equal(await app.consent(given, randomUUID()), given);
  });

  test(`${library} resumes a subscription after a restart, with no gap and no repeat`, patience, async (t) => {
    const direct = eventsClient(t, sandbox);
    const after = (await direct.iterate<{ eventCursor: string }>({ query: "{ eventCursor }" }).next()).value.data.eventCursor as string;
    const events = record(app.personEvents(after));
    t.after(events.stop);
    await app.consent(true, randomUUID());
    await events.first(1);

    // The client first finds the gateway down. Then it waits for its token, and so misses a write.
    let giveToken = () => {};
    await sandbox.restart(async () => {
      await nginx.nextBadGateway();
      tokenIsReady = new Promise((resolve) => (giveToken = resolve));
    });
    await direct.iterate({ query: print(ConsentDocument), variables: { given: false, key: randomUUID() } }).next();
    giveToken();
    await events.first(2);
    await app.consent(true, randomUUID());

    const logged = [];
    for await (const { data } of direct.iterate<PersonEventsSubscription>({ query: print(PersonEventsDocument), variables: { after } })) {
      if (logged.push(data?.events.cursor) === 3) break;
    }
    assert.deepEqual(await events.first(3), logged);
  });
}
