// What the logs of TAC's CrossChainLayer say.
import { type AbiEvent, type Address, decodeEventLog, type Hex, toEventSelector } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import { LAYER } from './contracts.ts';
import type { Movement } from './in-message.ts';
import { tacArtifact } from './package.ts';

export type OutMessage = {
  shardsKey: bigint;
  operationId: Hex;
  callerAddress: Address;
  targetAddress: string;
  payload: string;
  protocolFee: bigint;
  executorFee: bigint;
  tvmValidExecutors: string[];
} & Record<'tokensBurned' | 'tokensLocked' | 'nftsBurned' | 'nftsLocked', Movement[]>;

type Logged = { hash: Hex; time: number };
export type Sent = Logged & { message: OutMessage; logIndex: number };

/** `failure` is what the call reverted with. The transaction itself succeeds either way. */
export type Execution = Logged & { failure?: Hex };

export type Ledger = {
  executions: Map<Hex, Execution>;
  /** By the hash of the transaction that sent them. */
  sent: Map<Hex, Sent[]>;
};

type LayerEvent =
  | { eventName: 'InMessageProcessed'; args: { operationId: Hex } }
  | { eventName: 'AppLayerCallErrorEvent'; args: { operationId: Hex; reason: Hex } }
  | { eventName: 'OutMessageProcessed'; args: OutMessage };

const EVENTS = ['InMessageProcessed', 'AppLayerCallErrorEvent', 'OutMessageProcessed'];

export function followLayer(chain: Chain): () => Promise<Ledger> {
  const abi = tacArtifact('layer').abi.filter(
    (item): item is AbiEvent => item.type === 'event' && EVENTS.includes(item.name),
  );

  return followLogs<Ledger>(chain, {
    addresses: [LAYER],
    topics: abi.map((event) => toEventSelector(event)),
    empty: () => ({ executions: new Map(), sent: new Map() }),
    apply: (ledger, log) => record(ledger, log, decodeEventLog({ abi, ...log }) as LayerEvent),
  });
}

function record({ executions, sent }: Ledger, log: Log, { eventName, args }: LayerEvent): void {
  const logged = { hash: log.transactionHash, time: Number(log.blockTimestamp) };

  switch (eventName) {
    case 'InMessageProcessed':
      if (!executions.has(args.operationId)) executions.set(args.operationId, logged);
      return;
    case 'AppLayerCallErrorEvent':
      executions.set(args.operationId, { ...logged, failure: args.reason });
      return;
    case 'OutMessageProcessed': {
      const next = { ...logged, message: args, logIndex: Number(log.logIndex) };
      sent.set(logged.hash, [...(sent.get(logged.hash) ?? []), next]);
    }
  }
}
