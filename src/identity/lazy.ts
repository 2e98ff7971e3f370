// Bitcoin's library is large, and only a run that asks for a Bitcoin address needs it.

export const loadBitcoin = (): Promise<typeof import("@scure/btc-signer/payment.js")> =>
  import("@scure/btc-signer/payment.js");
