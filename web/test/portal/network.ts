import assert from "node:assert/strict";
import { it } from "node:test";
import { customer, sendReading } from "./page.js";

const longerThanAnyWait = "02:00";

export function portalNetwork(): void {
  it("finds out that a payment arrived whose answer was lost", async (t) => {
    const { portal, page, network, visit, operations } = await customer(t, 10016);
    await visit("overview");
    network.on(/PayDebt/, ({ forward }) => forward({ loseAnswer: true }));
    const lookUp = network.hold(/FindOperation/);
    await page.getByRole("button", { name: /^Pay/ }).click();
    await portal.shows(/We got no answer|€0.00 open/);
    await (await lookUp).forward();
    await portal.shows("Your payment has been ordered.");
    await page.getByText("We got no answer").waitFor({ state: "detached" });
    await portal.lacks("has not reached us");
    assert.deepEqual((await operations()).map(({ kind }) => kind).filter((kind) => kind === "payDebt"), ["payDebt"]);
  });

  it("gives up on a request that hangs, and does not write twice when it arrives late", async (t) => {
    const { portal, page, network, visit, operations } = await customer(t, 10009);
    await page.clock.install();
    await visit("energy");
    const held = network.hold(/SubmitMeterReading/);
    await sendReading(portal, "18000");
    const first = await held;
    await page.clock.fastForward(longerThanAnyWait);
    await portal.shows("This has not reached us so far.");

    // The page does not learn of it before the customer sends another value.
    await network.hold(/FindOperation/);
    network.on(/FindOperation/, ({ answer }) => answer(502));
    await page.getByText("No connection to the portal").waitFor({ state: "detached" });
    await first.forward();
    await sendReading(portal, "18001");
    await portal.shows("Your earlier entry has arrived after all");
    await portal.lacks(/idempotency/i);
    assert.equal((await operations()).length, 1);
    await sendReading(portal, "18001");
    await portal.shows("Last: 18,001 kWh");
  });

  it("names a cut network, sends nothing into it, and catches up afterwards", async (t) => {
    const { portal, page, network, visit, staff, operations } = await customer(t, 10019);
    await visit("overview");
    await portal.shows("Pay €65.00");
    const repair = network.cut();
    await portal.shows(/^No connection to the portal.* What you see is as of \d/);
    await page.getByRole("button", { name: "Pay €65.00" }).click();
    await portal.shows("Nothing was sent, as there was no connection.");
    await portal.isAccessible();
    assert.deepEqual(await operations(), []);

    await staff(`mutation { updatePerson(input: { personId: "per_demo10019", name: "Neumann" }, idempotencyKey: "cut") { userErrors { message } } }`);
    repair();
    await portal.shows("Neumann");
    await portal.lacks("No connection to the portal");
    await staff(`mutation { updatePerson(input: { personId: "per_demo10019", name: "Altmann" }, idempotencyKey: "live") { userErrors { message } } }`);
    await portal.shows("Altmann");

    await page.context().setOffline(true);
    await portal.shows("No connection to the portal");
  });

  it("says so while the first read hangs, and gets over a failed sign-in", async (t) => {
    const { portal, page, network, visit } = await customer(t, 10011);
    await page.clock.install();
    const session = network.hold(/portal\/session/);
    await visit("overview");
    const failing = await session;
    await page.clock.fastForward("00:05");
    await portal.shows("This is taking longer than usual.");
    const read = network.hold(/query Portal/);
    failing.answer(502);
    await portal.shows("No connection to the portal");

    await page.clock.fastForward("00:05");
    await read;
    await page.clock.fastForward(longerThanAnyWait);
    await portal.shows("Contract V-10011");
    await portal.lacks(/No connection|Loading/);
  });

  it("hides the account and stops asking when the sign-in has ended", async (t) => {
    const { portal, page, network, visit } = await customer(t, 10019);
    await page.clock.install();
    await visit("overview");
    await portal.shows("Pay €65.00");
    const repair = network.on(/PayDebt/, ({ headers, forward }) => ((headers.authorization = "Bearer ended"), forward()));
    await page.getByRole("button", { name: "Pay €65.00" }).press("Enter");
    await portal.shows("Your sign-in has ended. Your last request was not sent.");
    await portal.lacks(/€|We got no answer/);
    await portal.isAccessible();

    const before = network.seen.length;
    await page.clock.runFor(longerThanAnyWait);
    await page.evaluate(() => fetch("marker"));
    assert.deepEqual(network.seen.slice(before), ["/portal/marker "]);
    repair();
    await page.getByRole("link", { name: "Sign in again" }).click();
    await portal.shows("Pay €65.00");
  });
}
