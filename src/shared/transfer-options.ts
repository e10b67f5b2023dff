import type { Hex } from 'viem';
import type { Money } from './amount.ts';

/** A method `name(bytes,bytes)` of the recipient, which is a TAC proxy. */
export type ProxyCall = {
  method: string;
  arguments: Hex /** For a person to read. */;
  shown: string;
};

/** Options that only some rails support. A rail that lacks one refuses the transfer. */
export type TransferOptions = {
  /** Sent with it on chain, as exchanges ask for. A memo never is. */
  comment?: string;
  /** Which of an NFT collection's items. */
  item?: bigint;
  /** More tokens or items, in the same operation. */
  also?: (Money & { item?: bigint })[];
  call?: ProxyCall;
};

/** Two keys are equal exactly when the options are. */
export function keyOfOptions({ comment, item, also = [], call }: TransferOptions = {}): string {
  const others = also.map((each) => [each.token, `${each.amount}`, `${each.item ?? ''}`]);
  return JSON.stringify([comment, `${item ?? ''}`, others, call?.method, call?.arguments]);
}

/** A row's or transfer's own amount, and what `also` adds to it. */
export function amountsOf<T extends Money & { riders?: TransferOptions }>(payment: T): T[] {
  return [payment, ...(payment.riders?.also ?? []).map((extra) => ({ ...payment, ...extra }))];
}
