// Asks all of a chain's nodes, which must agree. Other reads ask one node, and fail over to the
// next.

import { type Hex, numberToHex } from 'viem';
import { lowest, must, unique } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import { behind } from '../../node-errors.ts';
import { connect } from '../node.ts';
import { readFinal, type Snapshot } from '../snapshot.ts';
import { encodeHeader } from './header.ts';

export type ProofNode = Pick<Snapshot, 'name' | 'rpc'>;

export type AgreedBlock = {
  number: number;
  hash: Hex;
  time: number;
  /** Null if no node's header fields hash to the block's hash. */
  header: Hex | null;
};

/** Nodes are named by their position in config.json, since a URL may hold a key. */
export function proofNodesOf({ name, config }: Snapshot): ProofNode[] {
  return unique(config.rpc).map((url, _, all) => {
    const place = `${config.rpc.indexOf(url) + 1} of ${config.rpc.length}`;
    const label = all.length > 1 ? `${name} (${place})` : name;
    return { name: label, rpc: connect(label, [url]) };
  });
}

/** The newest block that every node calls final. A node that does not answer has not agreed. */
export async function lastFinal(
  { config }: Snapshot,
  proofNodes: readonly ProofNode[],
): Promise<number> {
  const finals = await Promise.all(
    proofNodes.map((each) => readFinal(each, config.finalityBlocks)),
  );
  return lowest(finals.map(({ number }) => number));
}

export async function agreedBlock(
  chain: string,
  proofNodes: readonly ProofNode[],
  number: number,
): Promise<AgreedBlock> {
  const blocks = await Promise.all(
    proofNodes.map(async ({ name, rpc }) => {
      const params = [numberToHex(number), false] as [Hex, false];
      const block = await rpc({ method: 'eth_getBlockByNumber', params });
      if (!block?.hash || Number(block.number) !== number) throw behind(name);
      return { hash: block.hash, time: Number(block.timestamp), header: encodeHeader(block) };
    }),
  );

  if (unique(blocks.map(({ hash, time }) => `${hash} ${time}`)).length > 1) {
    throw disagreement(chain, `final block ${number}`);
  }
  return { number, ...must(blocks.find(({ header }) => header) ?? blocks[0]) };
}

export function disagreement(chain: string, subject: string): UnavailableError {
  return new UnavailableError(
    `The nodes of ${chain} disagree about ${subject}. Find the one that is wrong, and remove it in Settings.`,
  );
}
