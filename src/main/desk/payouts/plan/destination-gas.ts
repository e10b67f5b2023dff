import type { GasCost } from '../../../../shared/batch.ts';
import { grouped, must } from '../../../../shared/collections.ts';
import { addressOn } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { railOf } from '../../../rails/registry.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';

/**
 * What completing these transfers will cost each account on their destinations. `sending` is the gas
 * that the same batch spends, and leaves less of a balance.
 */
export function destinationGas(
  { config }: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
  sending: readonly GasCost[] = [],
): Promise<GasCost[]> {
  const completed = drafts.filter(({ plan }) => railOf(plan).completion?.isAutomatic);

  return Promise.all(
    grouped(completed, ({ plan }) => `${plan.account} ${plan.to.chainId}`).map(async (alike) => {
      const [{ plan }] = alike;
      const { chain, adapter } = await views.open(plan.to);
      const holder = addressOn(accountAt(config, plan.account), plan.to.family);

      const each = await must(railOf(plan).completion).costOf(chain);
      const balance = holder ? (await adapter.balances(chain, holder, true)).native : 0n;
      const { amount = 0n, paid = 0n } = sending.find((cost) => cost.chain === chain.name) ?? {};
      return {
        chain: chain.name,
        token: chain.config.gasToken,
        decimals: FAMILIES[plan.to.family].nativeCoin.decimals,
        amount: each * BigInt(alike.length),
        gas: 0n,
        balance: balance - amount - paid,
        signatures: 0,
        completes: alike.length,
      };
    }),
  );
}
