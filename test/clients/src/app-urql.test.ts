import type { OperationResult, OperationResultSource } from "@urql/core";
import { map, Observable } from "rxjs";
import { cardOf, testApp } from "./app.js";
import { connect } from "./generated/manual/urql.js";
import { CardDocument, ConsentDocument, NameDocument, PersonEventsDocument } from "./generated/operations.js";

function dataOf<Data>(source: OperationResultSource<OperationResult<Data>>): Observable<Data | undefined> {
  return new Observable((observer) => source.subscribe(({ data, error }) => (error ? observer.error(error) : observer.next(data))).unsubscribe);
}

await testApp("urql", (url, token) => {
  const client = connect(url, token);
  return {
    name: async () => (await client.query(NameDocument, {})).data?.me?.displayName,
    card: () => dataOf(client.query(CardDocument, {})).pipe(map((data) => cardOf(data?.me))),
    consent: async (given, key) => (await client.mutation(ConsentDocument, { given, key })).data?.updatePerson?.person?.marketingConsent?.given,
    personEvents: (after) => dataOf(client.subscription(PersonEventsDocument, { after })).pipe(map((data) => data?.events.cursor)),
  };
});
