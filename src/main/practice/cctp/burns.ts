import { decodeAbiParameters, encodePacked, type Hex, keccak256, toEventSelector } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { followLogs } from '../evm/follower.ts';
import { domainOf, evmContracts } from './contracts.ts';
import { numberIn } from './message.ts';

export type Burn = {
  source: number;
  transaction: Hex;
  block: number;
  nonce: Hex;
  /** As it was logged, with zero in the four fields that Circle fills in. */
  message: Hex;
};

/** Gives a function that lists a chain's burns in the order of their logs. */
export function followBurns(chain: Chain): () => Promise<Burn[]> {
  const { messenger, transmitter } = evmContracts();
  const source = domainOf(chain);

  return followLogs<Burn[]>(chain, {
    addresses: [transmitter],
    topics: [toEventSelector('MessageSent(bytes)')],
    empty: () => [],

    apply(burns, { data, transactionHash: transaction, blockNumber }) {
      const [message] = decodeAbiParameters([{ type: 'bytes' }], data);
      if (numberIn(message, 'sender') !== BigInt(messenger)) return;

      // Not the log's index in its block, which a reorg changes. The burn would be minted twice.
      const index =
        burns.length - 1 - burns.findLastIndex((burn) => burn.transaction !== transaction);
      const nonce = keccak256(encodePacked(['bytes32', 'uint32'], [transaction, index]));
      burns.push({ source, transaction, block: Number(blockNumber), nonce, message });
    },
  });
}
