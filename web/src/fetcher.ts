import type { Fetcher, FetcherParams } from "@graphiql/toolkit";
import type { ExecutionResult, OperationDefinitionNode } from "graphql";
import type { Credentials } from "./config.js";
import type { Watcher } from "./watcher.js";

export const endpoint = new URL("graphql", document.baseURI);

const tokenNeeded = "Sign in or enter your token at the top of the page. The schema needs one too.";

/** Returns a request's headers, with the `signedIn` credentials unless the Headers editor gives its own. */
export async function authorize(signedIn: Credentials, typed: Record<string, unknown> = {}) {
  const headers = new Headers({ Accept: "application/json", "Content-Type": "application/json" });
  for (const [name, value] of Object.entries(typed)) headers.set(name, String(value));
  const own = headers.get("Authorization");
  const credentials: Credentials = own === null ? signedIn : async () => own;
  headers.set("Authorization", await credentials());
  return { headers, credentials };
}

export function createFetcher(signedIn: Credentials, watcher: Watcher): Fetcher {
  return async (params, options) => {
    const { headers, credentials } = await authorize(signedIn, options?.headers);
    if (!headers.get("Authorization")) return { errors: [new GraphiQL.GraphQL.GraphQLError(tokenNeeded)] };

    const operation = chosenOperation(params);
    const request = operation ? { ...params, operationName: operation.name?.value } : params;
    return operation?.operation === "subscription" ? watcher.watch(request, credentials) : post(request, headers);
  };
}

/** GraphiQL's own idea of the operation lags behind an edit or a change of tab. */
export function chosenOperation({ query, operationName }: FetcherParams): OperationDefinitionNode | null | undefined {
  const { getOperationAST, parse } = GraphiQL.GraphQL;
  try {
    const document = parse(query);
    return getOperationAST(document) ?? getOperationAST(document, operationName);
  } catch {
    return undefined; // The gateway reports the syntax error.
  }
}

async function post(request: FetcherParams, headers: Headers): Promise<ExecutionResult> {
  const response = await fetch(endpoint, { method: "POST", headers, body: JSON.stringify(request) });
  const body = await response.text();
  try {
    return JSON.parse(body) as ExecutionResult;
  } catch {
    throw new Error(`${endpoint.pathname} answered ${response.status} without JSON: ${body}`);
  }
}
