import { formatAmount, type Money, rescaleUp, sum } from '../../../../shared/amount.ts';
import type { ApprovalTally } from '../../../../shared/approval.ts';
import { isOverLimit, type Review } from '../../../../shared/batch.ts';
import { own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { LIMIT_DECIMALS, type Quorum } from '../../../../shared/policy.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import { counted, listed } from '../../../../shared/words.ts';
import type { Batch } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { type Authors, approversOf, authorsOf } from '../../../journal/queries/approvals.ts';
import { unsignedIds } from '../../../journal/queries/open-transfers.ts';
import {
  type Answers,
  approvalDigestOf,
  readAnswers,
} from '../../../journal/queries/submissions.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { type Approver, approversUnder, isAuthor } from './approvers.ts';
import { unknownApprovers } from './names.ts';

/** Null where the plan needs no approvers. A batch is paid from one account. */
export function quorumFor(
  config: Config,
  review: { outflows: readonly (Money & { chain: string })[]; warnings?: Problem[] },
  [draft]: readonly Draft[],
): Quorum | null {
  const quorum = draft && accountAt(config, draft.plan.account).policy?.approvals;
  if (!quorum) return null;
  if (isOverLimit(review)) return quorum;

  const { outflows } = review;
  const atPar = outflows.every(({ chain, token }) => {
    const listing = own<{ kind?: string }>(own(config.chains, chain)?.tokens ?? {}, token);
    return listing !== undefined && listing.kind === undefined;
  });
  const total = sum(
    outflows.map(({ amount, decimals }) => rescaleUp(amount, decimals, LIMIT_DECIMALS)),
  );
  return atPar && total <= quorum.above ? null : quorum;
}

/** Null too where nothing is left to sign. */
export async function quorumOfBatch(config: Config, db: Db, batch: Batch): Promise<Quorum | null> {
  const first = await transfersById(db, (await unsignedIds(db, batch.id)).slice(0, 1));
  return quorumFor(config, batch.review, first);
}

/** `approvers` include the batch's authors, and `tally` leaves them out. */
export type Count = {
  tally: ApprovalTally;
  approvers: Approver[];
  authors: Authors;
  answers: Answers;
};

/** Counts only approvals of the current plan, by those whom policy and their roles allow it now. */
export async function countApprovals(
  desk: Desk,
  db: Db,
  { id, review }: Batch,
  quorum: Quorum,
): Promise<Count> {
  const approvers = approversUnder(quorum, await desk.members(db));
  const answers = await readAnswers(db, id);
  const signed = await approversOf(db, id, approvalDigestOf(review));
  const { names, ids } = await authorsOf(db, id);
  const authors = { names, ids: [...ids, ...answers.submitters] };

  const { given = [], wanted = [] } = Object.groupBy(
    approvers.filter((each) => !isAuthor(each, authors)),
    ({ key, user, onScreen }) =>
      (key && signed.includes(key)) || (onScreen && user && answers.approvedBy.includes(user))
        ? 'given'
        : 'wanted',
  );
  const tally = {
    batch: id,
    required: quorum.required,
    given: given.map(({ name }) => name),
    wanted: wanted.map(({ name }) => name),
  };
  return { tally, approvers, authors, answers };
}

/** It makes no network call, so it can run again under the write lock. */
export async function lackOfApprovals(
  desk: Desk,
  db: Db,
  batch: Batch,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  const { submission } = await readAnswers(db, batch.id);
  if (submission?.state === 'rejected') {
    const message = `${submission.by} rejected batch ${batch.id}: ${JSON.stringify(submission.reason)}. Change it, or submit it again.`;
    return [batchProblem('policy', message)];
  }

  const quorum = quorumFor(desk.config, batch.review, drafts);
  if (!quorum) return [];

  const { required, given, wanted } = (await countApprovals(desk, db, batch, quorum)).tally;
  if (given.length >= required) return [];

  const ask = submission
    ? 'It is submitted, and will be sent once it has them.'
    : quorum.users
      ? `Submit it for approval (waybill approvals submit ${batch.id}).`
      : `Ask ${listed(wanted)} (waybill approvals request ${batch.id} FILE). Then publish the batch, since planning it again can void them.`;
  const next =
    wanted.length < required - given.length
      ? 'Too few approvers are left, since its author does not count.'
      : ask;
  return [
    batchProblem(
      'policy',
      `Batch ${batch.id} has ${given.length} of the ${counted(required, 'approval')} that it needs (policy.approvals). ${next}`,
    ),
  ];
}

/** Warns at review that approvals will be needed, so that nobody is surprised on sending. */
export async function approvalNotice(
  desk: Desk,
  review: Review,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  const quorum = quorumFor(desk.config, review, drafts);
  if (!quorum) return [];

  const which = isOverLimit(review)
    ? 'A batch over a daily limit'
    : `A batch above ${formatAmount(quorum.above, LIMIT_DECIMALS)} in dollar stablecoins, or with any other token,`;
  const how = quorum.users
    ? 'Approvers see it once it is submitted (waybill approvals submit).'
    : 'Give its approvers a request to sign (waybill approvals request).';
  const message = `${which} needs ${counted(quorum.required, 'approval')} before it is sent. ${how}`;

  const unknown = await unknownApprovers(desk, quorum);
  return [
    batchProblem('needs_approval', message),
    ...(unknown ? [batchProblem('unknown_approver', unknown)] : []),
  ];
}
