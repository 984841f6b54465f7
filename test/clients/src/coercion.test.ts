// Compares the gateway with graphql-js on random requests. SEED and REQUESTS choose others, and more.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertScalarType, buildSchema, executeSync, getNullableType, GraphQLError, Kind, parse, validate, type GraphQLSchema } from "graphql";
import { randomRequest } from "./random-requests.js";
import { customScalars, Random } from "./random-values.js";

/** Each root field's arguments, by its response key. */
type Calls = Record<string, unknown>;

/** A line that the command in ../echo prints. */
interface Echo {
  status: number;
  body: string;
  calls: Calls;
}

function loadSchema(): GraphQLSchema {
  const schema = buildSchema(readFileSync("../../schema.graphqls", "utf8"));
  for (const [name, valid] of Object.entries(customScalars)) {
    const scalar = assertScalarType(schema.getType(name));
    scalar.parseValue = (value) => valid.find((text) => text === value);
    scalar.parseLiteral = (node) => (node.kind === Kind.STRING ? scalar.parseValue(node.value) : undefined);
  }
  // The recording resolver returns null, which must not end the operation.
  for (const root of [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()]) {
    for (const field of Object.values(root?.getFields() ?? {})) field.type = getNullableType(field.type);
  }
  return schema;
}

/** Returns what graphql-js passes to resolvers, or its first error. That of a field counts too: the gateway finds it earlier. */
function reference(schema: GraphQLSchema, body: string): Calls | GraphQLError {
  const { query, operationName, variables } = JSON.parse(body) as { query: string; operationName: string | null; variables: Record<string, unknown> };
  const calls: Calls = {};
  try {
    const document = parse(query);
    const error =
      validate(schema, document)[0] ??
      executeSync({
        schema,
        document,
        operationName,
        variableValues: variables,
        fieldResolver: (_source, args, _context, { path }) => void (calls[path.key] = args),
      }).errors?.[0];
    return error ?? calls;
  } catch (error) {
    if (error instanceof GraphQLError) return error;
    throw error;
  }
}

/** Returns the first place where the gateway's value is not the reference's. */
function difference(got: unknown, want: unknown, path: string): string | undefined {
  if (got === want || (got === "(null or absent)" && (want === null || want === undefined))) return undefined;
  if (!isObject(got) || !isObject(want) || Array.isArray(got) !== Array.isArray(want)) {
    return `${path} is ${JSON.stringify(got)}, and in graphql-js ${JSON.stringify(want)}`;
  }
  return Object.keys({ ...got, ...want }).map((key) => difference(got[key], want[key], `${path}.${key}`)).find(Boolean);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function disagreement({ status, body, calls }: Echo, want: Calls | GraphQLError): string | undefined {
  if (want instanceof GraphQLError) {
    const refused = status === 400 && body.includes('"BAD_USER_INPUT"') && Object.keys(calls).length === 0;
    return refused ? undefined : `graphql-js refuses (${want.message}), but the gateway answers ${body}`;
  }
  if (status !== 200 || /"(BAD_USER_INPUT|INTERNAL)"/.test(body)) return `graphql-js accepts, but the gateway answers ${body}`;
  return difference(calls, want, "arguments");
}

test("the gateway accepts what graphql-js accepts, and gives resolvers the same arguments", (t) => {
  const schema = loadSchema();
  const random = new Random(Number(process.env.SEED ?? 1));
  const requests = Array.from({ length: Number(process.env.REQUESTS ?? 3000) }, () => randomRequest(random, schema));
  const echoes = execFileSync("build/echo", { input: requests.join("\n"), encoding: "utf8", maxBuffer: Infinity }).trimEnd().split("\n");
  assert.equal(echoes.length, requests.length);

  let refused = 0;
  const problems = requests.flatMap((request, i) => {
    const want = reference(schema, request);
    if (want instanceof GraphQLError) refused++;
    const problem = disagreement(JSON.parse(echoes[i] ?? "") as Echo, want);
    return problem ? [`${problem}\n  for ${request}`] : [];
  });
  t.diagnostic(`graphql-js refuses ${refused} of ${requests.length} requests`);
  problems.sort((a, b) => a.length - b.length);
  assert.equal(problems.length, 0, `${problems.length} disagreements; the shortest are:\n${problems.slice(0, 20).join("\n")}`);
  assert.ok(refused > requests.length / 5 && refused < (requests.length * 4) / 5, "both valid and invalid requests must be common");
});
