// Everything that the portal says about a request or the connection is decided here.
import { moment } from "../format.js";
import type { OperationFragment } from "../generated.js";
import { t } from "../text/index.js";
import type { Account } from "./account.js";
import type { Attempt, UserError } from "./attempts.js";

export interface Status {
  tone: "waiting" | "done" | "warning" | "failed";
  text: string;
  /** When the request was made. */
  at?: string;
}

/** What a form asks for: a mutation, and the object that it is about unless that is the person. */
export interface Request {
  kind: string;
  subject?: string;
}

/** The label of each input of a form, by its path in the mutation's input. */
export type Labels = Record<string, string>;

export function connectionStatus({ connection, data, readAt }: Account): Status | undefined {
  if (connection !== "slow" && connection !== "lost") return undefined;
  const age = data && readAt ? ` ${t.connection.asOf(moment(readAt))}` : "";
  return { tone: "warning", text: t.connection[connection] + age };
}

/** A form shows its own attempt while the gateway has no operation for it, and otherwise the latest operation. */
export function formStatus(request: Request, attempt: Attempt | undefined, operations: OperationFragment[], labels: Labels): Status | undefined {
  switch (attempt?.phase) {
    case "sending":
      return { tone: "waiting", text: t.attempt.sending };
    case "unanswered":
    case "notArrived":
      return { tone: "warning", text: t.attempt[attempt.phase] };
    case "notSent":
      return { tone: "failed", text: t.attempt.notSent[attempt.code] ?? t.attempt.notSentOtherwise };
    case "refused":
      return { tone: "failed", text: [...new Set(attempt.errors.map((error) => errorText(error, labels)))].join(" ") };
  }
  // These are complete once the gateway has them, whatever a vendor does later.
  const receipt = t.receipts[request.kind];
  if (receipt) return attempt && { tone: "done", text: receipt };

  const own = attempt?.operation;
  const known = own && !operations.some(({ id }) => id === own.id) ? [own, ...operations] : operations;
  const latest = known.find((operation) => operation.id === own?.id || concerns(operation, request));
  return latest && operationStatus(latest);
}

function concerns({ kind, subject }: OperationFragment, request: Request): boolean {
  const debt = subject?.__typename === "DebitSession" ? subject.debt : undefined;
  return kind.replace("payInvoice", "payDebt") === request.kind && (!request.subject || [subject?.id, debt?.id].includes(request.subject));
}

export function operationStatus(operation: OperationFragment): Status {
  return { ...progressOf(operation), at: operation.createdAt };
}

function progressOf({ kind, status, held, errors, subject }: OperationFragment): Status {
  const words = t.requests[kind];
  const failed = words?.failed ?? t.operation.failed;
  switch (status) {
    case "SUCCEEDED": {
      // A debit can still fail after it was ordered.
      const debit = subject?.__typename === "DebitSession" ? subject.debitStatus : undefined;
      if (debit === "FAILED") return { tone: "failed", text: failed };
      if (debit === "REVERSED") return { tone: "failed", text: t.operation.returned };
      return { tone: "done", text: words?.done ?? t.operation.done };
    }
    case "FAILED":
      return { tone: "failed", text: `${failed} ${t.reasons[errors[0]?.code ?? ""] ?? t.askUs}` };
    case "CANCELLED":
      return { tone: "warning", text: t.operation.cancelled };
    case "PARTIALLY_SUCCEEDED":
      return { tone: "warning", text: t.operation.partly };
    case "AWAITING_STAFF":
      return { tone: "waiting", text: t.operation.awaitingStaff };
    case "NEEDS_REVIEW":
      return { tone: "waiting", text: t.operation.inReview };
    default: // Enums grow, and no unknown status may pass for success.
      return { tone: "waiting", text: held ? t.operation.held : t.operation.underWay };
  }
}

/** The name of the input that an error is about: the error's path, or the start of it. */
export function inputOf({ field }: UserError, labels: Labels): string | undefined {
  const path = `${field?.slice(1).join(".")}.`;
  return Object.keys(labels).find((name) => path.startsWith(`${name}.`));
}

/** The gateway's messages about what was typed are for customers. The others are about ids and keys, and for developers. */
function errorText(error: UserError, labels: Labels): string {
  const name = inputOf(error, labels);
  if (name) return `${labels[name]}: ${error.message}`;
  return error.code === "KEY_REUSED" ? t.attempt.arrivedEarlier : `${t.attempt.refused} ${t.reasons[error.code] ?? t.askUs}`;
}
