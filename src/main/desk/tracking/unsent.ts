import {
  attestedIdsOf,
  type Stage,
  type StageName,
  type TransferState,
} from '../../../shared/transfer-state.ts';
import { isoTime, spokenTime } from '../../../shared/words.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import {
  type AnyTransaction,
  type AppRequest,
  type ExternalTransaction,
  latestAttempt,
  type Outcome,
  type SignedAuthorization,
  type SignedRecord,
  type Transfer,
} from '../../journal/model/records.ts';
import { railOf } from '../../rails/registry.ts';
import { outcomeFor, wasSent } from './outcome.ts';

/** The summary of a transfer that a person discarded. One that another replaced says so. */
export const DISCARDED = 'It was discarded before it was signed.';

const UNTOUCHED = {
  final: false,
  watched: false,
  originTx: null,
  refund: null,
  reclaim: null,
  books: {
    left: 0n,
    added: 0n,
    delivered: 0n,
    fees: 0n,
    returned: 0n,
    held: 0n,
    redirected: 0n,
    unaccounted: 0n,
  },
  undeliverable: false,
} as const;

export function plannedState(at: string): TransferState {
  const stages = [deskStage('planned', at)];
  return { ...UNTOUCHED, status: 'planned', summary: 'Nothing is signed.', stages };
}

export function discardEvent(transfer: Transfer, at: string, summary: string): JournalEvent {
  const stages = [...transfer.standing.stages, deskStage('discarded', at)];
  const standing: TransferState = { ...UNTOUCHED, status: 'failed', final: true, summary, stages };

  return { kind: 'transfer_discarded', transfer: transfer.id, batch: transfer.batch, standing };
}

type Waiting = SignedRecord & Partial<Pick<AnyTransaction, 'cancelWanted' | 'rejection'>>;

/** The state of a transfer that is signed but not mined: not yet, or not since a reorg. */
export function sendingState(transfer: Transfer, funding: Waiting): TransferState {
  const sending = {
    ...UNTOUCHED,
    status: 'sending',
    watched: true,
    stages: deskStages(transfer, funding),
    ...(railOf(transfer.plan).startedByDesk && { awaitsDesk: true as const }),
  } as const;
  if (funding.kind === 'authorization') return { ...sending, summary: handedOver(funding) };
  // An external transaction was found in a block. If that block is lost, it is stale, not unsent.
  if (funding.kind === 'external') return transfer.standing;

  const { chain, attempts, cancelWanted, rejection } = funding;
  const request = 'wallet' in funding ? latestAttempt(funding).request : undefined;

  const isResending =
    !cancelWanted && attempts.some((attempt) => 'refused' in attempt && attempt.refused?.tooLarge);
  const state =
    cancelWanted || attempts.some(({ cancels }) => cancels)
      ? `Being cancelled on ${chain}. Until a block says so, it may still be paid.`
      : `${progressOf(request, chain)} The money is still in the account.`;

  return {
    ...sending,
    ...(isResending && { resending: true }),
    summary: rejection ? `${state} The node last refused it: ${rejection}` : state,
    originTx: request ? null : (attempts.findLast(({ cancels }) => !cancels)?.hash ?? null),
  };
}

/** The state of a `sending` transfer whose transaction is mined, but whose route cannot be read. */
export function minedState({ id, standing, plan }: Transfer, outcome: Outcome): TransferState {
  if (!wasSent(id, outcomeFor(id, outcome))) return standing;

  const summary = `It was funded on ${plan.from.chain}. Whether it has been delivered is not known.`;
  return { ...standing, status: 'in_flight', summary, originTx: outcome.hash };
}

function progressOf(request: AppRequest | undefined, chain: string): string {
  if (!request || request.answer?.kind === 'signed')
    return `Signed, and waiting for a block on ${chain}.`;
  if (!request.answer) return 'Waiting to be confirmed in the wallet app.';
  return `${request.answer.reason} It can be asked again once that request has lapsed.`;
}

function handedOver({
  chain,
  sendBy,
  content,
  cancelWanted,
  rejection,
}: SignedAuthorization & Waiting): string {
  const until = spokenTime(isoTime(sendBy));

  if (content.kind === 'message') {
    const live = `the rail can take the money on ${chain} until ${until}`;
    if (cancelWanted) return `Its signature cannot be called back, so ${live}.`;
    return `Signed: ${live}. It is still in the account.${rejection ? ` ${rejection}` : ''}`;
  }

  return cancelWanted
    ? `Its file cannot be called back, and the Safe can execute it until ${until}. Ask the owners to reject it.`
    : `Its file waits for the Safe's owners to execute it on ${chain}, until ${until}. The money is still in the Safe.`;
}

/** The stages that no reorg can take back. */
export function deskStages({ standing }: Transfer, funding: Waiting): Stage[] {
  const own = (...names: StageName[]): Stage[] =>
    standing.stages.filter(({ name }) => names.includes(name));
  if (funding.kind === 'external') return own('found', 'signed');

  const attestedIds = attestedIdsOf(standing.stages);
  const signed = deskStage('signed', funding.signedAt);
  return [...own('planned'), attestedIds.length > 0 ? { ...signed, attestedIds } : signed];
}

/**
 * The state until the first refresh. It counts as signed only if an account of this home paid it.
 */
export function foundState(
  { foundAt, signedAt, attempts: [{ hash }] }: ExternalTransaction,
  ours: boolean,
): TransferState {
  return {
    ...UNTOUCHED,
    status: 'in_flight',
    watched: true,
    summary: 'It was found on the chain, and has yet to be followed.',
    stages: [deskStage('found', foundAt), ...(ours ? [deskStage('signed', signedAt)] : [])],
    originTx: hash,
  };
}

function deskStage(name: StageName, at: string): Stage {
  return { name, at, chain: null, tx: null, block: null, amount: null };
}
