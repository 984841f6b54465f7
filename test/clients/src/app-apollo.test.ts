import { filter, map } from "rxjs";
import { cardOf, testApp } from "./app.js";
import { connect } from "./generated/manual/apollo.js";
import { CardDocument, ConsentDocument, NameDocument, PersonEventsDocument, type CardFieldsFragment } from "./generated/operations.js";

await testApp("Apollo Client over HttpLink", (url, token) => {
  const client = connect(url, token);
  return {
    name: async () => (await client.query({ query: NameDocument })).data?.me?.displayName,
    card: () =>
      client.watchQuery({ query: CardDocument, fetchPolicy: "network-only" }).pipe(
        filter(({ dataState }) => dataState !== "empty"),
        map(({ data }) => cardOf(data?.me as Partial<CardFieldsFragment>)),
      ),
    consent: async (given, key) => (await client.mutate({ mutation: ConsentDocument, variables: { given, key } })).data?.updatePerson?.person?.marketingConsent?.given,
    personEvents: (after) => client.subscribe({ query: PersonEventsDocument, variables: { after } }).pipe(map(({ data }) => data?.events.cursor)),
  };
});
