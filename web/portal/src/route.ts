import { makeVar } from "@apollo/client";

export const tabs = ["overview", "energy", "parking", "details", "messages"] as const;
const screens = [...tabs, "termination", "activation"] as const;
export type Screen = (typeof screens)[number];

const screenInAddress = (): Screen => screens.find((name) => location.hash === `#${name}`) ?? "overview";

/** The screen in view, which the address names after its #. */
export const screen = makeVar(screenInAddress());
addEventListener("hashchange", () => screen(screenInAddress()));

/** The address of one of the login's accounts, or without an id of its default one. */
export function accountAddress(id?: string): string {
  const url = new URL(location.pathname + location.search, location.href);
  if (id) url.searchParams.set("account", id);
  else url.searchParams.delete("account");
  return url.href;
}
