import assert from "node:assert/strict";
import Relay from "relay-runtime";
import { Observable } from "rxjs";
import { cardOf, testApp } from "./app.js";
import { connect } from "./generated/manual/relay.js";
import Card, { type operationsCard$data } from "./generated/relay/operationsCard.graphql.js";
import CardQuery, { type operationsCardQuery } from "./generated/relay/operationsCardQuery.graphql.js";
import Consent, { type operationsConsentMutation } from "./generated/relay/operationsConsentMutation.graphql.js";
import Name, { type operationsNameQuery } from "./generated/relay/operationsNameQuery.graphql.js";
import PersonEvents, { type operationsPersonEventsSubscription } from "./generated/relay/operationsPersonEventsSubscription.graphql.js";

await testApp("Relay", (url, token) => {
  const environment = connect(url, token);

  /** Reads the fragment from the store, as useFragment does. */
  function readCard(person: unknown) {
    const selector = Relay.getSingularSelector(Card, person);
    assert.ok(selector);
    return cardOf(environment.lookup(selector).data as operationsCard$data);
  }

  return {
    name: async () => (await Relay.fetchQuery<operationsNameQuery>(environment, Name, {}).toPromise())?.me?.displayName,
    card: () =>
      new Observable((observer) => {
        // Without what an earlier query stored, the fields can come only from the patch.
        environment.commitUpdate((store) => store.delete("per_demo10001"));
        return Relay.fetchQuery<operationsCardQuery>(environment, CardQuery, {}).subscribe({
          next: ({ me }) => observer.next(readCard(me)),
          error: (error: Error) => observer.error(error),
          complete: () => observer.complete(),
        });
      }),
    consent: (given, key) =>
      new Promise((resolve, onError) =>
        Relay.commitMutation<operationsConsentMutation>(environment, {
          mutation: Consent,
          variables: { given, key },
          onCompleted: ({ updatePerson }) => resolve(updatePerson?.person?.marketingConsent?.given),
          onError,
        }),
      ),
    personEvents: (after) =>
      new Observable(
        (observer) =>
          Relay.requestSubscription<operationsPersonEventsSubscription>(environment, {
            subscription: PersonEvents,
            variables: { after },
            onNext: (data) => observer.next(data?.events.cursor),
            onError: (error) => observer.error(error),
          }).dispose,
      ),
  };
});
