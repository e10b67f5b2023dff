// Lists the transactions that an account sent and the journal never signed. No log shows those that paid
// the native coin, so they are found by the blocks in which its nonce rose, which takes old state.
import { type Address, numberToHex } from 'viem';
import { sameHex } from '../../../../shared/address.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { nonceUses } from '../../../journal/queries/transactions.ts';
import { behind } from '../../node-errors.ts';
import { readMined } from '../mined.ts';
import { unlessRefused } from '../node.ts';
import { readNonce, type Snapshot } from '../snapshot.ts';
import { classify, type NonceUser } from './nonce-user.ts';
import { readNonces } from './unknown-nonces.ts';

/** Each can take twenty requests to find. */
const MOST_NONCES = 250;

export type SentElsewhere = {
  /** Those that paid a token or the coin, the latest first. */
  payments: Extract<NonceUser, { hash: unknown }>[];
  /** Every such transaction since the account's checkpoint was read. */
  isWhole: boolean;
  /** Some that may lie in the blocks searched were not found. */
  hasMissed: boolean;
  /** Some sent the coin with a call, which is not taken for a payment. */
  hasPaidCalls: boolean;
};

export async function findSentElsewhere(
  db: Db,
  chain: Snapshot,
  account: Address,
  after: number,
): Promise<SentElsewhere> {
  const { mined, since, ours } = await readNonces(db, chain, account);
  for (const { nonce, outcome } of await nonceUses(db, since, 0))
    if (nonce < since.nonce && outcome?.result !== 'displaced') ours.add(nonce);

  const unread = new Set<number>();
  let oldest = mined;
  while (oldest > 0 && unread.size < MOST_NONCES) if (!ours.has(--oldest)) unread.add(oldest);

  const payments: SentElsewhere['payments'] = [];
  let hasPaidCalls = false;

  async function readBlock(block: number): Promise<void> {
    const full = await unlessRefused(
      chain.rpc({ method: 'eth_getBlockByNumber', params: [numberToHex(block), true] }),
    );
    for (const sent of full?.transactions.toReversed() ?? []) {
      if (typeof sent === 'string' || !sameHex(sent.from, account)) continue;
      if (!unread.delete(Number(sent.nonce))) continue;

      const tx = await readMined(chain, sent.hash);
      if (!tx) throw behind(chain.name);
      const user = await classify(tx, account);
      if (user.kind === 'paying') payments.push(user);
      else if (BigInt(sent.value) > 0n && sent.input !== '0x') hasPaidCalls = true;
    }
  }

  /** The blocks after `low`, up to `high`, can have used only the nonces from `first`, and below `end`. */
  async function search(low: number, high: number, first: number, end: number): Promise<void> {
    if (high <= low || ![...unread].some((nonce) => nonce >= first && nonce < end)) return;
    if (high === low + 1) return readBlock(high);

    const middle = Math.floor((low + high) / 2);
    const next = await unlessRefused(readNonce(chain, account, middle));
    await search(middle, high, next ?? first, end);
    if (next !== null) await search(low, middle, first, next);
  }

  await search(after, chain.head.number, 0, mined);
  const isWhole = oldest <= since.nonce && [...unread].every((nonce) => nonce < since.nonce);
  const first = unread.size > 0 ? await unlessRefused(readNonce(chain, account, after)) : 0;
  const hasMissed = [oldest - 1, ...unread].some((nonce) => nonce >= (first ?? 0));
  return { payments, isWhole, hasMissed, hasPaidCalls };
}
