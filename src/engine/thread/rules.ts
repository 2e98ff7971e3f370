import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { paramsEVM } from "@ethereumjs/evm";

/** Cancun's rules, remembered. The EVM asks several times for each opcode, and the library searches a list each time. */
export class Rules extends Common {
  // Not #private, as the library copies a Common field by field. Absent while its constructor is still choosing a fork.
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
