import assert from "node:assert/strict";
import { it } from "node:test";
import { townWithOutages } from "../support/shared.js";
import { customer, phone, sendReading } from "./page.js";

const developersText = /idempotency|FAILED|NEEDS_REVIEW|Micropayment|Schleupen|entervo/;

export function portalVendors(): void {
  it("follows a reading through its review to its rejection, across reloads", async (t) => {
    const { portal, page, vendors, visit, staff, operations } = await customer(t, 10012, phone, townWithOutages);
    t.after(vendors.on(/^\/schleupen.*1SWM0000010012/s, ({ answer }) => answer(503)));
    await visit("energy");
    await sendReading(portal, "20500");
    await portal.shows("Our staff are checking whether it went through");
    await portal.shows("Not confirmed yet: 20,500 kWh");
    await portal.lacks("Thank you");

    const [inReview] = await operations();
    await staff(`mutation { settleOperation(input: { operationId: "${inReview?.id}", resolution: NOT_APPLIED, note: "Not in Schleupen" }) { userErrors { message } } }`);
    await portal.shows("Your reading was not accepted.");
    await page.reload();
    await portal.shows("Your reading was not accepted.");
    await portal.shows("Last: 20,041 kWh");
    await portal.lacks(developersText);
  });

  it("says that a payment failed which was still waiting at a reload", async (t) => {
    const { portal, page, vendors, visit } = await customer(t, 10013, phone, townWithOutages);
    const [maintenance, refused] = ["error=2001", "error=4003&errorMessage=refused"];
    let reply = maintenance;
    t.after(vendors.on(/^\/micropayment(?=.*sessionCreate).*kunde10013/s, ({ answer }) => answer(200, reply.replace("&", "\n"))));
    await visit("overview");
    await page.getByRole("button", { name: "Pay €65.00" }).click();
    const invoice = portal.row("Balance", /Parking invoice \d/);
    await portal.shows("Received, but not confirmed yet.", invoice);
    await page.reload();
    await portal.shows("Received, but not confirmed yet.", invoice);
    assert.equal(await invoice.getByRole("button").count(), 0);
    await portal.lacks("Parkrechnung");

    reply = refused;
    await portal.shows("The payment failed. Nothing was debited.", invoice);
    await portal.shows("Pay €65.00", invoice);
    await portal.lacks(developersText);
    await portal.isAccessible();
  });

  it("does not take the car park's outage for a lost answer", async (t) => {
    const { portal, page, vendors, visit } = await customer(t, 10004, phone, townWithOutages);
    await visit("overview");
    await portal.shows("Pay €65.00");
    t.after(vendors.on(/^\/entervo/, ({ answer }) => answer(503)));
    await page.getByRole("button", { name: "Pay €65.00" }).click();
    await portal.shows(/Nothing was sent, as one of our systems|Received, but not confirmed yet/, portal.card("Balance"));
    await portal.shows("The car park is not answering");
    await portal.lacks(/We got no answer|has not reached us|No connection/);
    await portal.lacks(developersText);
  });
}
