// Writes the portal's types and documents, from the schema and the portal's operations. It runs in web/.
import { readFileSync, writeFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as documents from "@graphql-codegen/typed-document-node";
import * as types from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import { parse } from "graphql";

const filename = "portal/src/generated.ts";
const read = (path: string) => parse(readFileSync(path, "utf8"));

const source = await codegen({
  filename,
  schema: read("../schema.graphqls"),
  documents: ["reads", "writes"].map((name) => ({ document: read(`portal/src/${name}.graphql`) })),
  config: { defaultScalarType: "string", enumsAsTypes: true, useTypeImports: true, onlyOperationTypes: true, skipTypename: true, pureMagicComment: true },
  pluginMap: { types, operations, documents },
  plugins: [{ types: {} }, { operations: {} }, { documents: {} }],
});
writeFileSync(filename, source);
