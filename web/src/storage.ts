import type { Storage } from "@graphiql/toolkit";

const prefix = "graphiql:";
const themeKey = `${prefix}theme`;
/** Its removal tells the other windows of a sign-out. */
const sessionKey = `${prefix}session`;
const jsonKeys = ["tabState", "queries", "favorites"].map((name) => prefix + name);
const jwt = /eyJ[\w-]+\.[\w-]+\.[\w-]*/g;

let signedOut = false;

function ownKeys(): string[] {
  return Object.keys(localStorage).filter((key) => key.startsWith(prefix));
}

/** GraphiQL's tabs and history record headers and results, which here are tokens and customers' data. */
function withoutSecrets(key: string, value: string): string {
  if (key === `${prefix}headers`) return "";
  const dropped = (name: string, field: unknown) => (name === "headers" || name === "response" ? null : field);
  return (jsonKeys.includes(key) ? JSON.stringify(JSON.parse(value), dropped) : value).replace(jwt, "");
}

/** Keeps queries, their variables and the settings in the browser, until a sign-out. */
export const storage: Storage = {
  getItem: (key) => localStorage.getItem(key),
  setItem(key, value) {
    // GraphiQL saves with a delay, which may end after the sign-out.
    if (!signedOut) localStorage.setItem(key, withoutSecrets(key, value));
  },
  removeItem: (key) => localStorage.removeItem(key),
  clear: () => ownKeys().forEach((key) => key === sessionKey || localStorage.removeItem(key)),
  get length() {
    return ownKeys().length;
  },
};

/** Forgets all but the theme. Loading the page again also drops the tokens and results, which are only in memory. */
export function signOut(): void {
  signedOut = true;
  ownKeys().forEach((key) => key === themeKey || localStorage.removeItem(key));
  location.reload();
}

export function followOtherWindows(): void {
  localStorage.setItem(sessionKey, "open");
  addEventListener("storage", ({ key, newValue }) => {
    if (key !== sessionKey || newValue !== null || signedOut) return;
    signedOut = true;
    location.reload();
  });
}
