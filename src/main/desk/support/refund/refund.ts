import pLimit from 'p-limit';
import { must, zip } from '../../../../shared/collections.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { TransferState } from '../../../../shared/transfer-state.ts';
import type { RefundPreview } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import type { Payload } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { reclaimableTransfers } from '../../../journal/queries/open-transfers.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { requireForRefund, transfersById } from '../../../journal/queries/transfers.ts';
import { findAccount } from '../../../signers/open.ts';
import { openLists, screenedEvents, whyListed } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { pushWaiting } from '../../sending/push.ts';
import { payloadsAreCurrent, sign } from '../../sending/sign.ts';
import { unconfirmedRefunds } from '../../tracking/proofs/confirm.ts';
import { refresh } from '../../tracking/refresh.ts';
import { whyNoRefund } from '../../views/refusals.ts';
import { authorise, type Claim, claimOf } from './claims.ts';
import { simulateRefunds } from './simulate.ts';

type Prepared = { views: ChainViews; preview: RefundPreview; passed: Claim[]; payloads: Payload[] };

export type RefundOptions = {
  /** The account that pays the gas. */
  account?: string | undefined;
  reason?: string | undefined;
  /** Leaves out any for which a refund has been signed before. */
  firstTry?: true;
};

const CLAIMS_AT_ONCE = 8;

/** Refreshes, then simulates the refund of each named transfer, or of all that can be reclaimed. */
export async function previewRefunds(
  desk: Desk,
  names?: readonly string[],
  options: RefundOptions = {},
): Promise<RefundPreview> {
  return (await prepare(desk, names, options)).preview;
}

/**
 * Signs and sends the refunds that pass their simulation. One that fails does not block the others.
 */
export async function sendRefunds(
  desk: Desk,
  names: readonly string[],
  options: RefundOptions = {},
): Promise<RefundPreview> {
  const { reason } = options;
  const sent = await untilWritten(async () => {
    const { preview, passed, payloads } = await authorised(
      desk,
      await prepare(desk, names, options),
    );
    const transfers = passed.map(({ transfer }) => transfer);
    const standings = new Map(transfers.map(({ id, standing }) => [id, standing]));

    const events = await sign(desk, payloads, null, (id, signed) => ({
      kind: 'transfer_reclaimed',
      transfer: id,
      transaction: signed.id,
      standing: onItsWayBack(must(standings.get(id))),
      ...(reason && { reason }),
    }));

    return desk.journal.transact(async ({ db, record }) => {
      const changed = await changedSince(db, 'transfers', transfers);
      if (changed.size > 0 || !(await payloadsAreCurrent(db, payloads))) return OVERTAKEN;

      const lists = await openLists(desk, db);
      const strangers = transfers.filter((each) => isStrangers(desk, each));
      if (strangers.some(({ plan }) => whyListed(lists, plan.account))) return OVERTAKEN;

      await record([
        ...strangers.flatMap(({ id }) => screenedEvents(id, lists.screening)),
        ...events,
      ]);
      return preview;
    });
  });

  return { ...sent, troubles: [...sent.troubles, ...(await pushWaiting(desk))] };
}

async function prepare(
  desk: Desk,
  names: readonly string[] | undefined,
  { account, firstTry }: RefundOptions,
): Promise<Prepared> {
  const { db } = desk.journal;
  const ids = names && (await requireForRefund(db, names)).map(({ id }) => id);
  const { unseen, failures } = await refresh(desk, ids);

  const views = desk.chains.views();
  const transfers = await (ids ? transfersById(db, ids) : reclaimableTransfers(db, 'now'));

  const lists = await openLists(desk, db);
  const unconfirmed = await unconfirmedRefunds(
    desk,
    transfers.filter(({ id }) => !unseen.has(id)),
  );
  const claims = await pLimit(CLAIMS_AT_ONCE).map(transfers, (transfer) => {
    const error =
      whyNoRefund(transfer, unseen.get(transfer.id)) ??
      unconfirmed.get(transfer.id) ??
      (isStrangers(desk, transfer) ? whyListed(lists, transfer.plan.account) : null) ??
      (firstTry && transfer.refunding ? 'Its refund has been tried before.' : null);
    return error ? { error } : claimOf(desk, views, transfer, account);
  });
  // An automatic refund reports only its troubles, and a person must hear of these.
  const troubles =
    unconfirmed.size > 0
      ? [
          ...failures,
          `The destination's nodes do not confirm ${counted(unconfirmed.size, 'refund')}.`,
        ]
      : failures;
  return simulated(desk, views, zip(transfers, claims), { refusals: [], troubles });
}

/** The refund of a transfer that was found may pay somebody else. */
function isStrangers({ config }: Desk, { plan }: Transfer): boolean {
  return !findAccount(config, plan.account);
}

/** Signs the messages that some refunds need, and simulates the exact calls that will be sent. */
async function authorised(desk: Desk, prepared: Prepared): Promise<Prepared> {
  const { views, passed, preview } = prepared;
  if (passed.every(({ unsigned }) => !unsigned)) return prepared;

  // One after the other, since a device takes one request at a time.
  const claims: [Transfer, Parsed<Claim>][] = [];
  for (const claim of passed) claims.push([claim.transfer, await authorise(desk, claim)]);
  return simulated(desk, views, claims, preview);
}

async function simulated(
  desk: Desk,
  views: ChainViews,
  claims: readonly [Transfer, Parsed<Claim>][],
  earlier: Pick<RefundPreview, 'refusals' | 'troubles'>,
): Promise<Prepared> {
  const made = claims.flatMap(([, claim]) => ('value' in claim ? claim.value : []));
  const unmade = claims.flatMap(([{ id }, claim]) =>
    'error' in claim ? { transfer: id, reason: claim.error } : [],
  );

  const { passed, payloads, ...seen } = await simulateRefunds(desk, views, made);
  const refusals = [...earlier.refusals, ...unmade, ...seen.refusals];
  return { views, passed, payloads, preview: { ...seen, refusals, troubles: earlier.troubles } };
}

/** The state until the next refresh, so that the same refund is not signed twice. */
export function onItsWayBack(standing: TransferState): TransferState {
  return {
    ...standing,
    status: standing.status === 'refundable' ? 'refund_pending' : standing.status,
    summary: 'Its refund is on its way to a block.',
    reclaim: { ...must(standing.reclaim), state: 'returning' },
  };
}
