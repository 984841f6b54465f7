import type { User, UserManager } from "oidc-client-ts";
import type { Credentials, Provider } from "./config.js";

export interface SessionState {
  /** The name of whoever is signed in. */
  user?: string;
  /** Why nobody is. */
  notice?: string;
}

/** A token with fewer seconds left is refreshed before it is used. */
const refreshMargin = 30;

/**
 * A sign-in by authorisation code with PKCE. Its tokens live in memory alone, and
 * are refreshed when they are needed, so that an idle page lets its session end.
 */
export class Session {
  readonly #manager: UserManager | undefined;
  readonly #listeners = new Set<() => void>();
  #state: SessionState = {};
  #user: User | undefined;
  #refreshing: Promise<void> | undefined;

  constructor(provider: Provider | null) {
    if (!provider) return;
    this.#manager = new oidc.UserManager({
      authority: provider.issuer,
      metadata: {
        issuer: provider.issuer,
        authorization_endpoint: provider.authorizationEndpoint,
        token_endpoint: provider.tokenEndpoint,
      },
      client_id: provider.clientId,
      scope: provider.scope,
      redirect_uri: location.origin + location.pathname,
      // The PKCE verifier has to outlast the visit to the provider.
      stateStore: new oidc.WebStorageStateStore({ store: sessionStorage }),
      userStore: new oidc.WebStorageStateStore({ store: new oidc.InMemoryWebStorage() }),
      automaticSilentRenew: false,
    });
  }

  readonly snapshot = (): SessionState => this.#state;

  readonly listen = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Leaves the page for the provider's. */
  readonly signIn = (): void => {
    this.#manager?.signinRedirect().catch((error: unknown) => this.#end(`Signing in failed: ${describe(error)}`));
  };

  /** Redeems the code, if the provider has just sent the browser back. */
  async finishSignIn(): Promise<void> {
    const callback = location.href;
    if (!this.#manager || !new URL(callback).searchParams.has("state")) return;
    history.replaceState(null, "", location.pathname);
    try {
      this.#user = await this.#manager.signinRedirectCallback(callback);
      const { name, preferred_username, sub } = this.#user.profile;
      this.#show({ user: name || preferred_username || sub });
    } catch (error) {
      this.#end(`Signing in failed: ${describe(error)}`);
    }
  }

  readonly credentials: Credentials = async () => {
    if (this.#user?.refresh_token && (this.#user.expires_in ?? 0) < refreshMargin) {
      // A refresh token may be good only once, so requests share a refresh.
      await (this.#refreshing ??= this.#refresh().finally(() => (this.#refreshing = undefined)));
    } else if (this.#user?.expired) {
      this.#end("Your token has expired, and came without a refresh token.");
    }
    return this.#user ? `Bearer ${this.#user.access_token}` : "";
  };

  async #refresh(): Promise<void> {
    try {
      const renewed = await this.#manager?.signinSilent();
      if (this.#user && renewed) this.#user = renewed;
    } catch (error) {
      // Only a refusal ends the session. A provider that is down is asked again next time.
      if (error instanceof oidc.ErrorResponse && error.error === "invalid_grant") {
        this.#end("Your session has ended.");
      } else if (this.#user?.expired) {
        throw new Error(`The token could not be refreshed: ${describe(error)}`);
      }
    }
  }

  #end(notice: string): void {
    this.#user = undefined;
    this.#show({ notice });
  }

  #show(state: SessionState): void {
    this.#state = state;
    this.#listeners.forEach((listener) => listener());
  }
}

function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
