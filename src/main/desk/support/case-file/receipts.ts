import type { Hex } from 'viem';
import type { CaseReceipt } from '../../../../shared/case-file.ts';
import { grouped, own } from '../../../../shared/collections.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { Family } from '../../../../shared/families/family.ts';
import type { Stage } from '../../../../shared/transfer-state.ts';
import { readMined } from '../../../chains/evm/mined.ts';
import { proveInclusion } from '../../../chains/evm/proofs/inclusion.ts';
import type { Desk } from '../../model/desk.ts';

const NO_PROOF: Record<Exclude<Family, 'evm'>, string> = {
  tron: "A block's header on Tron does not commit to receipts or logs.",
  solana: "Solana's nodes give no proof that a transaction is in a block.",
  ton: 'Waybill reads TON through Toncenter, and gets no proof from it.',
};

/** For each transaction of a timeline, the proof of its receipt, or else why there is none. */
export async function gatherReceipts(
  { config, chains }: Desk,
  stages: readonly Stage[],
): Promise<CaseReceipt[]> {
  const views = chains.views();
  const placed = stages.flatMap(({ chain, tx, block }) =>
    chain && tx ? { chain, tx, block } : [],
  );
  const receipts: CaseReceipt[] = [];

  for (const alike of grouped(placed, ({ chain, tx }) => `${chain} ${tx}`)) {
    const { chain, tx, block } = alike.find((each) => each.block !== null) ?? alike[0];
    const settings = own(config.chains, chain);
    if (!settings) continue;

    const proof = await orFailure(async () => {
      if (settings.kind !== 'evm') return { failure: NO_PROOF[settings.kind] };

      // A stage that only a service reported has no block.
      const view = await views({ chain });
      const number = block ?? (await readMined(view, tx as Hex))?.outcome.block;
      if (number === undefined) return { failure: 'The desk has not seen it in a block.' };
      return proveInclusion(view, tx as Hex, number);
    });
    const found =
      'failure' in proof ? { proof: null, lacking: proof.failure } : { proof, lacking: null };
    receipts.push({ chain, chainId: settings.id, tx, ...found });
  }
  return receipts;
}
