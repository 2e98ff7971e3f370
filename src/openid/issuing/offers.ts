// Makes OpenID4VCI credential offers, and exchanges an offer's pre-authorised code for an access token.
// https://openid.net/specs/openid-4-verifiable-credential-issuance-1_0.html#section-3.5

import { randomInt } from "node:crypto";
import { Oauth2AuthorizationServer, preAuthorizedCodeGrantIdentifier } from "@openid4vc/oauth2";
import type { CredentialOfferObject } from "@openid4vc/openid4vci";
import type { Params, Result } from "../../api/index.js";
import { AssayError, isoTime, nowSeconds } from "../../common/index.js";
import type { Identity } from "../../identity/index.js";
import type { Records } from "../../store/index.js";
import type { Statement } from "../../vc/index.js";
import type { Origin, Worker } from "../../worker/index.js";
import { type Requesting, record, runAssertions } from "../../worker/index.js";
import { callbacksOf, linkOf, unguessable } from "../library.js";
import { ProtocolError, paths, readForm } from "../protocol.js";
import { configurationId, serverMetadata, type WalletFormat, walletFormats } from "./metadata.js";

/**
 * The one credential that an access token is good for. An offer names a single format, because a wallet may ask for
 * every format that is offered.
 */
interface Grant {
  statement: Statement;
  format: WalletFormat;
}

interface Offer extends Grant {
  txCode?: string;
  wrongCodes: number;
}

const OFFER_SECONDS = 600;
const ACCESS_SECONDS = 300;
const TX_CODE_DIGITS = 6;
const TX_CODE_TRIES = 3;

const offersOf = ({ store, org }: Pick<Worker, "org" | "store">): Records<Offer> => store.records("offer", org);
export const grantsOf = ({ store, org }: Pick<Worker, "org" | "store">): Records<Grant> => store.records("grant", org);

const newTxCode = (): string => String(randomInt(10 ** TX_CODE_DIGITS)).padStart(TX_CODE_DIGITS, "0");

/** Runs the contracts at once, so that the requester sees any refusal. Nothing is signed until a wallet collects it. */
export function requestOffers(
  addressed: Requesting,
  request: Params<"request-vc">,
  subject: Identity,
  origin: Origin,
): Promise<Result<"request-vc">> {
  const format = walletFormats.find((each) => each === (request.format ?? "sd-jwt"));
  if (!format) throw new AssayError("invalid_input", `An offer is of sd-jwt or jwt, not ${request.format}.`);
  if (request.holder !== undefined)
    throw new AssayError("invalid_input", "An offer is bound to the wallet that takes it. Leave the holder out.");

  return runAssertions(addressed, { ...request, format }, subject, origin, async (worker, claim) => {
    if (!claim.statement) throw new AssayError("internal", "The run left nothing to offer.");
    const statement = { ...claim.statement, status: await record(worker, claim) };
    const [code, now] = [unguessable(), nowSeconds()];
    const txCode = request.offer?.txCode ? newTxCode() : undefined;
    const expiresAt = Math.min(now + OFFER_SECONDS, statement.validUntil);
    await offersOf(worker).add(code, { statement, format, txCode, wrongCodes: 0 }, now, expiresAt);
    // The link holds the offer's URL and not the offer itself, which keeps the QR code small.
    const query = new URLSearchParams({ credential_offer_uri: `${worker.issuer.endpoint}${paths.offers}/${code}` });
    return { offer: { ...linkOf(`openid-credential-offer://?${query}`), txCode, expires: isoTime(expiresAt) } };
  });
}

const GONE = "The offer is unknown, has been taken, has expired, or was locked by wrong codes. Ask for a new one.";

export async function offerObject(
  worker: Pick<Worker, "issuer" | "org" | "store">,
  code: string,
): Promise<CredentialOfferObject> {
  const held = await offersOf(worker).find(code, nowSeconds());
  if (!held) throw new ProtocolError("invalid_request", GONE, 404);
  const { statement, format, txCode } = held.value;
  return {
    credential_issuer: worker.issuer.endpoint,
    credential_configuration_ids: [configurationId(statement.evidence.assertionId, format)],
    grants: {
      [preAuthorizedCodeGrantIdentifier]: {
        "pre-authorized_code": code,
        ...(txCode && { tx_code: { input_mode: "numeric", length: TX_CODE_DIGITS } }),
      },
    },
  };
}

/**
 * Checks the transaction code and uses up the offer. A guess gets its verdict only if it wins the race to update the
 * record, so guesses sent at the same time get no extra tries.
 */
async function takeOffer(offers: Records<Offer>, code: string, typed: string | undefined): Promise<Grant> {
  for (;;) {
    const held = await offers.find(code, nowSeconds());
    if (!held) throw new ProtocolError("invalid_grant", GONE);
    const { txCode, wrongCodes, ...grant } = held.value;
    if (!txCode !== !typed)
      throw new ProtocolError("invalid_request", `This offer takes ${txCode ? "a" : "no"} transaction code.`);
    const isRight = !txCode || typed === txCode;
    const left = TX_CODE_TRIES - wrongCodes - 1;
    const won = await (isRight || left === 0
      ? offers.take(held)
      : offers.replace(held, { ...held.value, wrongCodes: wrongCodes + 1 }));
    if (won && isRight) return grant;
    if (won) throw new ProtocolError("invalid_grant", `The transaction code is wrong. Tries left: ${left}.`);
  }
}

/** The token endpoint. */
export async function redeem(worker: Pick<Worker, "issuer" | "org" | "store">, body: string): Promise<object> {
  const authorizationServerMetadata = serverMetadata(worker);
  const { grant: asked } = new Oauth2AuthorizationServer({ callbacks: callbacksOf(worker) }).parseAccessTokenRequest({
    accessTokenRequest: readForm(body),
    authorizationServerMetadata,
    request: { method: "POST", url: authorizationServerMetadata.token_endpoint, headers: new Headers() },
  });
  if (asked.grantType !== preAuthorizedCodeGrantIdentifier)
    throw new ProtocolError("unsupported_grant_type", "Only a pre-authorised code is taken here.");
  const grant = await takeOffer(offersOf(worker), asked.preAuthorizedCode, asked.txCode);
  const [token, now] = [unguessable(), nowSeconds()];
  const expiresAt = Math.min(now + ACCESS_SECONDS, grant.statement.validUntil);
  await grantsOf(worker).add(token, grant, now, expiresAt);
  return { access_token: token, token_type: "Bearer", expires_in: expiresAt - now };
}
