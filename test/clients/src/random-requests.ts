// Random requests for a schema. About a third of them are invalid.
import {
  GraphQLBoolean,
  GraphQLNonNull,
  getNamedType,
  getNullableType,
  isInputType,
  isLeafType,
  isNonNullType,
  isRequiredArgument,
  OperationTypeNode,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLSchema,
} from "graphql";
import { randomValue, type Random } from "./random-values.js";

const { QUERY, MUTATION, SUBSCRIPTION } = OperationTypeNode;

interface Variable {
  name: string;
  type: GraphQLInputType;
  /** A nullable variable may stand in a non-null place only if it has a default. */
  needsDefault: boolean;
}

/** Returns the body of a POST. */
export function randomRequest(random: Random, schema: GraphQLSchema): string {
  random.mistakeRate = random.pick([0, 0.01, 0.05]);
  const kind = random.pick([QUERY, QUERY, QUERY, MUTATION, MUTATION, MUTATION, MUTATION, SUBSCRIPTION]);
  const root = schema.getRootType(kind);
  if (!root) throw new Error(`the schema has no ${kind}`);
  const rootFields = Object.values(root.getFields()).filter((field) => field.args.length > 0);
  const variables: Variable[] = [];

  function variable(wanted: GraphQLInputType): string {
    const earlier = variables.find(({ type }) => String(type) === String(wanted));
    if (earlier && random.chance(0.3)) return `$${earlier.name}`;
    const needsDefault = isNonNullType(wanted) && random.chance(0.3);
    let type = needsDefault ? getNullableType(wanted) : wanted;
    if (!isNonNullType(type) && !needsDefault && random.chance(0.2)) type = new GraphQLNonNull(type);
    if (random.mistake()) type = random.pick(Object.values(schema.getTypeMap()).flatMap((other) => (isInputType(other) && !other.name.startsWith("__") ? [other] : [])));
    const name = `v${variables.length}`;
    variables.push({ name, type, needsDefault });
    return `$${name}`;
  }

  function directives(): string {
    // graphql-js cannot validate these on a subscription's field.
    const names = kind === SUBSCRIPTION ? [] : ["skip", "include"].filter(() => random.chance(0.08));
    if (random.mistake()) names.push(random.pick(["unknown", "deprecated", ...names]));
    return names.map((name) => ` @${name}(if: ${randomValue(random, new GraphQLNonNull(GraphQLBoolean), { json: false, variable })})`).join("");
  }

  function call(field: GraphQLField<unknown, unknown>): string {
    const args = field.args
      .filter((argument) => (isRequiredArgument(argument) ? !random.mistake() : random.chance(0.6)))
      .map((argument) => `${argument.name}: ${randomValue(random, argument.type, { json: false, variable })}`);
    if (random.mistake()) args.push(random.pick(["unknown: 1", ...args]));
    const below = isLeafType(getNamedType(field.type)) === random.mistake() ? " { __typename }" : "";
    return `${field.name}${args.length > 0 ? `(${args.join(", ")})` : ""}${directives()}${below}`;
  }

  function selection(index: number): string {
    const field = random.pick(rootFields);
    const text = `f${index}: ${call(field)}`;
    if (random.mistake()) return `${text} ${random.pick([`f${index}`, "other"])}: ${call(field)}`;
    return random.pick([text, text, `${text} ${text}`, undefined]) ?? `... ${random.pick(["", `on ${root?.name}`])}${directives()} { ${text} }`;
  }

  function definitions(): string {
    const all = variables
      .filter(() => !random.mistake())
      .map(({ name, type, needsDefault }) => {
        const hasDefault = needsDefault ? !random.mistake() : random.chance(0.3);
        const defaultType = needsDefault && !isNonNullType(type) ? new GraphQLNonNull(type) : type;
        return `$${name}: ${String(type)}${hasDefault ? ` = ${randomValue(random, defaultType, { json: false })}` : ""}`;
      });
    if (random.mistake()) all.push(random.pick(["$unused: Int", "$unknown: Unknown", ...all]));
    return all.length > 0 ? `(${all.join(", ")})` : "";
  }

  const selections = random.some(1, kind === SUBSCRIPTION ? 1 : 2, selection).join(" ");
  // Two operations share a fragment, and each gives its variables other defaults.
  const shared = random.chance(0.4);
  const query = shared
    ? `${kind} A${definitions()} { ...F } ${kind} B${definitions()} { ...F } fragment F${random.mistake() ? "($a: Int)" : ""} on ${root.name} { ${selections} }`
    : `${kind} A${definitions()} { ${selections} }`;
  const operationName = random.pick(random.mistake() ? [null, "C"] : shared ? ["A", "B"] : ["A", null]);
  const values = variables
    .filter(({ type }) => (isNonNullType(type) ? !random.mistake() : random.chance(0.6)))
    .map(({ name, type }) => `"${name}": ${randomValue(random, type, { json: true })}`);
  if (random.chance(0.1)) values.push('"unused": [1]');
  return `{"query": ${JSON.stringify(query)}, "operationName": ${JSON.stringify(operationName)}, "variables": {${values.join(", ")}}}`;
}
