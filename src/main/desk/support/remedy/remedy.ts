import { createHash } from 'node:crypto';
import { parseAddress } from '../../../../shared/address.ts';
import { must } from '../../../../shared/collections.ts';
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import {
  REMEDY_WORDS,
  type RemedyPreview,
  type RemedyRequest,
  type RemedyStep,
} from '../../../../shared/remedy.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import { encode } from '../../../journal/model/json.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readRemedies } from '../../../journal/queries/remedies.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import { findAccount } from '../../../signers/open.ts';
import { openLists, refuseIfListed, screenedEvents } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { pushWaiting } from '../../sending/push.ts';
import { refresh } from '../../tracking/refresh.ts';
import { gatherCases } from '../diagnose/gather.ts';
import { refusalOf } from '../diagnose/remedies.ts';
import { cancelIntent } from './cancel-intent.ts';
import { proposeCompletion } from './complete.ts';
import { createIntent } from './create-intent.ts';
import { challenge, recoverToken, refundTo, release, type Situation, topUp } from './escrow.ts';
import type { Proposal } from './proposal.ts';
import { unstick } from './stuck.ts';
import { orRefuse } from './transactions.ts';

type OnTransfer = Exclude<RemedyStep, 'create-intent'>;

/** `earlier` is the number of remedies already taken for the same subject. */
type Prepared = Proposal & { subject: string; earlier: number; digest: string };

const PROPOSERS: Record<OnTransfer, (situation: Situation) => Promise<Proposal>> = {
  'refund-to': refundTo,
  'cancel-intent': cancelIntent,
  'recover-token': recoverToken,
  'top-up': topUp,
  release,
  challenge,
  'raise-fee': unstick,
  cancel: unstick,
  complete: proposeCompletion,
};

/** Refreshes, checks and simulates. It signs nothing. */
export async function previewRemedy(desk: Desk, request: RemedyRequest): Promise<RemedyPreview> {
  const { summary, signer, gas, simulated, warnings, digest } = await prepare(desk, request);
  return { summary, signer, gas, simulated, warnings, digest };
}

/**
 * Signs what the preview with this digest showed. It is idempotent. Returns any failures to
 * broadcast.
 */
export async function takeRemedy(
  desk: Desk,
  { digest, reason, ...request }: RemedyRequest & { digest: string; reason: string },
): Promise<string[]> {
  const { journal } = desk;
  const isTaken = async (): Promise<boolean> =>
    (await readRemedies(journal.db, { digest })).length > 0;

  async function attempt(): Promise<typeof OVERTAKEN | undefined> {
    if (await isTaken()) return;

    const prepared = await prepare(desk, request);
    if (prepared.digest !== digest)
      throw new RefusedError(
        'It has changed since it was previewed, so nothing was signed. Look again.',
      );

    const { subject, earlier, signer: account, summary, payment } = prepared;
    const { events, transaction } = await prepared.sign();
    const remedy = {
      digest,
      subject,
      step: request.step,
      account,
      summary,
      reason,
      transaction,
      ...(payment && { payment }),
    };

    return journal.transact(async ({ db, record }) => {
      const count = (await readRemedies(db, { subject })).length;
      if (count !== earlier || !(await prepared.isCurrent(db))) return OVERTAKEN;

      await record([
        ...(await screened(desk, db, subject, prepared)),
        ...events,
        { kind: 'remedy_taken', remedy },
      ]);
      return undefined;
    });
  }

  // The refusal may be because another process has just taken this same remedy.
  await untilWritten(attempt).catch(async (error: unknown) => {
    if (!(error instanceof RefusedError && (await isTaken()))) throw error;
  });
  return pushWaiting(desk);
}

async function prepare(desk: Desk, request: RemedyRequest): Promise<Prepared> {
  const { db } = desk.journal;
  const { id, step, to, token } = request;
  if (to !== undefined && step !== 'refund-to')
    throw new RefusedError(`Only refund-to takes an address, and ${step} would not pay it.`);
  if (token !== undefined && step !== 'recover-token')
    throw new RefusedError('Only recover-token takes a token.');

  const address = step === 'create-intent' ? orRefuse(parseAddress(id)) : null;
  const subject = address ?? (await requireTransfer(db, id)).id;

  // Read the journal before the chains, so that a remedy taken meanwhile is noticed.
  const earlier = await readRemedies(db, { subject });
  const { unseen } = await refresh(desk, address ? [] : [subject]);

  const same = await transactionsById(
    db,
    earlier.flatMap((each) => (each.step === step ? each.transaction : [])),
  );
  if (step !== 'raise-fee' && same.some(({ outcome }) => !outcome))
    throw new RefusedError(
      `“${REMEDY_WORDS[step].label}” is signed already, and waits for a block.`,
    );

  const proposal =
    step === 'create-intent'
      ? await createIntent(desk, must(address), request)
      : await proposeOn(desk, subject, { ...request, step }, unseen);

  await screened(desk, db, subject, proposal);

  const { signer, summary, terms, payment } = proposal;
  const digest = createHash('sha256')
    .update(encode([subject, step, earlier.length, signer, summary, terms, payment ?? null]))
    .digest('hex');
  return { ...proposal, subject, earlier: earlier.length, digest };
}

/** Refuses a remedy that pays somebody who is listed. */
async function screened(
  desk: Desk,
  db: Db,
  subject: string,
  { pays }: Proposal,
): Promise<JournalEvent[]> {
  if (!pays) return [];

  const lists = await openLists(desk, db);
  const strangers = pays(lists).filter((each) => !findAccount(desk.config, each));
  refuseIfListed(lists, strangers);
  return strangers.length > 0 ? screenedEvents(subject, lists.screening) : [];
}

async function proposeOn(
  desk: Desk,
  id: string,
  request: RemedyRequest & { step: OnTransfer },
  unseen: ReadonlyMap<string, string>,
): Promise<Proposal> {
  const transfer = await requireTransfer(desk.journal.db, id);
  const facts = must((await gatherCases(desk, [transfer], unseen))[0]);

  const refusal = refusalOf(request.step, facts);
  if (refusal) throw new (facts.unseen ? UnavailableError : RefusedError)(`${id}: ${refusal}`);

  // No remedy applies to a transfer that begins on TON.
  const onEvm = transfer as Situation['transfer'];
  const chain = await desk.chains.views()(onEvm.plan.from);
  return PROPOSERS[request.step]({ desk, chain, transfer: onEvm, facts, request });
}
