import type { Credentials } from "./config.js";
import { authorize, chosenOperation } from "./fetcher.js";

const formats = { xlsx: "Excel", csv: "CSV" };

/** Saves the query in view as a spreadsheet. The gateway runs it again, through all its pages. */
export function Download({ credentials }: { credentials: Credentials }) {
  const { queryEditor, variableEditor, headerEditor, tabs, activeTabIndex } = GraphiQL.React.useEditorContext({ nonNull: true });
  const [busy, setBusy] = React.useState(false);
  const [message, setMessage] = React.useState("");
  const tab = tabs[activeTabIndex]?.id;
  React.useEffect(() => setMessage(""), [tab]);

  async function download(format: string): Promise<string> {
    const query = queryEditor?.getValue() ?? "";
    const operationName = chosenOperation({ query, operationName: queryEditor?.operationName })?.name?.value;
    const body = JSON.stringify({ query, operationName, variables: objectIn("Variables", variableEditor?.getValue()) });
    const { headers } = await authorize(credentials, objectIn("Headers", headerEditor?.getValue()));
    const response = await fetch(new URL(`export?format=${format}`, document.baseURI), { method: "POST", headers, body });
    if (!response.ok) throw new Error(await causeOf(response));

    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = `${operationName ?? "result"}.${format}`;
    link.click();
    URL.revokeObjectURL(link.href);
    const rows = response.headers.get("Stadttor-Rows");
    return `${link.download} has ${rows} ${rows === "1" ? "row" : "rows"}.`;
  }

  async function start(format: string) {
    if (busy) return;
    setBusy(true);
    setMessage("Reading all pages …");
    setMessage(await download(format).catch((error: Error) => `No file was made: ${error.message}`));
    setBusy(false);
  }

  return (
    <>
      {Object.entries(formats).map(([format, name]) => (
        <button type="button" key={format} aria-disabled={busy} onClick={() => void start(format)}>Download {name}</button>
      ))}
      <output>{message}</output>
    </>
  );
}

function objectIn(editor: string, text: string | undefined): Record<string, unknown> {
  try {
    return JSON.parse(text?.trim() || "{}") as Record<string, unknown>;
  } catch {
    throw new Error(`the ${editor} editor does not hold valid JSON.`);
  }
}

async function causeOf(response: Response): Promise<string> {
  const answer = (await response.json().catch(() => ({}))) as { errors?: { message: string }[] };
  return answer.errors?.[0]?.message ?? `the gateway answered ${response.status}.`;
}
