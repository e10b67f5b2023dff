import { type Address, checksumAddress, type Hex, toEventSelector } from 'viem';
import type { Outcome } from '../../journal/model/records.ts';
import type { Head } from '../lag.ts';
import { feePaid } from './data-fee.ts';
import { TRANSFER_EVENT } from './erc20.ts';
import { type Log, type TokenTransfer, toLog, toTokenTransfer } from './logs.ts';
import { placeOf } from './outbox/outcome.ts';
import { readBlock, type Snapshot } from './snapshot.ts';

/** Anybody's transaction, in a block of the snapshot's chain. */
export type Mined = {
  chain: Snapshot;
  from: Address;
  logs: Log[];
  /** Those of `logs` that are a token's transfer. */
  moves: TokenTransfer[];
  outcome: Outcome<'evm'>;
};

const TRANSFER = toEventSelector(TRANSFER_EVENT);

export async function readMined(chain: Snapshot, hash: Hex): Promise<Mined | null> {
  const receipt = await chain.rpc({ method: 'eth_getTransactionReceipt', params: [hash] });
  if (!receipt || Number(receipt.blockNumber) > chain.head.number) return null;

  // After a reorg, a node can go on serving a receipt from the block that was dropped.
  const block = await readBlock(chain, Number(receipt.blockNumber));
  if (block.hash !== receipt.blockHash) return null;

  const logs = receipt.logs.map((log) => ({ ...toLog(log), time: block.time }));
  return {
    chain,
    from: checksumAddress(receipt.from),
    logs,
    moves: logs.flatMap((log) => (log.topics[0] === TRANSFER ? toTokenTransfer(log) : [])),
    outcome: {
      result: receipt.status === '0x1' ? 'succeeded' : 'reverted',
      hash: receipt.transactionHash,
      gasCost: feePaid(receipt),
      ...placeOf(chain, block),
    },
  };
}

/** The last block that is older than `time`, or else the block `from`. */
export async function blockBefore(chain: Snapshot, time: number, from = 0): Promise<number> {
  if (chain.head.time < time) return chain.head.number;
  let older: Head = chain.final.time < time ? chain.final : { number: from, time: 0 };
  let newer: Head = chain.final.time < time ? chain.head : chain.final;

  // Blocks come at a steady rate, so interpolate by time. Every third step bisects, in case they do
  // not.
  for (let step = 1; newer.number - older.number > 1; step++) {
    const byTime = older.time > 0 && step % 3 !== 0;
    const share = byTime ? (time - older.time) / (newer.time - older.time) : 0.5;
    const guess = Math.floor(older.number + share * (newer.number - older.number));

    const block = await readBlock(
      chain,
      Math.min(Math.max(guess, older.number + 1), newer.number - 1),
    );
    if (block.time < time) older = block;
    else newer = block;
  }
  return Math.max(older.number, from);
}
