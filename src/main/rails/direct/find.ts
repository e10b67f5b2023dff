import { zeroAddress } from 'viem';
import type { Config } from '../../../shared/config.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import { assetAt } from '../kit/assets.ts';
import type { Discovery } from '../kit/search.ts';

/**
 * The payments in a transaction that no other rail has claimed. Null if another contract took part,
 * since the money may then have gone on to somebody else.
 */
export function paymentsIn(
  config: Config,
  { chain, logs, moves, outcome }: Mined,
): Discovery<null>[] | null {
  const payments = moves.flatMap(
    ({ address, from: account, to: recipient, amount, index, item }) => {
      const asset = assetAt(config, chain.config.id, address);
      if ('error' in asset || amount === 0n || item !== undefined || account === zeroAddress)
        return [];

      const plan = {
        account,
        recipient,
        from: asset.value,
        to: asset.value,
        amount,
        spend: amount,
        orderId: null,
        order: null,
      };
      return { key: `${index}`, plan, funding: outcome };
    },
  );

  // A Safe logs its own executions.
  const bystanders = new Set([
    chain.config.batchPublisher,
    ...payments.flatMap(({ plan }) => [plan.account, plan.from.address]),
  ]);
  return logs.every(({ address }) => bystanders.has(address)) ? payments : null;
}
