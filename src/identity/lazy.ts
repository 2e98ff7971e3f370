// Loads the large Bitcoin library only when a run asks for a Bitcoin address.

export const loadBitcoin = (): Promise<typeof import("@scure/btc-signer/payment.js")> =>
  import("@scure/btc-signer/payment.js");
