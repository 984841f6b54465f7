export interface Identity {
  label: string;
  role: string;
  token: string;
}

/** The counterpart of Provider in provider.go. */
export interface Provider {
  issuer: string;
  authorizationEndpoint: string;
  tokenEndpoint: string;
  clientId: string;
  scope: string;
}

/** Gives the Authorization header for a request that is about to be sent, or "". */
export type Credentials = () => Promise<string>;

export interface Example {
  query: string;
  variables: string;
  /** Whether it is a step of the tour, and so a tab from the start. */
  tour: boolean;
}

/** The counterpart of pageConfig in handler.go. */
export interface Config {
  identities: Identity[];
  provider: Provider | null;
  providerDown: boolean;
  examples: Example[];
  styleNonce: string;
}
