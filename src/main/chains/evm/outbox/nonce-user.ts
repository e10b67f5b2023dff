// Finds whose transaction used a nonce, from blocks and receipts. Logs are not used, since a node's
// log index may silently lag behind its state.

import type { Address, Hex } from 'viem';
import { coinPaidIn } from '../coin.ts';
import { type Mined, readMined } from '../mined.ts';
import type { Snapshot } from '../snapshot.ts';
import { findRecentNonceUse, type WantedNonce } from './nonce-use.ts';

export type NonceUser =
  | { kind: 'own' }
  /** Another wallet's or home's. `paying`: a configured token left the account in it, or with `isCoin` the native coin. */
  | { kind: 'harmless' | 'paying'; hash: Hex; block: number; isCoin?: true }
  /** `unseen`: the node may show it later. `untraceable`: it will not. */
  | { kind: 'unseen' | 'untraceable' };

/** `own` are the journal's attempts at the nonce, and `lead` is a transaction once seen to have used it. */
export async function findNonceUser(
  chain: Snapshot,
  wanted: WantedNonce,
  { own = [], lead }: { own?: readonly Hex[]; lead?: Hex | undefined },
): Promise<NonceUser> {
  for (const hash of own.toReversed()) if (await readMined(chain, hash)) return { kind: 'own' };

  const known = lead && (await readMined(chain, lead));
  if (known) return classify(known, wanted.account);

  const use = await findRecentNonceUse(chain, wanted);
  if (typeof use === 'string') return { kind: use };
  if (own.includes(use.hash)) return { kind: 'own' };

  const mined = await readMined(chain, use.hash);
  return mined ? classify(mined, wanted.account) : { kind: 'unseen' };
}

export async function classify(mined: Mined, account: Address): Promise<NonceUser> {
  const {
    chain,
    moves,
    outcome: { hash, block },
  } = mined;
  const tokens = Object.values(chain.config.tokens).map(({ address }) => address);
  const pays = moves.some(
    ({ address, from, amount }) => from === account && amount > 0n && tokens.includes(address),
  );
  if (!pays && (await coinPaidIn(mined))) return { kind: 'paying', hash, block, isCoin: true };
  return { kind: pays ? 'paying' : 'harmless', hash, block };
}
