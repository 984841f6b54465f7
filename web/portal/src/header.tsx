import type { PortalQuery } from "./generated.js";
import { accountAddress, tabs, type Screen } from "./route.js";
import { t } from "./text/index.js";

export function Header({ data, current }: { data: PortalQuery | undefined; current: Screen }) {
  const me = data?.me;
  const others = data?.myAccounts?.filter(({ id }) => id !== me?.id) ?? [];
  return (
    <header>
      <p className="brand">{t.utility}</p>
      <h1>{me?.displayName ?? t.welcome}</h1>
      {me && (
        <>
          <p className="accounts">
            {t.customerNumber} {me.customerNumber}
            {others.map(({ id, displayName, customerNumber }) => <a key={id} href={accountAddress(id)}>{t.switchTo(displayName, customerNumber)}</a>)}
            <a href="#activation">{t.activation.another}</a>
          </p>
          <nav aria-label={t.menu}>
            {tabs.map((name) => <a key={name} href={`#${name}`} aria-current={name === current ? "page" : undefined}>{t.screens[name]}</a>)}
          </nav>
        </>
      )}
    </header>
  );
}
