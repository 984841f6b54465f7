// All browser tests run in this one process, so that they share a browser and its servers.
import { after, describe } from "node:test";
import { graphiqlSignIn } from "./graphiql/signin.js";
import { graphiqlTour } from "./graphiql/tour.js";
import { graphiqlWork } from "./graphiql/work.js";
import { portalActivation } from "./portal/activation.js";
import { decimals } from "./portal/decimal.js";
import { portalNetwork } from "./portal/network.js";
import { portalReadings } from "./portal/readings.js";
import { portalScreens } from "./portal/screens.js";
import { portalServices } from "./portal/services.js";
import { portalVendors } from "./portal/vendors.js";
import { stopShared } from "./support/shared.js";

/** The tests of a group run in order. The groups run side by side, since much of their time is waiting. */
function group(name: string, ...parts: (() => void)[]): void {
  void describe(name, { concurrency: 1 }, () => parts.forEach((part) => part()));
}

void describe("the pages", { concurrency: true }, () => {
  after(stopShared);
  // These read and change customer 10001 of the demo.
  group("the demo", portalScreens, graphiqlTour, graphiqlWork);
  // Each of these has a customer of its own.
  group("the portal", decimals, portalReadings, portalServices, portalActivation);
  group("the portal in trouble", portalNetwork, portalVendors);
  group("a gateway with a provider", graphiqlSignIn);
});
