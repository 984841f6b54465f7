import { useReactiveVar } from "@apollo/client/react";
import { createContext, useEffect, useId, useRef, useState, type FormEvent, type ReactNode } from "react";
import { account } from "../state/account.js";
import { attempts, refuse, send, type Mutation, type UserError } from "../state/attempts.js";
import { formStatus, inputOf, type Labels, type Request } from "../state/status.js";
import { t } from "../text/index.js";
import { LiveMessage } from "./card.js";

/** What has been typed, by each input's name. A name is the input's path in the mutation, which is how errors find it. */
export type Values = Record<string, string | undefined>;

interface Fields {
  values: Values;
  errors: UserError[];
  invalid: (string | undefined)[];
  statusId: string;
  change(values: Values): void;
}

export const FormContext = createContext<Fields>({ values: {}, errors: [], invalid: [], statusId: "", change() {} });

interface FormProps<Input> extends Request {
  mutation: Mutation<Input>;
  input(values: Values): NoInfer<Input>;
  initial?: Values;
  /** The button's text. Without one there is no button, and only the status shows. */
  button: string | false;
  secondary?: boolean;
  children?: ReactNode;
}

export function Form<Input>({ kind, subject, mutation, input, initial, button, secondary, children }: FormProps<Input>) {
  const name = `${kind} ${subject}`;
  const attempt = useReactiveVar(attempts)[name];
  const operations = useReactiveVar(account).data?.me?.operations?.nodes ?? [];
  const [typed, setTyped] = useState<Values>();
  const form = useRef<HTMLFormElement>(null);
  const statusId = useId();

  const accepted = attempt?.phase === "recorded" && attempt.operation?.status !== "FAILED";
  useEffect(() => void (accepted && setTyped(undefined)), [accepted]);

  const values = { ...initial, ...typed };
  const labels: Labels = Object.fromEntries(inputsOf(form.current).map((element) => [element.name, element.dataset.label ?? ""]));
  const errors = attempt?.phase === "refused" ? attempt.errors : [];
  const status = formStatus({ kind, subject }, attempt, operations, labels);

  function submit(event: FormEvent) {
    event.preventDefault();
    if (attempt?.phase === "sending") return;
    const invalid = inputsOf(form.current).filter((element) => !element.validity.valid);
    invalid[0]?.focus();
    if (invalid.length > 0) refuse(name, invalid.map(errorOf));
    else void send(name, mutation, input(values));
  }

  const change = (changed: Values) => setTyped({ ...typed, ...changed });
  return (
    <form ref={form} onSubmit={submit} noValidate className={children ? "fields" : "action"}>
      <FormContext.Provider value={{ values, errors, invalid: errors.map((error) => inputOf(error, labels)), statusId, change }}>
        {children}
      </FormContext.Provider>
      {/* A button that is `disabled` would lose the focus. */}
      {button && <button className={secondary ? "secondary" : undefined} aria-disabled={attempt?.phase === "sending"}>{button}</button>}
      {/* Thanks for the last request must not stand beside a new one. */}
      <LiveMessage id={statusId} status={typed && status?.tone === "done" ? undefined : status} />
    </form>
  );
}

const inputsOf = (form: HTMLFormElement | null) => [...(form?.querySelectorAll<HTMLInputElement>("[data-label]") ?? [])];

function errorOf({ name, validity, validationMessage }: HTMLInputElement): UserError {
  return { code: "INVALID", field: ["input", name], message: validity.valueMissing ? t.required : validationMessage };
}
