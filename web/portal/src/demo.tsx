// What only the demo has. A real portal gets its token from its sign-in provider.
import { makeVar } from "@apollo/client";
import { useReactiveVar } from "@apollo/client/react";
import { t } from "./text/index.js";

/** The counterpart of portalSession in portal.go. */
interface Session {
  token: string;
  outage: boolean;
}

const newLogin = new URLSearchParams(location.search).get("login") === "new";
const outage = makeVar(false);
let signedIn: string | undefined;

/** Signs in at its first call, and again at the next if that fails. */
export async function token(): Promise<string> {
  if (signedIn) return signedIn;
  const response = await fetch(newLogin ? "session?login=new" : "session");
  if (!response.ok) throw new Error(await response.text());
  const session = (await response.json()) as Session;
  outage(session.outage);
  return (signedIn = session.token);
}

export function DemoBar({ onChange }: { onChange(): void }) {
  const down = useReactiveVar(outage);

  async function toggle() {
    const response = await fetch("outage", { method: down ? "DELETE" : "PUT" }).catch(() => undefined);
    if (response?.ok) outage(!down);
    onChange();
  }

  return (
    <aside className="demo" aria-label="Demo">
      <span>{t.demo.invented}</span>
      <a href="../">GraphiQL</a>
      <a href="../mail">{t.demo.mail}</a>
      {newLogin ? <a href="./">{t.demo.customer}</a> : <a href="?login=new">{t.demo.newLogin}</a>}
      <label>
        <input type="checkbox" checked={down} onChange={() => void toggle()} />
        {t.demo.outage}
      </label>
    </aside>
  );
}
