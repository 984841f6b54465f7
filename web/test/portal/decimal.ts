import assert from "node:assert/strict";
import { it } from "node:test";
import { parseDecimal } from "../../portal/src/decimal.js";

export function decimals(): void {
  it("reads numbers as people type them", () => {
    const cases: [typed: string, german?: string, english?: string][] = [
      ["13400", "13400", "13400"],
      ["013400", "13400", "13400"],
      ["13.400", "13400", "13400"],
      [" 13 400 ", "13400", "13400"],
      ["13\u202f400", "13400", "13400"],
      ["13400,5", "13400.5", "13400.5"],
      ["13400.5", "13400.5", "13400.5"],
      ["13.400,5", "13400.5", "13400.5"],
      ["1,213,400.25", "1213400.25", "1213400.25"],
      ["13,400", "13.400", "13400"],
      ["1234.567", "1234.567", "1234.567"],
      ["0.400", "0.400", "0.400"],
      ["13.400.5"], ["13 40"], ["-5"], ["1e3"], ["13400 kWh"], [""],
    ];
    for (const [typed, german, english] of cases) assert.deepEqual([parseDecimal(typed, "de"), parseDecimal(typed, "en")], [german, english], typed);
  });
}
