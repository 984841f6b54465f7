// Random input values as text, so that they can have spellings that JSON.stringify never writes.
import { getNullableType, isEnumType, isInputObjectType, isListType, isNonNullType, isRequiredInputField, type GraphQLInputType } from "graphql";

/** A seeded source of choices (mulberry32). */
export class Random {
  /** How often `mistake` is true. */
  mistakeRate = 0;

  constructor(private state: number) {}

  next(): number {
    let t = (this.state = (this.state + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  mistake(): boolean {
    return this.chance(this.mistakeRate);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.next() * choices.length)] as T;
  }

  some<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + Math.floor(this.next() * (most - least + 1)) }, (_, index) => make(index));
  }
}

/** The only valid values of the custom scalars that are ever generated. */
export const customScalars: Record<string, string[]> = {
  Date: ["2026-03-31", "2024-02-29"],
  DateTime: ["2026-03-31T14:30:00+02:00", "2026-01-01T00:00:00.5Z"],
  Decimal: ["84.5", "-3", "0"],
  YearMonth: ["2026-03", "1999-12"],
};

const strings = ['""', '"Schäfer & Söhne"', '"null"', '"😀"', String.raw`"\u00e4\ud83d\ude00 \"\\ud800\/\ufffd"`];
const scalars: Record<string, string[]> = {
  Boolean: ["true", "false"],
  Int: ["0", "7", "-1", "2147483647", "-2147483648"],
  Float: ["0", "2", "-1.5", "1e3", "6.02E+23", "123456789012345678901234567890"],
  ID: [...strings, "7", "-12", "1099511627776"],
  String: [...strings, String.raw`"a\r\n\tb\u0000"`],
};
const blockPieces = ["a", "ä b", " ", "  ", "\t", "\n", "\n  ", "\r\n", "\r", '\\"""', '"x', "\\n"];
/** Each is wrong for most types. */
const misfits = [
  ...["null", "true", "2", "2.0", "1e2", "2.5", "2147483648", "-2147483649", "1099511627776"],
  ...['"2x"', '"true"', '""', '"31.12.2090"', '"2023-02-29"', '"2026-13"', '"84,50"', '"ASC"', "[]", "[null]", "[[]]", '[1, "a"]', "{}"],
];
const literalMisfits = ["asc", "TRUE", "$undefined", "01", "1.", "1x", "0x1F", '"\\ud800"', '"\\udc00\\ud800"', '"\\u{1F600}"', '"\\q"', '"""a""""', "{a: 1}"];

/** Where a value stands. `variable` is set where it may use one, and returns its name. */
export interface Place {
  json: boolean;
  variable?: (type: GraphQLInputType) => string;
}

export function randomValue(random: Random, type: GraphQLInputType, place: Place, depth = 0): string {
  if (place.variable && random.chance(0.25)) return place.variable(type);
  if (random.mistake()) return random.pick(place.json || random.chance(0.7) ? misfits : literalMisfits);
  if (!isNonNullType(type) && random.chance(0.12)) return "null";
  const inner = getNullableType(type);
  if (isListType(inner)) {
    // A single item counts as a list of one.
    if (random.chance(0.25)) return randomValue(random, inner.ofType, place, depth + 1);
    return `[${random.some(0, 3, () => randomValue(random, inner.ofType, place, depth + 1)).join(", ")}]`;
  }
  if (isInputObjectType(inner)) {
    const fields = Object.values(inner.getFields())
      .filter((field) => (isRequiredInputField(field) ? !random.mistake() : random.chance(0.4 / (1 + depth))))
      .map((field) => `${place.json ? `"${field.name}"` : field.name}: ${randomValue(random, field.type, place, depth + 1)}`);
    if (random.mistake()) fields.push(place.json ? '"unknown": 1' : random.pick(["unknown: 1", ...fields]));
    // Without anything between them, a number and the next name are one bad token.
    return `{${fields.join(place.json ? ", " : random.mistake() ? "" : random.pick([", ", " ", " # ä😀\n", "\ufeff"]))}}`;
  }
  if (isEnumType(inner)) {
    const { name } = random.pick(inner.getValues());
    return place.json || random.mistake() ? `"${name}"` : name;
  }
  if (inner.name === "Int" && random.mistake()) return '"2"';
  if (inner.name === "String" && !place.json && random.chance(0.2)) return `"""${random.some(0, 8, () => random.pick(blockPieces)).join("")}"""`;
  return random.pick(scalars[inner.name] ?? customScalars[inner.name]?.map((text) => `"${text}"`) ?? []);
}
