// Fails on a breaking change: check-schema RELEASED PRESENT ACCEPTED
// ACCEPTED lists, a line each, the changes for which CHANGELOG.md has an upgrade step.
import { readFileSync } from "node:fs";
import { breakingChanges } from "./breaking.js";

const [released, present, accepted = ""] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
if (!released || !present) throw new Error("give the released schema's file and the present one's");

const changes = breakingChanges(released, present).filter((change) => !accepted.split(/\r?\n/).includes(change));
if (changes.length > 0) {
  console.error(["These changes break clients of the released schema:", ...changes].join("\n  "));
  process.exitCode = 1;
}
