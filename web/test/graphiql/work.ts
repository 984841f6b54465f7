// An analyst's day in GraphiQL, on a small laptop.
import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { it } from "node:test";
import { eventually } from "../support/processes.js";
import { demo } from "../support/shared.js";
import { GraphiQLPage } from "./page.js";

const accounts = "query Accounts($first: Int) { persons(first: $first) { nodes { customerNumber bankAccounts { maskedIban } } } }";

export function graphiqlWork(): void {
  it("an analyst works in GraphiQL", async (t) => {
    const graphiql = await GraphiQLPage.open(t, (await demo()).address);
    const { page } = graphiql;
    const press = (name: string | RegExp) => page.getByRole("button", { name }).click();
    const tour = ["Overview", "MyAccount", "WatchDebit", "ApproveDebit"];

    await t.test("the tour is in tabs, and the other examples are listed by role", async () => {
      assert.deepEqual(await graphiql.tabs.allInnerTexts(), tour);
      for (const tab of await graphiql.tabs.all()) await tab.click({ trial: true });
      await press(/^Examples$/);
      await page.getByRole("region", { name: "For analysts" }).getByRole("button", { name: /^WritesInReview/ }).press("Enter");
      await graphiql.signedInAs(/analyst/i);
      assert.deepEqual(await graphiql.run(), { data: { operations: { totalCount: 0, nodes: [] } } });
      if (process.env.SHOTS) await page.screenshot({ path: `${process.env.SHOTS}/GraphiQL.png` });
      await press(/^WritesInReview Which/);
      assert.deepEqual(await graphiql.tabs.allInnerTexts(), [...tour, "WritesInReview"]);
      await press(/^Examples$/);
    });

    await t.test("an example keeps its role through Prettify, and without its comment", async () => {
      await graphiql.openTab("MyAccount");
      const before = await graphiql.query();
      await press(/^Prettify/);
      assert.match(await eventually(async () => graphiql.query().then((now) => now !== before && now)), /^# Role: CUSTOMER\n/);
      await graphiql.write("query MyAccount { me { customerNumber } }");
      await eventually(async () => (await graphiql.stored()).includes("MyAccount { me { customerNumber } }"));
      await graphiql.openTab("Overview");
      await graphiql.signedInAs(/agent/i);
      await graphiql.openTab("MyAccount");
      assert.deepEqual(await graphiql.run(), { data: { me: { customerNumber: "10001" } } });
    });

    await t.test("a download has all pages, masked as the role sees them", async () => {
      await graphiql.openTab("Overview");
      await graphiql.identity(/analyst/i).check();
      await graphiql.write(accounts, '{"first": 7}');
      const [csv] = await Promise.all([page.waitForEvent("download"), press("Download CSV")]);
      const lines = (await text(await csv.createReadStream())).trim().split("\n");
      assert.equal(csv.suggestedFilename(), "Accounts.csv");
      assert.equal(lines.length, 1 + 50);
      await page.getByText("Accounts.csv has 50 rows.").waitFor();
      const [xlsx] = await Promise.all([page.waitForEvent("download"), press("Download Excel")]);
      assert.match(await text(await xlsx.createReadStream()), /^PK.*xl\/workbook\.xml/s);

      await graphiql.write(accounts.replace("maskedIban", "iban"));
      await press("Download CSV");
      await page.getByText(/^No file was made: .*iban/).waitFor();
    });

    await t.test("a reload keeps tabs, history, favourites and the role, but no token or result", async () => {
      const [request] = await Promise.all([page.waitForRequest(/graphql$/), graphiql.run()]);
      await graphiql.write(accounts, '{"first": 3}', JSON.stringify({ Authorization: request.headers().authorization, "X-Secret": "opaque-token" }));
      assert.match(JSON.stringify(await graphiql.run()), /"customerNumber":"\d+".*"DE/);
      await press("Show History");
      await page.getByRole("button", { name: "Add favorite" }).first().click();
      await eventually(async () => page.evaluate(() => localStorage["graphiql:tabState"]?.includes('first\\": 3')));
      assert.doesNotMatch(await graphiql.stored(), /eyJ|Bearer|opaque-token|"data\\*"/);

      await page.reload();
      await graphiql.signedInAs(/analyst/i);
      assert.deepEqual(await graphiql.tabs.allInnerTexts(), ["Accounts", ...tour.slice(1), "WritesInReview"]);
      assert.equal((await graphiql.run<{ persons: { nodes: [] } }>()).data?.persons.nodes.length, 3);
      await press("Show History");
      await page.getByRole("button", { name: "Remove favorite" }).waitFor();
      await page.getByRole("region", { name: "History" }).getByText("WritesInReview").waitFor();
    });

    await t.test("signing out clears them, also in a second window", async () => {
      const second = await page.context().newPage();
      await second.goto(page.url());
      await second.getByRole("tab", { name: "Accounts" }).waitFor();
      await Promise.all([page.waitForEvent("load"), second.waitForEvent("load"), press("Sign out")]);
      await graphiql.signedInAs(/agent/i);
      assert.deepEqual(await graphiql.tabs.allInnerTexts(), tour);
      assert.doesNotMatch(await graphiql.stored(), /Accounts\(|WritesInReview/);
      assert.deepEqual(graphiql.faults, []);
    });
  });
}
