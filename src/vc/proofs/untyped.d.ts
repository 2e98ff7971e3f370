// These packages ship no types.
declare module "@digitalbazaar/*-context" {
  export const contexts: Map<string, unknown>;
}

declare module "ed25519-signature-2020-context" {
  const module: { contexts: Map<string, unknown> };
  export default module;
}

declare module "jsonld" {
  const jsonld: { canonize(document: object, options: object): Promise<string> };
  export default jsonld;
}
