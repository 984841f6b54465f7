import assert from "node:assert/strict";
import { it } from "node:test";
import { customer, phone, sendReading } from "./page.js";

export function portalReadings(): void {
  it("takes readings as Germans type them, and names the register that is wrong", async (t) => {
    const { portal, page, visit } = await customer(t, 10001, { ...phone, locale: "de-DE" });
    await visit("energy");
    const [peak, offPeak] = [page.getByLabel("Hochtarif"), page.getByLabel("Niedertarif")];
    async function send(first: string, second: string) {
      await peak.fill(first);
      await offPeak.fill(second);
      await offPeak.press("Enter");
    }

    await send("13.400", "viel");
    await portal.shows("Niedertarif: Bitte geben Sie eine Zahl ein");
    await portal.shows("Wir lesen das als 13.400 kWh.");
    await send("13.400", "5900");
    await portal.shows(/^Niedertarif: Der Stand liegt unter/);
    assert.deepEqual([await peak.getAttribute("aria-invalid"), await offPeak.getAttribute("aria-invalid")], ["false", "true"]);
    await portal.isAccessible();

    const [field, unit] = [await peak.boundingBox(), await peak.locator("+ span").boundingBox()];
    assert.ok(field && unit && unit.x > field.x + field.width && unit.y < field.y + field.height, "the unit stands beside its field");

    await send("13 400", "6400,5");
    await portal.shows("Danke, wir haben Ihren Zählerstand.");
    await portal.shows("Zuletzt: 13.400 kWh");
    await portal.shows("Zuletzt: 6.400,5 kWh");
  });

  it("lets a typo be noticed, confirmed and put right, by keyboard", async (t) => {
    const { portal, page, visit, staff } = await customer(t, 10002);
    // An hour ago, so that the next reading is compared with it and does not replace it.
    const meter = `meterId: "mtr_demo10002", readAt: "${new Date(Date.now() - 3_600_000).toISOString()}"`;
    await visit("energy");
    const [input, confirm, button] = [page.getByLabel("Reading", { exact: true }), page.getByLabel("I have checked"), page.getByRole("button", { name: "Send reading" })];

    await portal.tabTo(input);
    await page.keyboard.type("134000\n");
    await portal.shows(/^Reading: The value is far above/);
    await confirm.check();
    await input.fill("1340000");
    assert.equal(await confirm.isChecked(), false, "a confirmation does not pass to another number");

    await staff(`mutation { submitMeterReading(input: { ${meter}, values: [{ registerId: "reg_demo10002", value: "134000" }] }, idempotencyKey: "typo") { userErrors { message } } }`);
    await portal.shows("Last: 134,000 kWh");
    await sendReading(portal, "13400");
    await portal.shows(/^Reading: The value is below/);
    await portal.tabTo(confirm);
    await page.keyboard.press("Space");
    await portal.tabTo(button);
    await page.keyboard.press("Enter");
    await portal.shows("This waits for our staff");
    assert.ok(await button.evaluate((element) => element === document.activeElement), "the button keeps the focus");

    const { tasks } = await staff<{ tasks: { nodes: { id: string }[] } }>(`{ tasks(filter: { personId: "per_demo10002" }) { nodes { id } } }`);
    await staff(`mutation { decideTasks(input: { taskIds: "${tasks.nodes[0]?.id}", decision: APPROVE }, idempotencyKey: "right") { userErrors { message } } }`);
    await portal.shows("Thank you, we have your reading.");
    await portal.shows("Last: 13,400 kWh");
  });

  it("does not thank beside a second reading that is blocked or hangs", async (t) => {
    const { portal, network, visit } = await customer(t, 10003);
    await visit("energy");
    await sendReading(portal, "13600");
    await portal.shows("Thank you");

    await sendReading(portal, "");
    await portal.shows("Reading: This is required.");
    await portal.lacks("Thank you");

    const held = network.hold(/SubmitMeterReading/);
    await sendReading(portal, "13610");
    const second = await held;
    await portal.shows("Sending …");
    await portal.lacks("Thank you");
    await second.forward();
    await portal.shows("Last: 13,610 kWh");
    await portal.shows("Thank you");
  });
}
