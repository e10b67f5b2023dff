import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import type { Discovery } from '../kit/search.ts';
import type { TonOrder } from '../kit/ton/order.ts';
import { type Dispatch, orderOf, type Sending, tryReading } from '../kit/ton/sendings.ts';

const COMMENT_OP = 0;

/** Null for what pays nobody: a burn, or the gas that goes with a call. */
export function paymentBy(
  { account, funding }: Dispatch,
  sending: Sending,
): Discovery<TonOrder, 'ton', 'ton'> | null {
  const { message, asset, amount, item, payee, payload } = sending;
  const comment = tryReading(payload, (slice) =>
    slice.loadUint(32) === COMMENT_OP ? slice.loadStringTail() : null,
  );
  const opaque = comment === null && (payload.bits.length > 0 || payload.refs.length > 0);
  if (payee === null || amount === 0n || (opaque && asset.address === NATIVE_TON)) return null;

  const riders = { ...(comment !== null && { comment }), ...(item !== undefined && { item }) };
  const plan = {
    ...{ account, recipient: payee, from: asset, to: asset, amount, spend: amount },
    ...{ orderId: null, order: orderOf([sending]) },
    ...(Object.keys(riders).length > 0 && { riders }),
  };
  return { key: `${message.lt}`, plan, funding, ...(opaque && { opaque }) };
}
