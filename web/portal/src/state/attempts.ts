// Sends mutations, and remembers the latest attempt of each form until the gateway has it as an operation.
import { makeVar, type TypedDocumentNode } from "@apollo/client";
import { client, codeOf } from "../client.js";
import { FindOperationDocument, type AnswerFragment, type OperationFragment } from "../generated.js";
import { account, endSession, refresh } from "./account.js";

export type Mutation<Input> = TypedDocumentNode<{ answer?: AnswerFragment | null }, { input: Input; key: string }>;
export type UserError = AnswerFragment["userErrors"][number];

/** An attempt keeps its idempotency key for as long as the gateway might have it, or might yet get it. */
export type Attempt =
  | { phase: "sending" | "unanswered" | "notArrived"; key: string }
  | { phase: "notSent"; code: string; key?: string }
  | { phase: "refused"; errors: UserError[]; key?: string }
  | { phase: "recorded"; operation?: OperationFragment | null; key?: undefined };

/** The codes with which the gateway turns a request away before it records anything. */
const turnedAway = ["UNAUTHENTICATED", "FORBIDDEN", "BAD_USER_INPUT", "LIMIT_EXCEEDED", "RATE_LIMITED", "VENDOR_UNAVAILABLE", "VENDOR_NOT_CONFIGURED"];
const lookUpMs = 3000;

export const attempts = makeVar<Record<string, Attempt | undefined>>({});
const set = (form: string, attempt: Attempt) => attempts({ ...attempts(), [form]: attempt });

/** Records what the form itself found wrong. */
export function refuse(form: string, errors: UserError[]): void {
  fail(form, attempts()[form], { phase: "refused", errors });
}

/** A try that fails says nothing about an earlier one whose answer was lost. */
function fail(form: string, earlier: Attempt | undefined, failure: Attempt & { phase: "refused" | "notSent" }): void {
  set(form, earlier?.phase === "unanswered" ? earlier : { ...failure, key: earlier?.key });
}

export async function send<Input>(form: string, mutation: Mutation<Input>, input: Input): Promise<void> {
  const earlier = attempts()[form];
  if (earlier?.phase === "sending") return;
  if (account().connection === "lost") return void fail(form, earlier, { phase: "notSent", code: "OFFLINE" });

  const key = earlier?.key ?? crypto.randomUUID();
  set(form, { phase: "sending", key });
  const { data, error } = await client
    .mutate({ mutation, variables: { input, key }, fetchPolicy: "no-cache", errorPolicy: "all" })
    .catch((error: unknown) => ({ data: undefined, error }));
  const answer = data?.answer;
  const code = codeOf(error);

  if (answer?.operation || (answer?.userErrors.length === 0 && !error)) {
    set(form, { phase: "recorded", operation: answer.operation });
  } else if (answer?.userErrors.length) {
    // A reused key means that the earlier attempt has arrived after all.
    const reused = answer.userErrors.some((userError) => userError.code === "KEY_REUSED");
    set(form, { phase: "refused", errors: answer.userErrors, key: reused ? undefined : earlier?.key });
  } else if (!answer && code && turnedAway.includes(code)) {
    fail(form, earlier, { phase: "notSent", code });
  } else {
    set(form, { phase: "unanswered", key });
    if (!earlier?.key) void lookUp(form, key);
  }
  if (code === "UNAUTHENTICATED") endSession();
  refresh();
}

/** Asks what became of a request without an answer. It is never sent again unless the user says so. */
async function lookUp(form: string, key: string): Promise<void> {
  while (attempts()[form]?.key === key && account().connection !== "signedOut") {
    const asked = attempts()[form];
    const operation = await findOperation(key).catch(() => undefined);
    if (attempts()[form] === asked && asked?.phase !== "sending") {
      if (operation) {
        set(form, { phase: "recorded", operation });
        return refresh();
      }
      if (operation === null && asked?.phase === "unanswered") set(form, { phase: "notArrived", key });
    }
    await new Promise((resolve) => setTimeout(resolve, lookUpMs));
  }
}

/** Returns null only if the gateway says that it has no such operation. */
async function findOperation(key: string, accountId?: string): Promise<OperationFragment | null> {
  const context = accountId ? { headers: { "Stadttor-Person": accountId } } : {};
  const { data, error } = await client.query({ query: FindOperationDocument, variables: { key }, context, fetchPolicy: "no-cache", errorPolicy: "all" });
  if (data?.operation) return data.operation;
  if (error) throw error;
  // An activation belongs to the account that it added.
  const others = accountId ? [] : (data?.myAccounts?.filter(({ id }) => id !== data.me?.id) ?? []);
  return (await Promise.all(others.map(({ id }) => findOperation(key, id)))).find(Boolean) ?? null;
}
