// Drives the portal as a customer would.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { readFileSync } from "node:fs";
import type { TestContext } from "node:test";
import type { AxeResults } from "axe-core";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { watchForFaults } from "../support/faults.js";
import { Proxy } from "../support/proxy.js";
import { demo, newProfile, town } from "../support/shared.js";

export const phone: BrowserContextOptions = { viewport: { width: 390, height: 844 }, locale: "en-GB" };

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
declare const axe: { run(options: { resultTypes: string[] }): Promise<AxeResults> };

export class Portal {
  constructor(readonly page: Page) {}

  /** A window that fails its test on any script error. */
  static async open(t: TestContext, options = phone): Promise<Portal> {
    const page = await (await newProfile(t, options)).newPage();
    const faults = await watchForFaults(page);
    t.after(() => assert.deepEqual(faults, []));
    return new Portal(page);
  }

  card(name: string | RegExp): Locator {
    return this.page.getByRole("region", { name });
  }

  row(card: string, title: string | RegExp): Locator {
    return this.card(card).getByRole("listitem").filter({ hasText: title });
  }

  /** Waits until the text is shown. */
  async shows(text: string | RegExp, within: Locator | Page = this.page): Promise<void> {
    await within.getByText(text).first().waitFor().catch(async (cause: unknown) => {
      throw new Error(`the page never showed ${text}, but:\n${await this.page.locator("body").innerText()}`, { cause });
    });
  }

  async lacks(text: string | RegExp, within: Locator | Page = this.page): Promise<void> {
    assert.deepEqual(await within.getByText(text).allInnerTexts(), []);
  }

  /** Reaches an element by the Tab key alone. */
  async tabTo(target: Locator): Promise<void> {
    await target.waitFor();
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      assert.ok(presses < 60, `the Tab key does not reach ${target}`);
      await this.page.keyboard.press("Tab");
    }
  }

  /** The text of the focused element's card, or "" where focus has dropped out of all cards. */
  focusedCard(): Promise<string> {
    return this.page.evaluate(() => document.activeElement?.closest("section")?.querySelector("h2")?.textContent ?? "");
  }

  /** Fails on what axe rates serious or critical, and on a page wider than its window. */
  async isAccessible(): Promise<void> {
    if (await this.page.evaluate(() => !("axe" in window))) await this.page.evaluate(axeSource);
    const { violations } = await this.page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)), []);
    assert.ok(await this.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page is wider than its window");
  }
}

/** Prepares the demo's portal for one customer of the town, behind a network that the test controls. */
export async function customer(t: TestContext, number: number, options = phone, home = town) {
  const [{ address: pages }, gateway, portal] = await Promise.all([demo(), home(), Portal.open(t, options)]);
  const token = await gateway.token("--role", "CUSTOMER", "--customer", String(number));
  const network = await Proxy.start((path) => (/^\/(portal|assets)\//.test(path) ? pages : gateway.address));
  t.after(() => network.stop());
  network.on(/^\/portal\/session/, ({ answer }) => answer(200, JSON.stringify({ token, outage: false })));
  const visit = (screen: string) => portal.page.goto(`${network.address}/portal/#${screen}`);

  /** What the gateway has recorded for this customer, newest first. */
  async function operations() {
    type Data = { person: { operations: { nodes: { id: string; kind: string; status: string }[] } } };
    return (await gateway.staff<Data>(`{ person(customerNumber: "${number}") { operations { nodes { id kind status } } } }`)).person.operations.nodes;
  }

  return { portal, page: portal.page, network, visit, operations, staff: gateway.staff, vendors: gateway.vendors };
}

/** Sends a household's reading by the Enter key. */
export async function sendReading(portal: Portal, value: string): Promise<void> {
  const input = portal.card(/^Meter/).getByRole("textbox");
  await input.fill(value);
  await input.press("Enter");
}
