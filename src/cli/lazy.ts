// Loads the signing and QR code libraries only when a command needs them.

export const loadWallets = (): Promise<typeof import("../identity/wallets.js")> => import("../identity/wallets.js");
export const loadQr = (): Promise<typeof import("qr")> => import("qr");
