// An analyst signs in by OpenID Connect, at an issuer whose tokens last seconds.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { it } from "node:test";
import { startServer } from "../support/processes.js";
import { GraphiQLPage } from "./page.js";

const countPersons = "{ persons { totalCount } }";
/** Long enough for a busy machine, and still so short that the page refreshes a token before each use. */
const usualLifetime = "29s";

export function graphiqlSignIn(): void {
  it("signing in with PKCE", async (t) => {
    const { STADTTOR, ISSUER } = process.env;
    assert.ok(STADTTOR && ISSUER, "STADTTOR and ISSUER must name the binaries of stadttor and test/rig/issuer/serve");
    const issuer = await startServer(ISSUER, ["-lifetime", usualLifetime]);
    t.after(() => issuer.stop());
    const tellIssuer = async (path: string) => assert.ok((await fetch(`${issuer.address}/${path}`, { method: "POST" })).ok);
    const folder = mkdtempSync(join(tmpdir(), "stadttor-sign-in-"));
    const env = {
      STADTTOR_LISTEN: "127.0.0.1:0",
      STADTTOR_DATABASE_URL: join(folder, "gateway.db"),
      STADTTOR_TOKEN_KEY: randomUUID(),
      STADTTOR_OIDC_ISSUER: issuer.address,
      STADTTOR_OIDC_AUDIENCE: "stadttor-api",
      STADTTOR_OIDC_ROLES: "reader=ANALYST",
      STADTTOR_GRAPHIQL_CLIENT_ID: "graphiql",
    };
    const gateway = await startServer(STADTTOR, ["serve"], env);
    t.after(() => gateway.stop().then(() => rmSync(folder, { recursive: true })));
    const agent = execFileSync(STADTTOR, ["token", "--role", "AGENT"], { env, encoding: "utf8" }).trim();

    const graphiql = await GraphiQLPage.open(t, gateway.address);
    const { page } = graphiql;
    const urls: string[] = [];
    const socketTokens: string[] = [];
    page.on("request", (request) => urls.push(request.url()));
    page.on("websocket", (socket) => {
      urls.push(socket.url());
      socket.on("framesent", ({ payload }) => socketTokens.push(...(/Bearer [^"]+/.exec(String(payload)) ?? [])));
    });
    const press = (name: string) => page.getByRole("button", { name, exact: true }).click();

    async function signIn() {
      await press("Sign in");
      await press("Allow");
      await page.getByText("Signed in as Erika Musterfrau").waitFor();
      await graphiql.write(countPersons);
    }

    async function createPerson(name: string) {
      const input = `{ kind: LEGAL, name: "${name}", address: { postalCode: "04999", city: "Musterbrück" } }`;
      const response = await fetch(`${gateway.address}/graphql`, {
        method: "POST",
        headers: { Authorization: `Bearer ${agent}`, "Content-Type": "application/json" },
        body: JSON.stringify({ query: `mutation { createPerson(input: ${input}, idempotencyKey: "${randomUUID()}") { userErrors { code } } }` }),
      });
      assert.deepEqual(await response.json(), { data: { createPerson: { userErrors: [] } } });
    }

    await t.test("a refusal at the provider is shown", async () => {
      await press("Sign in");
      await press("Deny");
      await page.getByRole("alert").getByText("Signing in failed: access_denied").waitFor();
    });

    await t.test("an answer that the page did not ask for signs nobody in", async () => {
      await page.goto(`${gateway.address}/?code=stray&state=stray`);
      await page.getByRole("alert").getByText("Signing in failed").waitFor();
      assert.match((await graphiql.run()).errors?.[0]?.message ?? "", /^Sign in/);
    });

    await t.test("the analyst signs in and reads", async () => {
      await signIn();
      assert.equal(page.url(), `${gateway.address}/`);
      assert.deepEqual(await graphiql.run(), { data: { persons: { totalCount: 0 } } });
    });

    await t.test("a subscription goes on with a refreshed token", async () => {
      const response = await fetch(`${gateway.address}/graphql?query={eventCursor}`, { headers: { Authorization: `Bearer ${agent}` } });
      const { data } = (await response.json()) as { data: { eventCursor: string } };
      await graphiql.write(`subscription { events(kinds: [PERSON_UPDATED], after: "${data.eventCursor}") { person { name } } }`);
      await tellIssuer("lifetime/6s");
      await graphiql.execute();
      await graphiql.liveMessages.filter({ hasText: "fresh token" }).nth(1).waitFor();
      await tellIssuer(`lifetime/${usualLifetime}`);
      await createPerson("Spätkauf GmbH");
      await graphiql.liveMessages.filter({ hasText: "Spätkauf GmbH" }).first().waitFor();
      assert.ok(new Set(socketTokens).size >= 3, "each connection has a token of its own");
      await press("Stop");
    });

    await t.test("a query gets a refreshed token too", async () => {
      await graphiql.write(countPersons);
      const [request, result] = await Promise.all([page.waitForRequest("**/graphql"), graphiql.run()]);
      assert.deepEqual(result, { data: { persons: { totalCount: 1 } } });
      assert.ok(!socketTokens.includes(request.headers().authorization ?? ""), "the query has a token of its own");
    });

    await t.test("no token is stored, or was in a URL", async () => {
      assert.doesNotMatch(await graphiql.stored(), /eyJ[\w-]+\.eyJ|Bearer|oidc/);
      assert.ok((await graphiql.stored()).endsWith(',{},""]'), "the session's storage and the cookies are empty");
      assert.ok(urls.some((url) => url.startsWith("ws:")) && urls.some((url) => url.includes("code_challenge_method=S256")));
      assert.deepEqual(urls.filter((url) => /eyJ[\w-]+\.eyJ|token=|Bearer/.test(url)), []);
    });

    await t.test("signing out forgets the token", async () => {
      await Promise.all([page.waitForEvent("load"), press("Sign out")]);
      assert.match((await graphiql.run()).errors?.[0]?.message ?? "", /^Sign in/);
    });

    await t.test("a session that the provider ends is ended here", async () => {
      await signIn();
      // Also waits for the refresh that loading the schema began, which a later request would share.
      assert.deepEqual((await graphiql.run()).errors, undefined);
      await tellIssuer("end-sessions");
      await graphiql.execute();
      await page.getByRole("alert").getByText("Your session has ended.").waitFor();
      assert.deepEqual(graphiql.faults, []);
    });
  });
}
