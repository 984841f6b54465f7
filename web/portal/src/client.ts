import { ApolloClient, ApolloLink, CombinedGraphQLErrors, HttpLink, InMemoryCache, ServerError } from "@apollo/client";
import { SetContextLink } from "@apollo/client/link/context";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { OperationTypeNode } from "graphql";
import { createClient } from "graphql-ws";
import { timeout } from "rxjs";
import { token } from "./demo.js";
import { language } from "./text/index.js";

/** Longer than the 30 s for which the gateway waits for a vendor. */
const timeoutMs = 40_000;
const pingMs = 10_000;

const url = new URL("../graphql", location.href).href;
/** Choosing another account loads the page again, so nothing of the previous one can stay on screen. */
const account = new URLSearchParams(location.search).get("account");

async function credentials(): Promise<Record<string, string>> {
  return { Authorization: `Bearer ${await token()}`, ...(account && { "Stadttor-Person": account }) };
}

const http = ApolloLink.from([
  new ApolloLink((operation, forward) => forward(operation).pipe(timeout(timeoutMs))),
  new SetContextLink(async ({ headers }) => ({ headers: { ...(await credentials()), "Accept-Language": language, ...headers } })),
  new HttpLink({ uri: url }),
]);

let pongTimer: number | undefined;
const socket = createClient({
  url: url.replace(/^http/, "ws"),
  connectionParams: credentials,
  connectionAckWaitTimeout: pingMs,
  // state/account.ts reads again first, and subscribes from there.
  retryAttempts: 0,
  // A cut network does not close a socket. Only a missing pong shows it.
  keepAlive: pingMs,
  on: {
    ping: (received) => void (received || (pongTimer = setTimeout(socket.terminate, pingMs))),
    pong: (received) => void (received && clearTimeout(pongTimer)),
    closed: () => clearTimeout(pongTimer),
  },
});

export const client: ApolloClient = new ApolloClient({
  link: ApolloLink.split(({ operationType }) => operationType === OperationTypeNode.SUBSCRIPTION, new GraphQLWsLink(socket), http),
  cache: new InMemoryCache(),
  // A read that follows a change must not join one that began before it.
  queryDeduplication: false,
});

/** The `extensions.code` of the gateway's first error. It is undefined where the gateway did not answer. */
export function codeOf(error: unknown): string | undefined {
  if (CombinedGraphQLErrors.is(error)) return String(error.errors[0]?.extensions?.code);
  if (ServerError.is(error)) return { 401: "UNAUTHENTICATED", 403: "FORBIDDEN", 429: "RATE_LIMITED" }[error.statusCode];
  return undefined;
}
