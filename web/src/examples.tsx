import type { GraphiQLPlugin } from "@graphiql/react";
import type { Example } from "./config.js";
import { roleNamedIn } from "./tabs.js";

const title = "Examples";
const audiences = { ANALYST: "For analysts", AGENT: "For agents", CUSTOMER: "For customers" };

const nameOf = ({ query }: Example) => /^(?:query|mutation|subscription) (\w+)/m.exec(query)?.[1];

/** The first sentence of the comment below the role. */
function summaryOf({ query }: Example): string | undefined {
  const comment = query.match(/^# (?!Role:).*/gm)?.map((line) => line.slice(2)).join(" ");
  return comment && /^.*?(?:[.?](?= )|$)/.exec(comment)?.[0];
}

/** A pane that lists the examples by role. Each opens in a tab. */
export function examplesPlugin(examples: Example[]): GraphiQLPlugin {
  return {
    title,
    icon: () => (
      <svg viewBox="0 0 24 24" fill="none" stroke="currentColor" strokeWidth="1.5" aria-hidden>
        <path d="M2 5h3m3 0h14M2 12h3m3 0h14M2 19h3m3 0h14" />
      </svg>
    ),
    content: () => <ExampleList examples={examples} />,
  };
}

export function ExamplesButton() {
  const { visiblePlugin } = GraphiQL.React.usePluginStore();
  const shown = visiblePlugin?.title === title;
  // GraphiQL opens its side pane only through its own button.
  const toggle = () => document.querySelector<HTMLElement>(`.graphiql-sidebar [aria-label$=" ${title}"]`)?.click();
  return <button type="button" aria-expanded={shown} onClick={toggle}>{title}</button>;
}

function ExampleList({ examples }: { examples: Example[] }) {
  const { tabs, addTab, changeTab, updateActiveTabValues } = GraphiQL.React.useEditorContext({ nonNull: true });

  function open({ query, variables }: Example) {
    const index = tabs.findIndex((tab) => tab.query === query);
    if (index < 0) {
      addTab();
      updateActiveTabValues({ query, variables });
    }
    // This also puts the tab's text into the editors.
    changeTab(index < 0 ? tabs.length : index);
  }

  return (
    <nav className="examples" aria-label={title}>
      <h2>{title}</h2>
      {Object.entries(audiences).map(([role, audience]) => (
        <section key={role} aria-label={audience}>
          <h3>{audience}</h3>
          {examples.filter(({ query }) => roleNamedIn(query) === role).map((example) => (
            <button type="button" key={example.query} onClick={() => open(example)}>
              <strong>{nameOf(example)}</strong> {summaryOf(example)}
            </button>
          ))}
        </section>
      ))}
    </nav>
  );
}
