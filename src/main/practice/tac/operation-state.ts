// An operation's state. The relayer acts on it, and the sequencer reports it.
import { parseTonAddress } from '../../../shared/families/ton-address.ts';
import { tonAddresses } from '../ton/addresses.ts';
import { EXECUTOR } from './contracts.ts';
import type { FromTon, Operation } from './operations.ts';
import { EXECUTOR_FEES, FEES_IN_TAC, ROLLBACK_FINALITY_SECONDS } from './terms.ts';

export type Side = 'TAC' | 'TON';

export type OperationState =
  /** It lacks a shard, or names only executors other than this one. */
  | { kind: 'waiting' }
  | { kind: 'due'; on: Side }
  | { kind: 'underpaid'; on: Side; paid: bigint; needed: bigint }
  | { kind: 'paying' }
  | { kind: 'misaddressed'; reason: string }
  | { kind: 'ended'; success: boolean };

export type Verdict = { finalized: boolean; status?: 'success' | 'failed'; rollback: boolean };

export function operationStateOf(operation: Operation): OperationState {
  const { payout, sent } = operation;
  const failed = operation.origin === 'TON' && operation.execution?.failure !== undefined;

  if (payout?.ended) return { kind: 'ended', success: payout.ended.success && !failed };
  if (payout) return { kind: 'paying' };

  if (operation.origin === 'TON' && !operation.execution) return stateBeforeTac(operation);
  if (isRolledBack(operation)) return { kind: 'due', on: 'TON' };
  if (sent.length === 0) return { kind: 'ended', success: !failed };

  return stateBeforeTon(operation);
}

export function isRolledBack(operation: Operation): operation is FromTon {
  if (operation.origin !== 'TON') return false;

  const { execution, fees, assets } = operation;
  return execution?.failure !== undefined && fees.roundTrip && assets.length > 0;
}

export function verdictOf(operation: Operation, time: number): Verdict {
  if (isRolledBack(operation)) {
    const ended = operation.payout?.ended;
    const finalized = ended !== undefined && time >= ended.time + ROLLBACK_FINALITY_SECONDS;
    return { finalized, status: 'failed', rollback: ended?.success ?? true };
  }

  const operationState = operationStateOf(operation);
  if (operationState.kind !== 'ended' && operationState.kind !== 'misaddressed') {
    return { finalized: false, rollback: false };
  }

  const success = operationState.kind === 'ended' && operationState.success;
  return { finalized: true, status: success ? 'success' : 'failed', rollback: false };
}

function stateBeforeTac({ collectedAt, first, fees }: FromTon): OperationState {
  const named = first.executors.tac.map((executor) => executor.toLowerCase());
  if (collectedAt === undefined || !admits(named, EXECUTOR.toLowerCase()))
    return { kind: 'waiting' };

  const { onTac, onTon } = EXECUTOR_FEES;
  if (fees.tacExecutor < onTac) {
    return { kind: 'underpaid', on: 'TAC', paid: fees.tacExecutor, needed: onTac };
  }
  if (fees.roundTrip && fees.tonExecutor < onTon) {
    return { kind: 'underpaid', on: 'TAC', paid: fees.tonExecutor, needed: onTon };
  }
  return { kind: 'due', on: 'TAC' };
}

function stateBeforeTon(operation: Operation): OperationState {
  const prepaid = operation.origin === 'TON' && operation.fees.roundTrip;

  for (const { message } of operation.sent) {
    const target = parseTonAddress(message.targetAddress);
    if ('error' in target) return { kind: 'misaddressed', reason: target.error };

    if (!admits(message.tvmValidExecutors, tonAddresses().executor)) return { kind: 'waiting' };
    if (!prepaid && message.executorFee < FEES_IN_TAC.executor) {
      return {
        kind: 'underpaid',
        on: 'TON',
        paid: message.executorFee,
        needed: FEES_IN_TAC.executor,
      };
    }
  }
  return { kind: 'due', on: 'TON' };
}

function admits(named: string[], executor: string): boolean {
  return named.length === 0 || named.includes(executor);
}
