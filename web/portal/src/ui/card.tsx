import { useId, type ReactNode } from "react";
import { moment } from "../format.js";
import type { Status } from "../state/status.js";
import { t } from "../text/index.js";

export function Card({ title, children }: { title: string; children: ReactNode }) {
  const id = useId();
  return (
    <section aria-labelledby={id} tabIndex={-1}>
      <h2 id={id}>{title}</h2>
      {children}
    </section>
  );
}

export function Row({ title, detail, children }: { title: string; detail?: ReactNode; children?: ReactNode }) {
  return (
    <li className="row">
      <div>
        <h3>{title}</h3>
        {detail && <small>{detail}</small>}
      </div>
      {children}
    </li>
  );
}

/** Tells a list that is empty from one that could not be read. */
export function List<Item>({ items, empty, children }: { items: Item[] | null | undefined; empty: string; children(item: Item): ReactNode }) {
  if (!items) return <Unavailable />;
  return items.length > 0 ? <ul>{items.map(children)}</ul> : <p className="muted">{empty}</p>;
}

export function Message({ tone, text, at }: Status) {
  return (
    <p className={`message ${tone}`}>
      {text} {at && <small>{t.sentAt(moment(at))}</small>}
    </p>
  );
}

/** Stays in the page while it is empty, so that screen readers announce what appears in it. */
export function LiveMessage({ status, id }: { status: Status | undefined; id?: string }) {
  return <div role="status" id={id}>{status && <Message {...status} />}</div>;
}

export const Unavailable = () => <Message tone="warning" text={t.unavailable} />;
