import assert from "node:assert/strict";
import { it } from "node:test";
import { customer, Portal } from "./page.js";

export function portalServices(): void {
  it("pays by keyboard under one name, and a second window follows", async (t) => {
    const { portal, page, visit } = await customer(t, 10004);
    await visit("overview");
    const second = new Portal(await page.context().newPage());
    await second.page.goto(page.url());
    await second.shows("€65.00 open");
    const title = await portal.card("Balance").getByRole("heading", { level: 3 }).innerText();
    assert.match(title, /^Parking invoice \d+$/);

    await portal.tabTo(page.getByRole("button", { name: "Pay €65.00" }));
    await page.keyboard.press("Enter");
    await portal.shows(title, portal.card("Direct debits"));
    await portal.shows("Your payment has been ordered.");
    await portal.lacks("Parkrechnung");
    await portal.shows("€0.00 open");
    assert.equal(await portal.focusedCard(), "Balance");
    await second.shows("€0.00 open");

    await visit("messages");
    await portal.shows("M-10004", portal.card("From us"));
    await portal.isAccessible();
  });

  it("changes the instalment within its range, and asks staff beyond it", async (t) => {
    const { portal, page, visit, staff } = await customer(t, 10005);
    await visit("energy");
    const amount = page.getByLabel("New instalment");
    const choose = async (text: string) => (await amount.fill(text), amount.press("Enter"));
    await portal.shows(/Choose freely from €\d+\.\d\d to €\d+\.\d\d/);
    await choose("80,50");
    await portal.shows(/^From 1 \w+ \d+: €80.50$/);

    await choose("5");
    await portal.shows("This waits for our staff");
    await visit("overview");
    await page.getByRole("button", { name: "Withdraw" }).press("Enter");
    await portal.shows("This was withdrawn");
    assert.equal(await portal.focusedCard(), "Your requests");

    await visit("energy");
    await choose("6");
    await portal.shows("This waits for our staff");
    const { tasks } = await staff<{ tasks: { nodes: { id: string }[] } }>(`{ tasks(filter: { personId: "per_demo10005" }) { nodes { id } } }`);
    const input = `{ taskIds: "${tasks.nodes[0]?.id}", decision: DECLINE, note: "Too little for <b>winter</b>" }`;
    await staff(`mutation { decideTasks(input: ${input}, idempotencyKey: "decline") { userErrors { message } } }`);
    await portal.shows("We had to decline it.");
    await visit("messages");
    await portal.shows("Too little for <b>winter</b>");
  });

  it("changes the bank account, and registers a move", async (t) => {
    const { portal, page, visit } = await customer(t, 10006);
    await visit("details");
    const iban = page.getByLabel("New IBAN");
    await iban.fill("DE89 3704 0044 0532 0130 01");
    await iban.press("Enter");
    await portal.shows("SEPA mandate: This is required.");
    await page.keyboard.press("Space");
    await iban.press("Enter");
    await portal.shows(/^New IBAN: /);
    await iban.fill("de89 3704 0044 0532 0130 00");
    await iban.press("Enter");
    await portal.shows("The change has been made.", portal.card("Bank account"));
    await portal.shows(/^DE.*3000$/);

    const lastDay = new Date(Date.now() + 60 * 86_400_000).toISOString().slice(0, 10);
    const fields = { "Last day at the old address": lastDay, "New street": "Am Wehr", Number: "7", Town: "Musterbrück", Postcode: "04999" };
    for (const [label, text] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(text);
    await page.getByLabel("Supply at the new address").selectOption("Stadttor Natur");
    await page.getByLabel("Meter number there").fill("1SWM0099999999");
    await page.getByRole("button", { name: "Register move" }).click();
    await portal.shows("Your address from", portal.row("Moving", "Am Wehr 7, 04999 Musterbrück"));
    await visit("overview");
    await portal.shows("until", portal.row("Contracts", "Stadttor Strom"));
    await portal.shows("Stadttor Natur");
  });

  it("changes a parker's cars, blocks their card, and terminates with a receipt", async (t) => {
    const { portal, page, visit } = await customer(t, 10007);
    await visit("parking");
    const plates = page.getByLabel("Licence plates");
    await plates.fill("mbü-a 1, mbü-b 2");
    await plates.press("Enter");
    await portal.shows("The change has been made.");
    await page.getByRole("button", { name: "Block card" }).click();
    await portal.shows("Card is blocked");
    assert.equal(await plates.inputValue(), "MBÜ-A 1, MBÜ-B 2");
    await page.getByRole("button", { name: "Unblock card" }).click();
    await portal.shows("Card is not blocked");

    await page.getByRole("link", { name: "Terminate contracts here" }).click();
    await page.getByLabel("Contract", { exact: true }).selectOption("pkc_demo10007");
    const lastDay = /is (.*)\./.exec(await page.getByText("The earliest last day").innerText())?.[1];
    await page.getByRole("button", { name: "Terminate now" }).click();
    await portal.shows("We have received your termination.");
    await page.reload();
    const receipt = await portal.row("Receipts", "Parking").innerText();
    assert.match(receipt, new RegExp(`Received\\s+\\d+ \\w+ \\d{4}, \\d\\d:\\d\\d\\s.*Last day\\s+${lastDay}\\s+Receipt number`, "s"));
    await portal.isAccessible();
  });
}
