// Only Relay's compiler reads this file. The tests import what it generates.
import { graphql } from "relay-runtime";

graphql`
  query operationsNameQuery { me { id displayName } }
`;

graphql`
  query operationsCardQuery { me { id ...operationsCard @defer(label: "card") } }
`;

graphql`
  fragment operationsCard on Person { id displayName claims { nodes { id account { outstanding { amount } } } } }
`;

graphql`
  mutation operationsConsentMutation($given: Boolean!, $key: String!) {
    updatePerson(input: { personId: "per_demo10001", marketingConsent: $given }, idempotencyKey: $key) {
      person { id marketingConsent { given } }
    }
  }
`;

graphql`
  subscription operationsPersonEventsSubscription($after: String) {
    events(kinds: [PERSON_UPDATED], after: $after) { cursor }
  }
`;
