// Writes a page's code blocks to files, for tests to run: snippets PAGE DIRECTORY
// The first line of each block of TypeScript or nginx is a comment that names its file.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [page, directory] = process.argv.slice(2);
if (!page || !directory) throw new Error("give the page's file and a directory");

mkdirSync(directory, { recursive: true });
for (const [, code = ""] of readFileSync(page, "utf8").matchAll(/^```(?:ts|nginx)\r?\n(.*?)^```/gms)) {
  const name = /^(?:\/\/|#) ([\w-]+\.\w+)\s/.exec(code)?.[1];
  if (!name) throw new Error(`this block of ${page} names no file:\n${code}`);
  writeFileSync(join(directory, name), code);
}
