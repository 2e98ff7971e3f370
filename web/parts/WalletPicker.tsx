// Renders the buttons that connect a browser wallet, or a throwaway wallet on a `--dev` worker.

import type { JSX } from "preact";
import type { Result, Wallet } from "../../src/client/index.js";
import { useTask } from "../use-task.js";
import { connect, throwawayWallet, useExtensions } from "../wallets.js";
import { TaskStatus } from "./TaskStatus.js";

/** The props of every tab: the worker's info and the connected wallet. */
export interface Session {
  info: Result<"info">;
  wallet?: Wallet;
  setWallet(wallet?: Wallet): void;
}

export const shortName = (identity: string): string => identity.replace(/^did:litentry:(evm:)?/, "");

export function WalletPicker({ info, wallet, setWallet }: Session): JSX.Element {
  const extensions = useExtensions();
  const task = useTask();
  if (wallet) {
    return (
      <div class="row">
        <p class="grow">
          Connected as <code>{shortName(wallet.identity)}</code>
        </p>
        <button type="button" onClick={() => setWallet()}>
          Disconnect
        </button>
      </div>
    );
  }
  return (
    <>
      <div class="row">
        {extensions.map((extension) => (
          <button
            type="button"
            key={extension.info.uuid}
            onClick={() => task.run("Waiting for your wallet…", async () => setWallet(await connect(extension)))}
          >
            Connect {extension.info.name}
          </button>
        ))}
        {info.dev && (
          <button type="button" onClick={() => setWallet(throwawayWallet())}>
            Use a throwaway wallet
          </button>
        )}
      </div>
      {extensions.length === 0 && (
        <p class="quiet">
          No browser wallet was found.{" "}
          {info.dev
            ? "A throwaway one is made in this tab, and holds nothing."
            : "Install an Ethereum wallet and reload this page, or use the command assay request-vc."}
        </p>
      )}
      <TaskStatus task={task} />
    </>
  );
}
