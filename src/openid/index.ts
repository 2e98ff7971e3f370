// Exports the OpenID4VCI and OpenID4VP endpoints and RPC handlers, which issue to wallets and verify from them.

import type { WalletHandlers } from "../worker/index.js";
import { requestOffers } from "./issuing/offers.js";
import { createRequest, deleteRequest, getRequest, listRequests } from "./verifying/requests.js";

export { metadata } from "./issuing/metadata.js";
export { newNonce } from "./issuing/nonces.js";
export { offerObject, redeem } from "./issuing/offers.js";
export { pickUp } from "./issuing/pickup.js";
export { requestObject } from "./verifying/requests.js";
export { receive } from "./verifying/responses.js";

export const handlers: WalletHandlers = {
  "request-vc": requestOffers,
  "present-request": createRequest,
  "present-get": getRequest,
  "present-list": listRequests,
  "present-delete": deleteRequest,
};
