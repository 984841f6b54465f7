// Reads the account, keeps it current, and knows the state of the connection.
import { makeVar } from "@apollo/client";
import type { Subscription } from "rxjs";
import { client, codeOf } from "../client.js";
import { ChangesDocument, PortalDocument, type PortalQuery } from "../generated.js";
import { screen } from "../route.js";

export interface Account {
  connection: "ok" | "slow" | "lost" | "signedOut";
  /** The latest answer, which stays while the connection is slow or lost. */
  data?: PortalQuery;
  readAt?: Date;
}

const slowMs = 4000;
const retryMs = 3000;
/** Download links expire, and a change made at a vendor has no event. */
const idleMs = 60_000;
/** Events come in bursts. */
const gatherMs = 50;

export const account = makeVar<Account>({ connection: "ok" });

let nextRead: number | undefined;
let slowTimer: number | undefined;
let latestRead = 0;
let changes: Subscription | undefined;

/** Reads the screen again, in place of any read that is planned or under way. */
export function refresh(afterMs = gatherMs): void {
  clearTimeout(nextRead);
  if (account().connection !== "signedOut") nextRead = setTimeout(read, afterMs);
}

/** Forgets the data, and stops all traffic. */
export function endSession(): void {
  settle({ connection: "signedOut", data: undefined });
  latestRead++;
  clearTimeout(nextRead);
  changes?.unsubscribe();
}

async function read(): Promise<void> {
  const id = ++latestRead;
  nextRead = undefined;
  slowTimer ??= setTimeout(() => account().connection === "ok" && account({ ...account(), connection: "slow" }), slowMs);
  const is = (name: string) => screen() === name;
  const variables = {
    overview: is("overview"), energy: is("energy"), parking: is("parking"),
    details: is("details"), messages: is("messages"), termination: is("termination"),
  };
  // With "all", a vendor's outage costs its own fields instead of the whole answer.
  const { data, error } = await client
    .query({ query: PortalDocument, variables, fetchPolicy: "no-cache", errorPolicy: "all" })
    .catch((error: unknown) => ({ data: undefined, error }));
  if (id !== latestRead) return;

  // Without `me`, an answer with errors must not be taken for a login that has no account.
  const usable = data && (data.me ? data.me.operations : data.myAccounts?.length === 0);
  if (usable) {
    settle({ connection: "ok", data, readAt: new Date() });
    if (data.me && data.eventCursor) subscribe(data.eventCursor);
  } else if (["UNAUTHENTICATED", "FORBIDDEN"].includes(codeOf(error) ?? "")) {
    return endSession();
  } else {
    settle({ connection: "lost" });
  }
  if (nextRead === undefined) refresh(usable && !error && !hasOldData(data) ? idleMs : retryMs);
}

function hasOldData({ overview, parking }: PortalQuery): boolean {
  const stale = parking?.contracts?.nodes.some((contract) => contract.__typename === "ParkingContract" && contract.freshness?.stale);
  return Boolean(stale || overview?.balance?.missing.length);
}

function settle(change: Partial<Account>): void {
  clearTimeout(slowTimer);
  slowTimer = undefined;
  account({ ...account(), ...change });
}

/** The cursor is that of the data on screen, so no change in between is missed. */
function subscribe(after: string): void {
  if (changes && !changes.closed) return;
  changes = client.subscribe({ query: ChangesDocument, variables: { after }, fetchPolicy: "no-cache" }).subscribe({
    next: ({ error }) => refresh(error ? retryMs : gatherMs),
    complete: () => refresh(retryMs),
  });
}

export function watchAccount(): void {
  addEventListener("hashchange", () => refresh(0));
  addEventListener("online", () => refresh(0));
  addEventListener("offline", () => account().connection !== "signedOut" && settle({ connection: "lost" }));
  document.addEventListener("visibilitychange", () => document.hidden || refresh(0));
  refresh(0);
}
