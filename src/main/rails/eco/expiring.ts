// What Tron and Solana read alike of an intent.
import { formatMoney, sum } from '../../../shared/amount.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import type { Asset } from '../../../shared/transfer.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import { isTo, type Receipt } from '../../chains/expiring/receipts.ts';
import type { TokenMove } from '../../journal/model/records.ts';
import { type Place, stageAt } from '../kit/evidence.ts';
import type { ExaminedVault, FollowedFrom, FollowedTo, Fulfilment } from './end.ts';
import type { VaultFacts } from './escrow.ts';

export function placeOf({ id: tx, block, time }: Receipt): Place<ExpiringFamily> {
  return { tx, block, time };
}

/** The desk's own funding is known from its outcome. Only a found intent's is looked for. */
export function inflowsOf(
  { plan, funding }: FollowedFrom<ExpiringFamily>,
  receipts: readonly Receipt[],
): VaultFacts['inflows'] {
  const paidIn = (moves: readonly TokenMove[] = []): bigint =>
    sum(
      moves.map(({ token, to, amount }) =>
        token === plan.from.address && to === plan.order.vault ? amount : 0n,
      ),
    );

  if (plan.found) return receipts.map((each) => ({ ...placeOf(each), amount: paidIn(each.moves) }));
  return funding.result === 'succeeded'
    ? [{ ...funding, tx: funding.hash, amount: paidIn(funding.moves) }]
    : [];
}

/**
 * Gives a function that checks a fulfilment against the token's own moves. Each move counts once, so
 * that one payment cannot pass for two equal ones in the same transaction.
 */
export function fulfilmentChecker(
  chain: string,
): (transfer: FollowedTo<ExpiringFamily>, receipt: Receipt) => Fulfilment {
  const claimed = new Set<string>();

  return ({ plan: { to, recipient, amount } }, receipt) => {
    const index = receipt.moves.findIndex(
      (move, index) =>
        move.token === to.address &&
        move.amount === amount &&
        isTo(move, recipient) &&
        !claimed.has(`${receipt.id} ${index}`),
    );
    if (index === -1) {
      const lacking = `the token shows no payment of ${formatMoney({ ...to, amount })} to the recipient in it`;
      const conflict = `The Portal calls it fulfilled in ${receipt.id}, but ${lacking}.`;
      return { stages: [], conflict };
    }

    claimed.add(`${receipt.id} ${index}`);
    return { stages: [stageAt('fulfilled', chain, placeOf(receipt), amount)], conflict: null };
  };
}

/** What a vault holds of its own token, and of the others that config.json lists. */
export async function heldIn(
  { config }: SnapshotOn<ExpiringFamily>,
  own: Asset,
  balanceOf: (token: string) => Promise<bigint>,
): Promise<Pick<ExaminedVault, 'balance' | 'strays'>> {
  const held = await Promise.all(
    Object.entries(config.tokens).map(async ([token, { address, decimals }]) => ({
      ...{ token, address, decimals },
      amount: await balanceOf(address),
    })),
  );
  return {
    balance: held.find(({ address }) => address === own.address)?.amount,
    strays: held.filter(({ address, amount }) => address !== own.address && amount > 0n),
  };
}
