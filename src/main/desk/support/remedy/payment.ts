// A top-up or a refund to another address pays somebody else, so policy applies to it.

import { unique } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { accountAt } from '../../../signers/open.ts';
import { quorumFor } from '../../controls/approvals/quorum.ts';
import { evaluatePolicy } from '../../controls/policy/evaluate.ts';
import type { Desk } from '../../model/desk.ts';
import { recipientCautions } from '../../payouts/plan/cautions/recipients.ts';
import { protocolContractsPaid } from '../../payouts/plan/protocol-contracts.ts';

type Terms = Pick<Plan, 'account' | 'to' | 'spend'>;

/**
 * The payment as drafts for policy to check: one for each possible payee, with the amount on the
 * first.
 */
export function draftsOf(
  { id, row, plan }: Transfer,
  terms: Terms,
  payees: readonly string[],
): Draft[] {
  const {
    script: _script,
    riders: _riders,
    extras: _extras,
    toll: _toll,
    tollCoin: _coin,
    ...plain
  } = plan;

  return unique(payees).map((recipient, index) => ({
    id: `${id} ${recipient}`,
    row: { ...row, recipient, chain: terms.to.chain },
    plan: { ...plain, ...terms, recipient, spend: index === 0 ? terms.spend : 0n },
  }));
}

/** It makes no network call, so it can run again under the write lock. */
export async function refuseUnlessAllowed(
  desk: Desk,
  db: Db,
  drafts: readonly Draft[],
): Promise<void> {
  const { config } = desk;
  const { errors } = await evaluatePolicy(desk, db, drafts);
  const problems = errors.map(({ message }) => message);

  const outflows = drafts.map(({ plan }) => ({ ...plan.from, amount: plan.spend }));
  if (quorumFor(config, { outflows }, drafts))
    problems.push(
      'A payment of this size needs approvers, who can sign only for a batch. (policy.approvals)',
    );

  for (const { plan } of drafts.slice(0, 1)) {
    if (!plan.found?.opaque)
      problems.push(...(await protocolContractsPaid(config, drafts)).map(({ message }) => message));
    else if (accountAt(config, plan.account).policy)
      problems.push('It runs calls that the desk cannot check against the policy.');
  }
  if (problems.length > 0) throw new RefusedError(unique(problems).join(' '));
}

export async function cautionsOn(desk: Desk, drafts: readonly Draft[]): Promise<string[]> {
  return (await recipientCautions(desk, drafts)).map(({ message }) => message);
}
