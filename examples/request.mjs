// Asks a worker for a credential, for a new wallet: node request.mjs <worker's URL> <assertion's id>
import { randomBytes } from "node:crypto";
import { AssayClient, walletFromKey } from "assay-vc/client";

const [url, id] = process.argv.slice(2);
const wallet = walletFromKey(randomBytes(32).toString("hex"));
const { credential } = await new AssayClient({ url }).requestVc(wallet, { id }, { format: "vc2" });
console.log(credential);
