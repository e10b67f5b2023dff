// Two equal payments under one blockhash would be one transaction. So each transaction of payments
// names a key that belongs to its transfers, as Solana Pay's `reference` does. The token programs
// ignore it, and the memo stays free for an exchange's.
import { createHash } from 'node:crypto';
import { base58 } from '@scure/base';
import type { SolanaAddress } from '../../../shared/families/solana.ts';

/** Whether the rows named wallets or token accounts. A recovery needs that to match them. */
export type Recipients = 'wallets' | 'token accounts';

const MARKERS: Record<Recipients, Buffer> = {
  wallets: Buffer.from('wblW'),
  'token accounts': Buffer.from('wblT'),
};

export function referenceFor(recipients: Recipients, transfers: readonly string[]): SolanaAddress {
  const hash = createHash('sha256').update(transfers.join()).digest();
  return base58.encode(Buffer.concat([MARKERS[recipients], hash]).subarray(0, 32));
}

export function namesTokenAccounts(keys: readonly SolanaAddress[]): boolean {
  return keys.some((key) => MARKERS['token accounts'].equals(base58.decode(key).subarray(0, 4)));
}
