// Checks that blocks seen earlier are still in the chain, without a request for each.
import { type Address, type Hex, pad, parseAbiItem, toEventSelector, toHex } from 'viem';
import { must, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Outcome } from '../../journal/model/records.ts';
import { TRANSFER_EVENT } from './erc20.ts';
import { readPages } from './log-pages.ts';
import { tryReadAll } from './multicall.ts';
import { type Block, readBlock, type Snapshot } from './snapshot.ts';

export type BlockAt = (number: number) => Promise<Block>;

type Place = Pick<Outcome, 'block' | 'blockHash'>;

/** EIP-2935's contract, which returns the hash of any of the last 8,191 blocks. */
export const BLOCK_HISTORY: Address = '0x0000F90827F1C53a10cb7A02335B175320002935';

const APPROVAL_EVENT = parseAbiItem('event Approval(address indexed, address indexed, uint256)');

/** Up to this many blocks, reading each header takes no more requests. */
const FEW_BLOCKS = 3;

export function rememberBlocks(chain: Snapshot): BlockAt {
  const blocks = new Map([chain.head, chain.final].map((block) => [block.number, block]));

  return async (number) => {
    const block = blocks.get(number) ?? (await readBlock(chain, number));
    blocks.set(number, block);
    return block;
  };
}

/**
 * Returns a test of whether a block is canonical. The blocks of `account`'s transactions in `places`
 * are confirmed in bulk. That can only say yes: any other block is decided by its header.
 */
export async function checkCanonical(
  chain: Snapshot,
  account: Address,
  places: readonly Place[],
  blockAt: BlockAt,
): Promise<(place: Place) => Promise<boolean>> {
  const confirmed = new Map<number, string>();
  const isConfirmed = ({ block, blockHash }: Place): boolean => confirmed.get(block) === blockHash;
  const isCanonical = async (place: Place): Promise<boolean> =>
    isConfirmed(place) || (await blockAt(place.block)).hash === place.blockHash;

  async function confirmBy(read: (blocks: number[]) => Promise<[number, Hex][]>): Promise<void> {
    const open = places.filter(({ block }) => !confirmed.has(block));
    const blocks = unique(open.map(({ block }) => block)).sort((a, b) => a - b);
    if (blocks.length <= FEW_BLOCKS) return;

    try {
      for (const [block, hash] of await read(blocks)) confirmed.set(block, hash);
    } catch (error) {
      // A node that refuses old logs, or a call, still serves headers.
      if (!(error instanceof UnavailableError)) throw error;
    }
  }

  await confirmBy((blocks) => hashesInState(chain, blocks));
  await confirmBy(async (blocks) => {
    // A log index may still serve dropped blocks. So it is used only if a header shows no reorg.
    const last = must(places.findLast(({ block }) => block === blocks.at(-1)));
    return (await isCanonical(last)) ? hashesInLogs(chain, account, blocks) : [];
  });
  return isCanonical;
}

/** Reads only the head's state, so it needs neither an archive node nor logs. */
async function hashesInState(chain: Snapshot, blocks: number[]): Promise<[number, Hex][]> {
  const answers = await tryReadAll(
    chain,
    blocks.map((block) => ({
      to: BLOCK_HISTORY,
      data: toHex(block, { size: 32 }),
      size: 32,
      decode: (hash): [number, Hex] => [block, hash],
    })),
  );
  // The contract has zero for a block from before it was deployed.
  return answers.filter((answer) => answer !== null).filter(([, hash]) => BigInt(hash) !== 0n);
}

/** For the blocks in which the account sent or approved a token, where their logs agree. */
async function hashesInLogs(
  chain: Snapshot,
  account: Address,
  blocks: number[],
): Promise<[number, Hex][]> {
  const address = unique(Object.values(chain.config.tokens).map((token) => token.address));
  if (address.length === 0) return [];

  const events = [TRANSFER_EVENT, APPROVAL_EVENT].map((event) => toEventSelector(event));
  const { logs } = await readPages(
    chain,
    { address, topics: [events, [pad(account.toLowerCase() as Hex)]] },
    blocks.map((block) => [block, block]),
  );

  return [...Map.groupBy(logs, ({ blockNumber }) => Number(blockNumber))].flatMap(
    ([block, alike]): [number, Hex][] => {
      const hash = alike[0]?.blockHash;
      const agree = alike.every(({ blockHash, removed }) => blockHash === hash && !removed);
      return hash && agree ? [[block, hash]] : [];
    },
  );
}
