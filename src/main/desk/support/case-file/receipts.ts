import type { CaseContent, CaseReceipt } from '../../../../shared/case-file.ts';
import { grouped, own } from '../../../../shared/collections.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { Desk } from '../../model/desk.ts';
import { claimsOn, mismatchOf, partiesOn } from './claims.ts';

/** For each transaction of a timeline, its family's evidence, or else why there is none. */
export async function gatherReceipts(
  { config, chains }: Desk,
  { transfer, timeline }: Pick<CaseContent, 'transfer' | 'timeline'>,
  item: bigint | undefined,
): Promise<CaseReceipt[]> {
  const views = chains.views();
  const placed = timeline.flatMap(({ chain, tx, ...step }) =>
    chain && tx ? { ...step, chain, tx } : [],
  );
  const receipts: CaseReceipt[] = [];

  for (const steps of grouped(placed, ({ chain, tx }) => `${chain} ${tx}`)) {
    const { chain, tx, block } = steps.find((each) => each.block !== null) ?? steps[0];
    const chainId = own(config.chains, chain)?.id;
    if (chainId === undefined) continue;

    const parties = partiesOn(transfer, { chain, chainId });
    const time = Math.floor(Math.min(...steps.map(({ at }) => Date.parse(at))) / 1000);

    const found = await orFailure(async () => {
      const { chain: view, adapter } = await views.open({ chain });
      const { gather, check } = await adapter.loadEvidence();
      const proof = await gather(view, { ...parties, tx, block, time, item });

      const { payments } = await check(tx, proof, parties);
      const shows = claimsOn(transfer, steps)
        .filter((claim) => mismatchOf(claim, payments) === null)
        .map(({ kind }) => kind);
      return { proof, lacking: null, shows };
    });
    const held = 'failure' in found ? { proof: null, lacking: found.failure } : found;
    receipts.push({ chain, chainId, tx, ...held });
  }
  return receipts;
}
