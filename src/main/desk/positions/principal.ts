import type { Address } from 'viem';
import { sum } from '../../../shared/amount.ts';
import type { Transfer } from '../../journal/model/records.ts';
import type { TrackedWithdrawal } from '../../journal/queries/withdrawals.ts';

export type Holding = { holder: Address; asset: Address; receipt: Address };

type Change = { block: number; apply(principal: bigint): bigint };

/**
 * What the journal shows to have gone into a position. A withdrawal takes principal and earnings in
 * proportion. Null where no transfer put anything in.
 */
export function principalIn(
  holding: Holding,
  transfers: readonly Transfer[],
  withdrawals: readonly TrackedWithdrawal[],
): bigint | null {
  const deposits = transfers.flatMap((transfer) => depositBy(holding, transfer));
  if (deposits.length === 0) return null;

  const takings = withdrawals.flatMap(({ account, receipt, amount, worth, outcome }): Change[] => {
    if (
      account !== holding.holder ||
      receipt !== holding.receipt ||
      outcome?.result !== 'succeeded'
    )
      return [];
    return [
      {
        block: outcome.block,
        apply: (principal) => (amount >= worth ? 0n : principal - (principal * amount) / worth),
      },
    ];
  });

  return [...deposits, ...takings]
    .sort((a, b) => a.block - b.block)
    .reduce((principal, { apply }) => apply(principal), 0n);
}

/**
 * Aave and vaults both receive the asset at the receipt token's address. The holder may get only a
 * part of the receipt.
 */
function depositBy({ holder, asset, receipt }: Holding, { standing }: Transfer): Change[] {
  return standing.stages.flatMap(({ moves = [], block }) => {
    const total = (token: Address, to?: Address): bigint =>
      sum(
        moves.map((move) =>
          move.token === token && move.to === (to ?? move.to) ? move.amount : 0n,
        ),
      );

    const [paid, ours] = [total(asset, receipt), total(receipt, holder)];
    if (paid === 0n || ours === 0n || block === null) return [];
    return { block, apply: (principal: bigint) => principal + (paid * ours) / total(receipt) };
  });
}
