import type { Page } from "playwright-core";

/** Returns a list that grows by script errors, policy violations, and requests that would have left the demo. */
export async function watchForFaults(page: Page): Promise<string[]> {
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (/Content Security Policy|integrity/.test(message.text())) faults.push(message.text());
  });
  await page.route(
    (url) => url.hostname !== "127.0.0.1",
    (route) => {
      faults.push(`blocked ${route.request().url()}: was the binary built after make -C web assets?`);
      return route.abort();
    },
  );
  return faults;
}
