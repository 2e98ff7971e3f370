// Libraries that a command needs only to sign, or to draw a QR code.

export const loadWallets = (): Promise<typeof import("../identity/wallets.js")> => import("../identity/wallets.js");
export const loadQr = (): Promise<typeof import("qr")> => import("qr");
