import { payableOn } from '../../../shared/assets.ts';
import { outcomeOf } from '../../chains/expiring/receipts.ts';
import type { Discovery, Landed } from '../kit/search.ts';

/** The payments of listed tokens, or of the coin, in a transaction that no other rail has claimed. */
export function paymentsInReceipt({ chain, receipt }: Landed): Discovery<null>[] {
  const assets = payableOn(chain.name, chain.config);

  return (receipt.payments ?? []).flatMap(
    ({ token, from: account, to: recipient, amount, comment }, index) => {
      const asset = assets.find(({ address }) => address === token);
      if (!asset) return [];

      const plan = {
        ...{ account, recipient, from: asset, to: asset, amount, spend: amount },
        ...{ orderId: null, order: null },
        ...(comment !== undefined && { riders: { comment } }),
      };
      return { key: `${index}`, plan, funding: outcomeOf(receipt) };
    },
  );
}
