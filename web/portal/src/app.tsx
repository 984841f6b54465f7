import { useReactiveVar } from "@apollo/client/react";
import { useEffect } from "react";
import { DemoBar } from "./demo.js";
import type { PortalQuery } from "./generated.js";
import { Header } from "./header.js";
import { accountAddress, screen, type Screen } from "./route.js";
import { Activation } from "./screens/activation.js";
import { Details } from "./screens/details.js";
import { Energy } from "./screens/energy.js";
import { Messages } from "./screens/messages.js";
import { Overview } from "./screens/overview.js";
import { Parking } from "./screens/parking.js";
import { Termination } from "./screens/termination.js";
import { account, refresh } from "./state/account.js";
import { attempts } from "./state/attempts.js";
import { connectionStatus } from "./state/status.js";
import { t } from "./text/index.js";
import { Card, LiveMessage, Unavailable } from "./ui/card.js";

export function App() {
  const state = useReactiveVar(account);
  const chosen = useReactiveVar(screen);
  const current = state.data && !state.data.me ? "activation" : chosen;
  useEffect(() => void (document.title = `${t.screens[current]} · ${t.utility}`), [current]);

  const content = state.connection === "signedOut" ? <SignedOut /> : state.data && contentOf(current, state.data);
  return (
    <>
      <DemoBar onChange={() => refresh()} />
      <Header data={state.data} current={current} />
      <main tabIndex={-1} aria-label={t.screens[current]}>
        <div className="connection"><LiveMessage status={connectionStatus(state)} /></div>
        <div className="cards">
          {content ?? <Card title={t.screens[current]}>{content === null ? <Unavailable /> : <p className="muted">{t.loading}</p>}</Card>}
        </div>
      </main>
      <footer>
        {/* BGB 312k wants this button on every page, in words like these. */}
        {state.data?.me && <a className="button secondary" href="#termination">{t.termination.open}</a>}
      </footer>
    </>
  );
}

/** Returns undefined until the screen's own part has been read, and null where that failed. */
function contentOf(current: Screen, data: PortalQuery) {
  const operations = data.me?.operations?.nodes ?? [];
  switch (current) {
    case "overview":
      return data.overview && <Overview person={data.overview} operations={operations} />;
    case "energy":
      return data.energy && <Energy person={data.energy} />;
    case "parking":
      return data.parking && <Parking person={data.parking} />;
    case "details":
      return data.details && <Details person={data.details} tariffs={data.tariffs ?? []} />;
    case "messages":
      return data.messages && <Messages person={data.messages} operations={operations} />;
    case "termination":
      return data.termination && <Termination person={data.termination} />;
    case "activation":
      return <Activation accounts={data.myAccounts ?? []} />;
  }
}

function SignedOut() {
  const all = Object.values(useReactiveVar(attempts));
  return (
    <Card title={t.signedOut.title}>
      <p role="alert">
        {t.signedOut.text} {all.some((attempt) => attempt?.phase === "notSent" && attempt.code === "UNAUTHENTICATED") && t.signedOut.notSent}{" "}
        {all.some((attempt) => attempt?.phase === "unanswered") && t.signedOut.unanswered}
      </p>
      <a className="button" href={accountAddress()}>{t.signedOut.again}</a>
    </Card>
  );
}
