import type { Identity } from "./config.js";
import type { SessionState } from "./session.js";
import { identityOf, roleNamedIn, saveIdentity } from "./tabs.js";

/** Empties the result pane, whose content was for whoever was signed in before. */
function useClearResult(): () => void {
  const { responseEditor } = GraphiQL.React.useEditorContext({ nonNull: true });
  return () => responseEditor?.setValue("");
}

interface IdentitySwitchProps {
  identities: Identity[];
  current: Identity;
  onChange(identity: Identity): void;
}

/** Chooses between the demo's identities. Each tab has its own, which for an example is the one that it names. */
export function IdentitySwitch({ identities, current, onChange }: IdentitySwitchProps) {
  const clearResult = useClearResult();
  const { tabs, activeTabIndex } = GraphiQL.React.useEditorContext({ nonNull: true });
  const tab = tabs[activeTabIndex];
  const wanted = tab && identityOf(tab, identities);

  function choose(identity: Identity) {
    if (tab) saveIdentity(tab, identity, tabs);
    onChange(identity);
  }

  // A new tab goes on with the identity of the one before.
  React.useLayoutEffect(() => choose(wanted ?? current), [tab?.id, wanted, roleNamedIn(tab?.query)]);

  return (
    <div className="sign-in" role="radiogroup" aria-labelledby="signed-in-as">
      <span id="signed-in-as">Signed in as</span>
      {identities.map((identity, index) => (
        <label key={index}>
          <input
            type="radio"
            name="identity"
            checked={identity === current}
            onChange={() => {
              clearResult();
              choose(identity);
            }}
          />
          {identity.label}
        </label>
      ))}
    </div>
  );
}

/** Signs in at the identity provider, and says who has. */
export function SessionBar({ user, notice, onSignIn }: SessionState & { onSignIn(): void }) {
  return (
    <div className="sign-in">
      {notice && <span role="alert">{notice}</span>}
      {user ? <span>Signed in as {user}</span> : <button type="button" onClick={onSignIn}>Sign in</button>}
    </div>
  );
}

interface TokenFormProps {
  signedIn: boolean;
  onChange(authorization: string): void;
}

/** Takes the Authorization header for all tabs. A bare token gets its "Bearer". */
export function TokenForm({ signedIn, onChange }: TokenFormProps) {
  const clearResult = useClearResult();
  const [text, setText] = React.useState("");

  function submit(event: React.FormEvent) {
    event.preventDefault();
    const value = text.trim();
    clearResult();
    onChange(value === "" || value.includes(" ") ? value : `Bearer ${value}`);
  }

  return (
    <form className="sign-in" onSubmit={submit}>
      <span role="status">
        {signedIn ? (
          "The token is kept until you leave or reload this page."
        ) : (
          <>
            Enter a token to load the schema: from your identity provider, or <code>stadttor token --role AGENT</code>.
          </>
        )}
      </span>
      <label>
        Authorization
        <input
          className="secret"
          value={text}
          onChange={(event) => setText(event.target.value)}
          placeholder="Bearer …"
          pattern="[ -~]*"
          title="A token has only ASCII characters."
          autoComplete="off"
          spellCheck={false}
        />
      </label>
      <button type="submit">Use token</button>
    </form>
  );
}
