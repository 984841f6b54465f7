import type { ContractNameFragment, MoneyFragment } from "./generated.js";
import { language, t } from "./text/index.js";

const locale = language === "de" ? "de-DE" : "en-GB";
/** Contracts and bills count in the utility's days, wherever the customer is. */
const timeZone = "Europe/Berlin";

export const money = ({ amount, currency }: MoneyFragment) => Number(amount).toLocaleString(locale, { style: "currency", currency });
export const day = (at: string) => new Date(at).toLocaleDateString(locale, { dateStyle: "medium", timeZone });
export const moment = (at: string | Date) => new Date(at).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short", timeZone });
export const month = (at: string, options: Intl.DateTimeFormatOptions) => new Date(at).toLocaleDateString(locale, { ...options, timeZone });

export function quantity(value: string | number, unit?: string | null): string {
  return `${Number(value).toLocaleString(locale, { maximumFractionDigits: 6 })}\u00a0${unit ?? ""}`.trim();
}

/** Today as the gateway writes a Date. */
export const today = () => new Date().toLocaleDateString("sv", { timeZone });

export function firstOfNextMonth(): string {
  const date = new Date(today());
  date.setUTCMonth(date.getUTCMonth() + 1, 1);
  return date.toISOString().slice(0, 10);
}

export function contractName(contract: ContractNameFragment): string {
  return contract.__typename === "UtilityContract" ? (contract.tariff?.name ?? t.supply) : t.screens.parking;
}

export const contractTitle = (contract: ContractNameFragment) => [contractName(contract), contract.number].filter(Boolean).join(", ");
