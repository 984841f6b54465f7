// Drives the page as its user would.
import type { TestContext } from "node:test";
import type { Locator, Page } from "playwright-core";
import { watchForFaults } from "../support/faults.js";
import { newProfile } from "../support/shared.js";

export interface Result<Data> {
  data?: Data | null;
  errors?: { message: string; extensions?: { code?: string } }[];
}

type Editor = Element & { CodeMirror: { getValue(): string; setValue(text: string): void } };

export class GraphiQLPage {
  private constructor(
    readonly page: Page,
    readonly faults: string[],
  ) {}

  static async open(t: TestContext, address: string): Promise<GraphiQLPage> {
    const page = await (await newProfile(t, { viewport: { width: 1280, height: 720 } })).newPage();
    const graphiql = new GraphiQLPage(page, await watchForFaults(page));
    await page.goto(address);
    if (graphiql.faults.length > 0) throw new Error(graphiql.faults.join("\n"));
    await graphiql.editorsLoaded();
    return graphiql;
  }

  /** They arrive after the rest of the page, and until then a click on Execute does nothing. */
  private async editorsLoaded(): Promise<void> {
    for (const pane of [".graphiql-query-editor", ".graphiql-editor-tool", ".result-window"]) {
      await this.page.locator(`${pane} .CodeMirror`).first().waitFor({ state: "attached" });
    }
  }

  identity(label: RegExp): Locator {
    return this.page.getByRole("radio", { name: label });
  }

  async signedInAs(label: RegExp): Promise<void> {
    await this.page.getByRole("radio", { name: label, checked: true }).waitFor();
  }

  get tabs(): Locator {
    return this.page.locator(".graphiql-tab-button");
  }

  get liveMessages(): Locator {
    return this.page.getByRole("region", { name: "Subscription" }).getByRole("listitem");
  }

  async openTab(title: string): Promise<void> {
    await this.page.locator(".graphiql-tab").getByText(title, { exact: true }).click();
  }

  query(): Promise<string> {
    return this.page.locator(".graphiql-query-editor .CodeMirror").evaluate((editor: Editor & HTMLElement) => editor.CodeMirror.getValue());
  }

  /** Replaces the texts of the tab in view. */
  async write(query: string, variables = "", headers = ""): Promise<void> {
    await this.editorsLoaded();
    await this.page.locator(":is(.graphiql-query-editor, .graphiql-editor-tool) .CodeMirror").evaluateAll(
      (editors: (Editor & HTMLElement)[], texts) => editors.forEach((editor, i) => editor.CodeMirror.setValue(texts[i] ?? "")),
      [query, variables, headers],
    );
  }

  /** Starts the tab in view. The button stops an operation instead while it shows one as running. */
  async execute(): Promise<void> {
    await this.editorsLoaded();
    await this.page.getByRole("button", { name: /^Execute query/ }).click();
  }

  /** Runs the tab in view and returns what its result pane shows. */
  async run<Data>(): Promise<Result<Data>> {
    await this.execute();
    // The pane is emptied by the click, and only the lines in view are in the DOM.
    const text = await this.page.waitForFunction(() =>
      document.querySelector<Editor>(".result-window .CodeMirror")?.CodeMirror.getValue(),
    );
    return JSON.parse(String(await text.jsonValue())) as Result<Data>;
  }

  /** Everything that the page has left in the browser. */
  async stored(): Promise<string> {
    const storage = await this.page.evaluate(() => [{ ...localStorage }, { ...sessionStorage }, document.cookie]);
    return JSON.stringify(storage);
  }
}
