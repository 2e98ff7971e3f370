// Loads the ABI, signing and QR code libraries only when a command needs them.

export const loadAbi = (): Promise<typeof import("../common/abi/index.js")> => import("../common/abi/index.js");
export const loadWallets = (): Promise<typeof import("../identity/wallets.js")> => import("../identity/wallets.js");
export const loadQr = (): Promise<typeof import("qr")> => import("qr");
