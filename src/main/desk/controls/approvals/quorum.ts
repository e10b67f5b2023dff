import { formatAmount, type Money, rescaleUp, sum } from '../../../../shared/amount.ts';
import type { ApprovalTally } from '../../../../shared/approval.ts';
import type { Review } from '../../../../shared/batch.ts';
import { own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { LIMIT_DECIMALS, type Quorum } from '../../../../shared/policy.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import { counted, listed } from '../../../../shared/words.ts';
import type { Batch } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { approversOf, authorsOf } from '../../../journal/queries/approvals.ts';
import { accountAt } from '../../../signers/open.ts';

/** Null where the plan needs no approvers. A batch is paid from one account. */
export function quorumFor(
  config: Config,
  { outflows }: { outflows: readonly (Money & { chain: string })[] },
  [draft]: readonly Draft[],
): Quorum | null {
  const quorum = draft && accountAt(config, draft.plan.account).policy?.approvals;
  if (!quorum) return null;

  const atPar = outflows.every(({ chain, token }) => {
    const listing = own<{ kind?: string }>(own(config.chains, chain)?.tokens ?? {}, token);
    return listing !== undefined && listing.kind === undefined;
  });
  const total = sum(
    outflows.map(({ amount, decimals }) => rescaleUp(amount, decimals, LIMIT_DECIMALS)),
  );
  return atPar && total <= quorum.above ? null : quorum;
}

/** Counts only signatures over the current plan, by approvers who are in config.json now. */
export async function tally(
  db: Db,
  { id, review }: Batch,
  { required, approvers }: Quorum,
): Promise<ApprovalTally> {
  const [authors, signed] = [await authorsOf(db, id), await approversOf(db, id, review.digest)];
  const others = Object.entries(approvers).filter(([name]) => !isAuthor(name, authors));

  const { given = [], wanted = [] } = Object.groupBy(others, ([, address]) =>
    signed.includes(address) ? 'given' : 'wanted',
  );
  return {
    batch: id,
    required,
    given: given.map(([name]) => name),
    wanted: wanted.map(([name]) => name),
  };
}

/** An approver's name is compared with the author's system user name, with or without `@host`. */
export function isAuthor(name: string, authors: readonly string[]): boolean {
  return authors
    .flatMap((author) => [author, author.replace(/@[^@]*$/, '')])
    .some((each) => each.toLowerCase() === name.toLowerCase());
}

export async function lackOfApprovals(
  config: Config,
  db: Db,
  batch: Batch,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  const quorum = quorumFor(config, batch.review, drafts);
  if (!quorum) return [];

  const { required, given, wanted } = await tally(db, batch, quorum);
  if (given.length >= required) return [];

  const next =
    wanted.length < required - given.length
      ? 'Too few approvers are left, since its author does not count.'
      : `Ask ${listed(wanted)}: waybill approvals request ${batch.id} FILE. Then publish the batch, since planning it again can void them.`;
  return [
    batchProblem(
      'policy',
      `Batch ${batch.id} has ${given.length} of the ${counted(required, 'approval')} that it needs (policy.approvals). ${next}`,
    ),
  ];
}

/** Warns at review that approvals will be needed, so that nobody is surprised on sending. */
export function approvalNotice(
  config: Config,
  review: Review,
  drafts: readonly Draft[],
): Problem[] {
  const quorum = quorumFor(config, review, drafts);
  if (!quorum) return [];

  const above = formatAmount(quorum.above, LIMIT_DECIMALS);
  const message = `A batch above ${above} in dollar stablecoins, or with any other token, needs ${counted(quorum.required, 'approval')} before it is sent. \`waybill approvals request\` writes the request.`;
  return [batchProblem('needs_approval', message)];
}
