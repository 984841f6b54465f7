import { de } from "./de.js";
import { en } from "./en.js";

/** The first of the browser's languages that the portal has. */
export const language = navigator.languages.map((tag) => tag.slice(0, 2)).find((code) => code === "de" || code === "en") ?? "en";
export const t = language === "de" ? de : en;
