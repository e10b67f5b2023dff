import { type Hex, numberToHex } from 'viem';
import { sameHex } from '../../../../shared/address.ts';
import type { Transaction } from '../../../journal/model/records.ts';
import { unlessRefused } from '../node.ts';
import { readNonce, type Snapshot } from '../snapshot.ts';

type SentCall = { to: Hex | null; data: Hex; value: bigint; gas: bigint };

export type NonceUse = SentCall & { hash: Hex; block: number; blockHash: Hex };

export type WantedNonce = Pick<Transaction, 'account' | 'nonce' | 'since'>;

/** `unseen`: the node lacks the block. `untraceable`: its state is pruned, or no transaction used it. */
type Missing = 'unseen' | 'untraceable';

const BLOCKS_AT_ONCE = 16;

/** Further than this from its signing, finding a nonce's transaction needs an archive node. */
const LONGEST_SCAN_BLOCKS = 20_000;

/** The transaction that used a nonce, as seen in its block. */
export async function findNonceUse(
  chain: Snapshot,
  wanted: WantedNonce,
): Promise<NonceUse | undefined> {
  const block = await unlessRefused(bisect(chain, wanted));
  const use = await (block === null ? scan(chain, wanted) : lookIn(chain, block, wanted));
  return typeof use === 'object' ? use : undefined;
}

/** As `findNonceUse`, within the blocks whose state the node still keeps. */
export async function findRecentNonceUse(
  chain: Snapshot,
  wanted: WantedNonce,
): Promise<NonceUse | Missing> {
  const block = await unlessRefused(bisect(chain, wanted));
  return block === null ? 'untraceable' : lookIn(chain, block, wanted);
}

/** Back from the head in doubling steps, since most nodes keep only recent state. */
async function bisect(chain: Snapshot, { account, nonce, since }: WantedNonce): Promise<number> {
  const isUsedAt = async (block: number): Promise<boolean> =>
    (await readNonce(chain, account, block)) > nonce;

  let used = chain.head.number;
  let unused = used - 1;
  for (let step = 2; unused > since && (await isUsedAt(unused)); step *= 2) {
    used = unused;
    unused = Math.max(since, used - step);
  }

  while (used - unused > 1) {
    const middle = Math.floor((used + unused) / 2);
    if (await isUsedAt(middle)) used = middle;
    else unused = middle;
  }
  return used;
}

/** Nodes keep blocks long after their state, and a nonce is mostly used soon after it is signed for. */
async function scan(chain: Snapshot, wanted: WantedNonce): Promise<NonceUse | undefined> {
  const last = Math.min(chain.head.number, wanted.since + LONGEST_SCAN_BLOCKS);

  for (let first = wanted.since + 1; first <= last; first += BLOCKS_AT_ONCE) {
    const length = Math.min(BLOCKS_AT_ONCE, last - first + 1);
    const looks = Array.from({ length }, (_, offset) => lookIn(chain, first + offset, wanted));

    const use = (await Promise.all(looks)).find((each) => typeof each === 'object');
    if (use) return use;
  }
  return undefined;
}

async function lookIn(
  { rpc }: Snapshot,
  block: number,
  { account, nonce }: WantedNonce,
): Promise<NonceUse | Missing> {
  const full = await unlessRefused(
    rpc({ method: 'eth_getBlockByNumber', params: [numberToHex(block), true] }),
  );
  if (!full?.hash) return 'unseen';

  const found = full.transactions.find(
    (each) =>
      typeof each !== 'string' && sameHex(each.from, account) && Number(each.nonce) === nonce,
  );
  return typeof found === 'object'
    ? { hash: found.hash, block, blockHash: full.hash, ...callIn(found) }
    : 'untraceable';
}

export function callIn(sent: { to: Hex | null; input: Hex; value: Hex; gas: Hex }): SentCall {
  return { to: sent.to, data: sent.input, value: BigInt(sent.value), gas: BigInt(sent.gas) };
}

/**
 * An identical call at a transaction's nonce is the same payment, sped up in another wallet. With no
 * calldata, only the gas limit tells one row's payment from another's.
 */
export function isSameCall(
  use: SentCall,
  { to, data, value = 0n, gas }: Pick<Transaction, 'to' | 'data' | 'value' | 'gas'>,
): boolean {
  const isSamePayment = data !== '0x' || (use.value === value && use.gas === gas);
  return use.to !== null && sameHex(use.to, to) && sameHex(use.data, data) && isSamePayment;
}
