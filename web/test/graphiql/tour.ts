// A newcomer's first minutes with the demo, in Chromium and with no internet.
import assert from "node:assert/strict";
import { it } from "node:test";
import { demo } from "../support/shared.js";
import { GraphiQLPage } from "./page.js";

interface Account {
  customerNumber: string;
  contracts: { nodes: { __typename: string }[] };
  claims: { nodes: object[] };
  creditReports: { nodes: object[] } | null;
  debitSessions: { nodes: { id: string; status: string }[] };
}

interface Approval {
  approveDebitSession: { operation: { id: string }; userErrors: object[] };
}

const openDebit = "dbt_demo10001open";

export function graphiqlTour(): void {
  it("a newcomer takes GraphiQL's tour", async (t) => {
    const graphiql = await GraphiQLPage.open(t, (await demo()).address);
    const { page } = graphiql;

    await t.test("the page opens as agent on an overview of all five vendors", async () => {
      assert.ok(await graphiql.identity(/agent/i).isChecked());
      const { data, errors } = await graphiql.run<{ person: Account }>();
      assert.deepEqual(errors, undefined);
      assert.equal(data?.person.customerNumber, "10001");
      const kinds = new Set(data.person.contracts.nodes.map((contract) => contract.__typename));
      assert.deepEqual(kinds, new Set(["UtilityContract", "ParkingContract"]));
      assert.ok(data.person.claims.nodes.length, "a claim");
      assert.ok(data.person.creditReports?.nodes.length, "a credit report");
      assert.ok(data.person.debitSessions.nodes.length, "a debit session");
    });

    await t.test("the switch decides who asks", async () => {
      await graphiql.identity(/customer/i).check();
      const refused = await graphiql.run();
      assert.equal(refused.errors?.[0]?.extensions?.code, "FORBIDDEN");

      await graphiql.identity(/analyst/i).check();
      const allowed = await graphiql.run<{ person: Account }>();
      assert.deepEqual(allowed.errors, undefined);
      assert.ok(allowed.data?.person.creditReports?.nodes.length);
    });

    await t.test("the customer's tab signs in as the customer", async () => {
      await graphiql.openTab("MyAccount");
      assert.ok(await graphiql.identity(/customer/i).isChecked());
      const { data, errors } = await graphiql.run<{ me: Account }>();
      assert.deepEqual(errors, undefined);
      assert.equal(data?.me.debitSessions.nodes.find(({ id }) => id === openDebit)?.status, "AWAITING_APPROVAL");
    });

    await t.test("an approved debit turns CHARGED on the subscription", async () => {
      await graphiql.openTab("WatchDebit");
      const present = await graphiql.run<{ debitSessionUpdated: { status: string } }>();
      assert.equal(present.data?.debitSessionUpdated.status, "AWAITING_APPROVAL");

      await graphiql.openTab("ApproveDebit");
      const { data, errors } = await graphiql.run<Approval>();
      assert.deepEqual(errors, undefined);
      assert.deepEqual(data?.approveDebitSession.userErrors, []);
      await graphiql.liveMessages.filter({ hasText: '"APPROVED"' }).first().waitFor();
      await graphiql.liveMessages.filter({ hasText: '"CHARGED"' }).first().waitFor();

      const again = await graphiql.run<Approval>();
      assert.equal(again.data?.approveDebitSession.operation.id, data.approveDebitSession.operation.id);
    });

    await t.test("the stop button closes the WebSocket", async () => {
      await graphiql.openTab("WatchDebit");
      const [socket] = await Promise.all([page.waitForEvent("websocket"), graphiql.run()]);
      await Promise.all([socket.waitForEvent("close"), page.getByRole("button", { name: /^Stop query/ }).click()]);
      await page.getByText("has ended.").waitFor();
    });

    await t.test("the explorer lists the schema", async () => {
      await graphiql.openTab("Overview");
      await page.getByRole("button", { name: "Show GraphiQL Explorer" }).click();
      await page.locator(".graphiql-explorer-root").getByText("debitSession", { exact: true }).waitFor();
    });

    await t.test("no token was stored, and nothing was refused by the policy or fetched from elsewhere", async () => {
      // Dialogs inject a style sheet.
      await page.getByRole("button", { name: "Open settings dialog" }).click();
      await page.getByRole("dialog").waitFor();
      assert.doesNotMatch(await graphiql.stored(), /eyJ|Bearer/);
      assert.deepEqual(graphiql.faults, []);
    });
  });
}
