// Customer 10001 in the demo. With SCREENSHOT set, this also takes the README's picture.
import assert from "node:assert/strict";
import { it } from "node:test";
import { demo } from "../support/shared.js";
import { phone, Portal } from "./page.js";

const variants = [
  {
    name: "in English on a desktop",
    options: { viewport: { width: 1120, height: 700 }, locale: "en-US" },
    screens: {
      Overview: "€412.40 open", Energy: "Last: 12,000 kWh", Parking: "Card is not blocked", "My details": "Mandate M-10001", Messages: "From us",
      "Terminate contracts here": "Terminate now", "Add an account": "Activation code",
    },
  },
  {
    name: "in German on a phone, in the dark",
    options: { ...phone, locale: "de-AT", colorScheme: "dark" as const },
    screens: {
      Übersicht: "412,40 € offen", Energie: "Zuletzt: 12.000 kWh", Parken: "Karte ist nicht gesperrt", "Meine Daten": "Mandat M-10001", Postfach: "Von uns",
      "Verträge hier kündigen": "Jetzt kündigen", "Kundenkonto hinzufügen": "Freischaltcode",
    },
  },
];

export function portalScreens(): void {
  for (const { name, options, screens } of variants) {
    it(`every screen of the portal passes axe ${name}`, async (t) => {
      const portal = await Portal.open(t, options);
      const { page } = portal;
      await page.goto(`${(await demo()).address}/portal/`);
      for (const [link, text] of Object.entries(screens)) {
        await page.getByRole("link", { name: link, exact: true }).press("Enter");
        await portal.shows(text);
        await portal.isAccessible();
        if (process.env.SHOTS) await page.screenshot({ path: `${process.env.SHOTS}/${link}.png`, fullPage: true });
      }
      assert.equal(await page.locator("html").getAttribute("lang"), options.locale.slice(0, 2));
    });
  }

  it("the portal shows bills and consumption, and marks a vendor's outage until it ends", async (t) => {
    const portal = await Portal.open(t, { viewport: { width: 1120, height: 700 }, deviceScaleFactor: 1.5, locale: "en-GB" });
    const { page } = portal;
    await page.goto(`${(await demo()).address}/portal/#energy`);
    const pdf = await portal.card("Bills").getByRole("link").first().evaluate((link: HTMLAnchorElement) => link.href);
    assert.match(await (await page.request.get(pdf)).text(), /^%PDF/);
    const bars = await portal.card("Consumption").getByRole("img").evaluateAll((all) => all.map((bar) => [bar.ariaLabel, bar.clientHeight] as const));
    const used = bars.map(([label]) => Number(/: ([\d,]+)\skWh$/.exec(label ?? "")?.[1]?.replace(",", "")));
    assert.ok(bars.length >= 10 && bars.length <= 12, "about a year is shown");
    bars.forEach(([label, height], i) => assert.ok(Math.abs(height - (140 * used[i]!) / Math.max(...used)) <= 1, `the bar for ${label} is to scale`));
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });

    const outage = page.getByLabel("Take mediaFinanz down");
    await page.getByRole("link", { name: "Overview" }).click();
    await portal.shows("€412.40 open");
    await outage.click();
    await portal.shows("€412.40 open, as far as we know");
    await page.reload();
    await portal.shows("The collection agency is not answering");
    assert.equal(await portal.card("Balance").getByText("as of").count(), 1);
    assert.ok(await outage.isChecked());
    await portal.isAccessible();
    await outage.click();
    await portal.shows(/^€412.40 open$/);
  });
}
