import type { Config, Credentials } from "./config.js";
import { Download } from "./download.js";
import { ExamplesButton, examplesPlugin } from "./examples.js";
import { createFetcher, endpoint } from "./fetcher.js";
import { LivePanel } from "./live.js";
import { Session } from "./session.js";
import { IdentitySwitch, SessionBar, TokenForm } from "./signin.js";
import { followOtherWindows, signOut, storage } from "./storage.js";
import { identityOf, prettify, restoreTabs } from "./tabs.js";
import { Watcher } from "./watcher.js";

const config = JSON.parse(document.getElementById("config")!.textContent!) as Config;
const { identities, provider, providerDown, examples, styleNonce } = config;
globalThis.__webpack_nonce__ = styleNonce;

const plugins = [GraphiQLPluginExplorer.explorerPlugin({ showAttribution: false }), examplesPlugin(examples)];
const tour = examples.filter((example) => example.tour);
const firstIdentity = identityOf(restoreTabs(tour[0]) ?? {}, identities) ?? identities[0];
const watcher = new Watcher(endpoint);
const session = new Session(provider);
// GraphiQL would open its side pane again, but with nothing in it.
storage.removeItem("graphiql:docExplorerFlex");
followOtherWindows();
await session.finishSignIn();

function Page() {
  const [identity, setIdentity] = React.useState(firstIdentity);
  const [typed, setTyped] = React.useState("");
  const { user, notice } = React.useSyncExternalStore(session.listen, session.snapshot);
  const authorization = identity ? `Bearer ${identity.token}` : typed;
  const credentials = React.useMemo<Credentials>(() => (user ? session.credentials : async () => authorization), [user, authorization]);
  // A new fetcher makes GraphiQL load the schema again.
  const fetcher = React.useMemo(() => createFetcher(credentials, watcher), [credentials]);

  function changeToken(value: string) {
    watcher.close();
    setTyped(value);
  }

  return (
    <GraphiQL
      fetcher={fetcher}
      plugins={plugins}
      storage={storage}
      defaultTabs={tour}
      onPrettifyQuery={prettify}
      defaultEditorToolsVisibility="variables"
      shouldPersistHeaders={false}
      schemaDescription
      inputValueDeprecation
    >
      <header className="bar">
        <div className="tools">
          <h1>Stadttor</h1>
          <ExamplesButton />
          <Download credentials={credentials} />
        </div>
        {providerDown && <span role="alert">The identity provider is not available. Reload the page to sign in.</span>}
        {provider && <SessionBar user={user} notice={notice} onSignIn={session.signIn} />}
        {identity && <IdentitySwitch identities={identities} current={identity} onChange={setIdentity} />}
        {!identity && !user && <TokenForm signedIn={typed !== ""} onChange={changeToken} />}
        <button type="button" onClick={signOut} title="Also clears your tabs, history and favourites">Sign out</button>
      </header>
      <LivePanel watcher={watcher} />
    </GraphiQL>
  );
}

ReactDOM.createRoot(document.getElementById("page")!).render(<Page />);
