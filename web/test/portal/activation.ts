import assert from "node:assert/strict";
import { it } from "node:test";
import { eventually } from "../support/processes.js";
import { demo } from "../support/shared.js";
import { Portal } from "./page.js";

export function portalActivation(): void {
  it("activates two accounts with mailed codes, and switches between them", async (t) => {
    const portal = await Portal.open(t);
    const { page } = portal;
    const { address } = await demo();
    const form = portal.card("Activate your account");

    async function codeFor(number: string): Promise<string> {
      await portal.card("No code yet?").getByLabel("Customer number").fill(number);
      await page.getByRole("button", { name: "Send me a code" }).click();
      await portal.shows("a code is on its way");
      const mail = new RegExp(`To: kunde${number}@.*?\\b([A-Z0-9]{4}(?:-[A-Z0-9]{4})+)\\b`, "s");
      return eventually(async () => mail.exec(await (await fetch(`${address}/mail`)).text())?.[1]);
    }
    async function redeem(number: string, code: string) {
      await form.getByLabel("Customer number").fill(number);
      await form.getByLabel("Activation code").fill(code);
      await page.keyboard.press("Enter");
    }

    await page.goto(`${address}/portal/?login=new`);
    await redeem("10002", "AAAA-BBBB-CCCC");
    await portal.shows(/^Activation code: /);
    await portal.isAccessible();
    await redeem("10002", await codeFor("10002"));
    await portal.shows("Customer number 10002");
    await portal.shows("€65.00 open");

    await page.getByRole("link", { name: "Add an account" }).click();
    // This time the answers are lost.
    await page.route("**/graphql", async (route) => {
      if (!route.request().postData()?.includes("ActivationCode")) return route.fallback();
      await route.fetch();
      await route.abort();
    });
    await redeem("10003", await codeFor("10003"));
    await portal.shows("The account is activated.");
    await page.getByRole("link", { name: /^Switch to .*10003/ }).click();
    await portal.shows("Contract V-10003");
    await portal.lacks("V-10002");
    assert.equal(await page.getByRole("heading", { level: 1 }).innerText(), "Sören Schäfer");
    await page.getByRole("link", { name: /^Switch to .*10002/ }).click();
    await portal.shows("Contract V-10002");

    await page.goto(`${address}/portal/?login=new&account=per_demo10004`);
    await page.getByRole("link", { name: "Sign in again" }).click();
    await portal.shows("Contract V-10002");
  });
}
