// `pin` records the page's third-party files in thirdparty.json; `copy` puts
// them, compressed, where the binary embeds them. Both run in web/.
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";

// In loading order.
const files = [
  ["react", "umd/react.production.min.js"],
  ["react-dom", "umd/react-dom.production.min.js"],
  ["graphql-ws", "umd/graphql-ws.min.js"],
  ["oidc-client-ts", "dist/browser/oidc-client-ts.min.js"],
  ["graphiql", "dist/index.umd.js"],
  ["graphiql", "dist/style.css"],
  ["@graphiql/plugin-explorer", "dist/index.umd.js"],
  ["@graphiql/plugin-explorer", "dist/style.css"],
] as const;

const pins = files.map(([name, file]) => {
  const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8")) as { version: string };
  const hash = createHash("sha384").update(readFileSync(`node_modules/${name}/${file}`));
  return { package: name, version, file, integrity: `sha384-${hash.digest("base64")}` };
});
const manifest = JSON.stringify(pins, null, 2) + "\n";

function copy(): void {
  if (readFileSync("thirdparty.json", "utf8") !== manifest) {
    fail("thirdparty.json does not match the installed packages: if you changed them, run make -C web pin");
  }
  for (const entry of readdirSync("thirdparty")) {
    if (entry !== ".gitignore") rmSync(`thirdparty/${entry}`, { recursive: true });
  }
  for (const pin of pins) {
    const source = `node_modules/${pin.package}`;
    const licences = readdirSync(source).filter((name) => name.startsWith("LICENSE"));
    const target = `thirdparty/${pin.package}@${pin.version}`;
    for (const file of licences) cpSync(`${source}/${file}`, `${target}/${file}`);
    mkdirSync(dirname(`${target}/${pin.file}`), { recursive: true });
    writeFileSync(`${target}/${pin.file}.gz`, gzipSync(readFileSync(`${source}/${pin.file}`), { level: 9 }));
  }
}

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

switch (process.argv[2]) {
  case "pin":
    writeFileSync("thirdparty.json", manifest);
    break;
  case "copy":
    copy();
    break;
  default:
    fail("usage: thirdparty.js pin|copy");
}
