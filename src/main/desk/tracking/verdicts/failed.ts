import { closedForGood, type Facts, failureStage, type Verdict } from './facts.ts';

export function failed(facts: Facts): Verdict {
  const { funding, escrow } = facts;
  if (funding.result === 'succeeded') {
    return { status: 'attention', summary: 'The transaction succeeded, but moved no money.' };
  }

  const what = {
    reverted: 'The transaction reverted',
    cancelled: 'It was cancelled before it reached a block',
    displaced: 'Another transaction of this account took its nonce',
    lapsed: 'It was not executed in time, and no longer can be',
  }[funding.result];

  const summary = funding.reason
    ? `${funding.reason}. Nothing ${funding.gasCost > 0n ? 'but its fee ' : ''}left the account.`
    : `${what}, so nothing ${funding.result === 'lapsed' ? '' : 'but gas '}left the account.`;

  return {
    status: 'failed',
    summary,
    stage: failureStage(facts, funding.result),
    final: funding.final,
    // The destination cannot see the origin, so a solver can fulfil an intent that was never
    // funded.
    undeliverable: funding.final && (!escrow || closedForGood(facts, escrow)),
  };
}
