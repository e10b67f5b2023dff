import type { Asset, Plan } from '../../../shared/transfer.ts';

/**
 * A plan as it is used, from a plan as it is stored. Those from before assets had a `family` are on
 * EVM chains or TON, the only two there were. The stored text stays, since the audit compares it.
 */
export function withFamilies(plan: Plan): Plan {
  if (plan.from.family) return plan;

  const ends = <T extends { from: Asset; to: Asset }>(each: T): T => ({
    ...each,
    from: withFamily(each.from),
    to: withFamily(each.to),
  });
  return { ...ends(plan), ...(plan.extras && { extras: plan.extras.map(ends) }) };
}

function withFamily(asset: Asset): Asset {
  return { ...asset, family: asset.address.startsWith('0x') ? 'evm' : 'ton' };
}
