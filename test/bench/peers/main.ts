// The gateway's peers in the benchmark. Each checks the same tokens and executes the same schema:
// mercurius-database on the gateway's database, and the others on answers in memory.
//
//   node main.js mercurius|mercurius-database|apollo|apollo-cached SCHEMA_FILE ADDRESS ANSWERS_FILE
import { readFileSync } from "node:fs";
import { ApolloServer } from "@apollo/server";
import responseCache from "@apollo/server-plugin-response-cache";
import { ApolloServerPluginCacheControl } from "@apollo/server/plugin/cacheControl";
import { ApolloServerPluginCacheControlDisabled } from "@apollo/server/plugin/disabled";
import { fastifyApolloHandler } from "@as-integrations/fastify";
import { createVerifier } from "fast-jwt";
import Fastify from "fastify";
import { buildSchema } from "graphql";
import mercurius from "mercurius";
import type { Caller, Customer } from "./answers.js";

const [peer, schemaFile = "", address = "", answersFile = ""] = process.argv.slice(2);
const customers = JSON.parse(readFileSync(answersFile, "utf8")) as Customer[];
const persons = new Map(customers.map((c) => [c.Number, c.Answer.data.me]));

const verify = createVerifier({ key: process.env["TOKEN_KEY"] ?? "", algorithms: ["HS256"], cache: 20_000 });

function callerOf(authorization = ""): Caller {
  const claims = verify(authorization.slice("Bearer ".length)) as { customer_number: string };
  return { customer: claims.customer_number };
}

const schema = buildSchema(readFileSync(schemaFile, "utf8"));
const me = schema.getQueryType()?.getFields()["me"];
if (!me) throw new Error("the schema has no Query.me");
me.resolve = (_root, _arguments, caller: Caller) => persons.get(caller.customer);

const server = Fastify();
if (peer === "mercurius") {
  await server.register(mercurius, { schema, jit: 1, context: (request) => callerOf(request.headers.authorization) });
} else if (peer === "mercurius-database") {
  const { fromDatabase } = await import("./resolvers.js"); // Only here, so that the drivers take none of the others' memory.
  const resolving = fromDatabase(process.env["DATABASE_URL"] ?? "", process.env["DATA_KEY"] ?? "", customers);
  await server.register(mercurius, { schema, ...resolving, jit: 1, context: (request) => callerOf(request.headers.authorization) });
} else {
  const plugins =
    peer === "apollo-cached"
      ? [
          ApolloServerPluginCacheControl({ defaultMaxAge: 3600 }),
          responseCache<Caller>({ extraCacheKeyData: async ({ contextValue }) => contextValue.customer }),
        ]
      : [ApolloServerPluginCacheControlDisabled()];
  const apollo = new ApolloServer<Caller>({ schema, plugins });
  await apollo.start();
  server.post("/graphql", fastifyApolloHandler(apollo, { context: async (request) => callerOf(request.headers.authorization) }));
}

const [host = "", port] = address.split(":");
await server.listen({ host, port: Number(port) });
