import { zeroAddress } from 'viem';
import { coinOn } from '../../../shared/assets.ts';
import type { Config } from '../../../shared/config.ts';
import { scriptsRunIn } from '../../chains/evm/actions/rebuild.ts';
import { coinPaidIn } from '../../chains/evm/coin.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import { assetAt } from '../kit/assets.ts';
import type { Discovery } from '../kit/search.ts';

/**
 * The payments in a transaction that no other rail has claimed. Null if another contract took part,
 * since the money may then have gone on to somebody else.
 */
export async function paymentsIn(config: Config, tx: Mined): Promise<Discovery<null>[] | null> {
  const { chain, logs, moves, outcome } = tx;
  const coin = coinOn(chain.name, chain.config);
  const sent = coin && !moves.some(({ from }) => from === tx.from) && (await coinPaidIn(tx));
  if (sent) {
    const { from: account, to: recipient, amount } = sent;
    const plan = { account, recipient, from: coin, to: coin, amount, spend: amount };
    return [{ key: 'coin', plan: { ...plan, orderId: null, order: null }, funding: outcome }];
  }

  const runs = await paymentsWithActions(config, tx);
  if (runs.length > 0) return runs;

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

async function paymentsWithActions(config: Config, tx: Mined): Promise<Discovery<null>[]> {
  return (await scriptsRunIn(tx)).flatMap(({ script, funding }) => {
    const { token, recipient, amount } = script;
    const asset = assetAt(config, tx.chain.config.id, token);
    if ('error' in asset) return [];

    const plan = {
      ...{ account: funding.from, recipient, from: asset.value, to: asset.value },
      ...{ amount, spend: amount, orderId: null, order: null, script },
    };
    return { key: `${funding.index}`, plan, funding: tx.outcome, opaque: true, addressed: true };
  });
}
