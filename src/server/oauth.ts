// Serves POST /oauth/token, which exchanges an OAuth client's id and secret for an access token.
// This is the client credentials grant: https://www.rfc-editor.org/rfc/rfc6749#section-4.4

import type { FastifyInstance } from "fastify";
import { exchangeClientCredentials } from "../worker/index.js";

export function addOauth(app: FastifyInstance): void {
  app.post("/oauth/token", { bodyLimit: 4096 }, async (request, reply) => {
    reply.header("cache-control", "no-store");
    const form = new URLSearchParams(String(request.body ?? ""));
    const grant = form.get("grant_type");
    if (grant !== "client_credentials")
      return reply.code(400).send({ error: grant ? "unsupported_grant_type" : "invalid_request" });
    const basic = /^Basic +(\S.*)$/i.exec(request.headers.authorization ?? "")?.[1];
    // The id and secret are form-encoded inside the Basic header too, and some clients encode even - and _.
    const [id, secret] = basic
      ? Buffer.from(basic, "base64")
          .toString()
          .split(":")
          .map((part) => new URLSearchParams(`x=${part}`).get("x"))
      : [form.get("client_id"), form.get("client_secret")];
    const granted = id && secret ? await exchangeClientCredentials(request.worker, id, secret) : undefined;
    if (!granted)
      return reply.code(401).header("www-authenticate", 'Basic realm="assay"').send({ error: "invalid_client" });
    return { access_token: granted.token, token_type: "Bearer", expires_in: granted.seconds };
  });
}
