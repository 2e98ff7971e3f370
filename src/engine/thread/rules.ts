// Sets the EVM's rules to the Cancun fork, and caches the lookups of which EIPs and forks are active.

import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { paramsEVM } from "@ethereumjs/evm";

/** The EVM makes these lookups several times for each opcode, and `Common` searches a list each time. */
export class Rules extends Common {
  // These are not #private, because ethereumjs copies a `Common` field by field. They are undefined while the base
  // constructor is choosing a fork.
  private readonly eipAnswers?: boolean[] = new Array(2 ** 14);
  private readonly forkAnswers?: Record<string, boolean> = {};

  constructor() {
    super({ chain: Mainnet, hardfork: Hardfork.Cancun, params: paramsEVM });
  }

  override isActivatedEIP(eip: number): boolean {
    if (!this.eipAnswers) return super.isActivatedEIP(eip);
    this.eipAnswers[eip] ??= super.isActivatedEIP(eip);
    return this.eipAnswers[eip];
  }

  override gteHardfork(hardfork: string): boolean {
    if (!this.forkAnswers) return super.gteHardfork(hardfork);
    this.forkAnswers[hardfork] ??= super.gteHardfork(hardfork);
    return this.forkAnswers[hardfork];
  }
}
