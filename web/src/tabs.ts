import type { Identity } from "./config.js";
import { storage } from "./storage.js";

interface Tab {
  id: string;
  query: string | null;
  variables?: string | null;
}

interface TabState {
  tabs: Tab[];
  activeTabIndex: number;
}

/** The label of each tab's identity, and the role that its `# Role:` line named when that was chosen. */
type Roles = Record<string, { label: string; named?: string } | undefined>;

const tabsKey = "graphiql:tabState";
const rolesKey = "graphiql:roles";

function read<Value>(key: string): Value | undefined {
  try {
    return (JSON.parse(storage.getItem(key) ?? "null") as Value | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * GraphiQL stores the text in view apart from the tabs, and opens a new tab where the two differ.
 * This makes them agree before it starts, and returns the tab that it will show.
 */
export function restoreTabs(first: Omit<Tab, "id"> | undefined): Partial<Tab> | undefined {
  const saved = read<Partial<TabState>>(tabsKey);
  const tab = saved?.tabs?.[saved.activeTabIndex ?? 0] ?? first;
  storage.setItem("graphiql:query", tab?.query ?? "");
  storage.setItem("graphiql:variables", tab?.variables ?? "");
  return tab;
}

export function roleNamedIn(query: string | null | undefined): string | undefined {
  return /^# Role: (\w+)\s*$/m.exec(query ?? "")?.[1];
}

/** A tab keeps the identity that was last chosen for it, until its text names another role. */
export function identityOf({ id, query }: Partial<Tab>, identities: Identity[]): Identity | undefined {
  const named = roleNamedIn(query);
  const saved = read<Roles>(rolesKey)?.[id ?? ""];
  return identities.find(({ role, label }) => (named && named !== saved?.named ? role === named : label === saved?.label));
}

export function saveIdentity(tab: Tab, { label }: Identity, open: Tab[]): void {
  const saved = read<Roles>(rolesKey) ?? {};
  const roles: Roles = Object.fromEntries(open.map(({ id }) => [id, saved[id]]));
  roles[tab.id] = { label, named: roleNamedIn(tab.query) ?? saved[tab.id]?.named };
  storage.setItem(rolesKey, JSON.stringify(roles));
}

/** Printing a document drops its comments. This keeps those at the top, where the role is. */
export function prettify(query: string): string {
  const { parse, print } = GraphiQL.GraphQL;
  return (/^(?:[ \t]*(?:#.*)?\n)*/.exec(query)?.[0] ?? "").trimStart() + print(parse(query));
}
