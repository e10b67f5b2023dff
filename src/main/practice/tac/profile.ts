// An operation in the sequencer's words: its six stages, its type and what it carried.
import type { Asset } from '../ton/bridge.ts';
import { explainRevert, type Note, noteOf } from './failure.ts';
import { type Movement, movementOf } from './in-message.ts';
import {
  isRolledBack,
  type OperationState,
  operationStateOf,
  verdictOf,
} from './operation-state.ts';
import type { FromTon, Operation } from './operations.ts';

const STAGES = [
  'collectedInTAC',
  'includedInTACConsensus',
  'executedInTAC',
  'collectedInTON',
  'includedInTONConsensus',
  'executedInTON',
] as const;

type Transaction = { hash: string; blockchainType: 'TAC' | 'TON' };
type Stage = {
  success: boolean;
  timestamp: number;
  transactions: Transaction[] | null;
  note: Note | null;
};
type Stages = Partial<Record<(typeof STAGES)[number], Stage>>;

export function profileOf(operation: Operation): object {
  const stages = stagesOf(operation);
  const listed = STAGES.map((name) => [
    name,
    { exists: stages[name] !== undefined, stageData: stages[name] ?? null },
  ]);

  return {
    operationType: typeOf(operation),
    metaInfo: metaInfoOf(operation),
    ...Object.fromEntries(listed),
  };
}

/** Version 2 tells the route, the outcome, finality and rollback apart. */
export function profileV2Of(operation: Operation, time: number): object {
  return {
    ...profileOf(operation),
    operationType: routeOf(operation),
    ...verdictOf(operation, time),
  };
}

/** The latest stage, if there is one yet. */
export function statusOf(operation: Operation): object | undefined {
  const stages = stagesOf(operation);
  const stage = STAGES.findLast((name) => stages[name]);
  return stage && { stage, ...stages[stage] };
}

/** Version 1 has no type for a failure, other than ROLLBACK. */
export function typeOf(operation: Operation): string {
  const operationState = operationStateOf(operation);

  if (operationState.kind === 'ended')
    return operationState.success ? routeOf(operation) : 'ROLLBACK';
  return operationState.kind === 'misaddressed' ? 'ROLLBACK' : 'PENDING';
}

function routeOf({ origin, sent }: Operation): string {
  if (origin === 'TAC') return 'TAC-TON';
  return sent.length > 0 ? 'TON-TAC-TON' : 'TON-TAC';
}

function stagesOf(operation: Operation): Stages {
  const operationState = operationStateOf(operation);
  const toTac = operation.origin === 'TON' ? stagesToTac(operation, operationState) : {};
  return { ...toTac, ...stagesToTon(operation, operationState) };
}

function stagesToTac(operation: FromTon, operationState: OperationState): Stages {
  const { collectedAt, first, shards, execution } = operation;
  if (collectedAt === undefined) return {};

  const logs = shards.slice(0, first.shardCount).map(({ hash }) => on('TON', hash));
  const collectedInTAC = stage(collectedAt, logs);

  if (execution) {
    const { time, hash, failure } = execution;
    // The two chains' clocks may be a second apart, and no stage may precede the one before it.
    const executedAt = Math.max(time, collectedAt);

    return {
      collectedInTAC,
      includedInTACConsensus: stage(executedAt),
      executedInTAC: stage(executedAt, [on('TAC', hash)], failure && explainRevert(failure)),
    };
  }

  const note = errorNoteOf(operationState);
  if (!note) return { collectedInTAC };

  const executedInTAC = stage(collectedAt, null, note);
  return { collectedInTAC, includedInTACConsensus: stage(collectedAt), executedInTAC };
}

function stagesToTon(operation: Operation, operationState: OperationState): Stages {
  const cause = isRolledBack(operation) ? operation.execution : operation.sent[0];
  if (!cause) return {};

  const collectedAt = Math.max(
    cause.time,
    (operation.origin === 'TON' && operation.collectedAt) || 0,
  );
  const after = (time: number): number => Math.max(time, collectedAt);

  const { payout } = operation;
  const note = errorNoteOf(operationState);
  const stages: Stages = { collectedInTON: stage(collectedAt, [on('TAC', cause.hash)]) };

  if (payout || note) stages.includedInTONConsensus = stage(after(payout?.sentAt ?? 0));
  if (note) stages.executedInTON = stage(collectedAt, null, note);
  if (payout?.ended) {
    const { time, hash, success } = payout.ended;
    const failure = success ? undefined : noteOf('PayoutFailed', 'A contract on TON refused it.');
    stages.executedInTON = stage(after(time), [on('TON', hash)], failure);
  }
  return stages;
}

function errorNoteOf(operationState: OperationState): Note | undefined {
  if (operationState.kind === 'misaddressed') return noteOf('InvalidTarget', operationState.reason);
  if (operationState.kind !== 'underpaid') return undefined;

  const { paid, needed } = operationState;
  return noteOf('InsufficientFee', `insufficient executor fee: ${paid} of ${needed}`);
}

function stage(timestamp: number, transactions: Transaction[] | null = null, note?: Note): Stage {
  return { success: !note, timestamp, transactions, note: note ?? null };
}

function on(blockchainType: Transaction['blockchainType'], hash: string): Transaction {
  return { hash, blockchainType };
}

function metaInfoOf(operation: Operation): object {
  const fee = (tokenFeeSymbol: string, protocol: bigint, executor: bigint): object => ({
    protocolFee: `${protocol}`,
    executorFee: `${executor}`,
    tokenFeeSymbol,
  });

  if (operation.origin === 'TAC') {
    const { callerAddress, tvmValidExecutors, protocolFee, executorFee } = operation.first.message;
    return {
      initialCaller: { address: callerAddress, blockchainType: 'TAC' },
      validExecutors: { tac: [], ton: tvmValidExecutors },
      feeInfo: { tac: fee('TAC', 0n, 0n), ton: fee('TAC', protocolFee, executorFee) },
      sentAssets: null,
      receivedAssets: null,
    };
  }

  const { first, fees, assets } = operation;
  const caller = { address: first.caller, blockchainType: 'TON' };
  return {
    initialCaller: caller,
    validExecutors: first.executors,
    feeInfo: {
      tac: fee('TON', fees.protocol, fees.tacExecutor),
      ton: fee('TON', 0n, fees.tonExecutor),
    },
    sentAssets: {
      caller,
      target: { address: first.call.target, blockchainType: 'TAC' },
      transactionHash: on('TON', first.hash),
      assetMovements: assets.map((asset) => assetMovement(asset, movementOf(asset))),
    },
    receivedAssets: null,
  };
}

function assetMovement(asset: Asset, { evmAddress, amount, tokenId }: Movement): object {
  const master = asset.kind === 'jetton' ? asset.master : '';

  return {
    assetType: tokenId === undefined ? 'FT' : 'NFT',
    tvmAddress: asset.kind === 'nft' ? asset.collection : master,
    evmAddress,
    amount: `${amount}`,
    tokenId: tokenId?.toString() ?? null,
  };
}
