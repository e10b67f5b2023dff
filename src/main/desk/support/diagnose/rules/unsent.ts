// Rules for transfers whose money never left the account.
import { spokenWait } from '../../../../../shared/parts.ts';
import { DIRECT } from '../../../../../shared/rails.ts';
import { type Rule, stageNamed } from '../case.ts';

export const UNSENT: readonly Rule[] = [
  {
    code: 'held',
    advise: ({ held, batch, plan }) =>
      held && {
        summary: `It is approved, and cannot be signed yet. ${held}`,
        next: `Wait, and do not pay it another way.${plan.rail === DIRECT ? '' : ` Or move it to another rail from batch ${batch}.`}`,
      },
  },
  {
    code: 'resending',
    advise: ({ standing, successor, batch }) =>
      standing.resending &&
      successor === null && {
        summary: standing.summary,
        next: `Wait, and do not pay it another way: the desk sends it again in a smaller transaction. Cancelling batch ${batch} calls that off.`,
        told: 'is delayed, and will be sent again automatically. Please do not pay it another way',
      },
  },
  {
    code: 'awaits_part',
    advise: ({ awaits, batch }) =>
      awaits && {
        summary: `It is a part of a split payment, and nothing is signed. ${spokenWait(awaits)}`,
        next: `Do not pay it another way. Batch ${batch} shows the parts before it.`,
        told: 'is one part of a larger payment, and follows the parts before it',
      },
  },
  {
    code: 'not_signed',
    advise: ({ standing, batch }) =>
      standing.status === 'planned' && {
        summary: 'It is planned, and nothing has been signed.',
        next: `Review batch ${batch}, and publish it.`,
        step: 'publish',
      },
  },
  {
    code: 'discarded',
    advise: (facts) =>
      stageNamed(facts, 'discarded') && {
        summary: facts.standing.summary,
        ...(facts.original
          ? {
              next: `It was to take over ${facts.original}, and never did. Investigate that.`,
              told: 'was planned a second time, and that plan was withdrawn. We are checking the first',
            }
          : { next: 'If it is still owed, import its file again.' }),
      },
  },
  {
    code: 'never_broadcast',
    advise: ({ waiting, plan }) =>
      waiting?.on === 'node' && {
        summary: `It is signed, but no node of ${plan.from.chain} has it${waiting.refusal ? `: ${waiting.refusal}` : ''}.`,
        next: 'Sync, which sends the same signed bytes again. That cannot pay twice.',
        step: 'sync',
      },
  },
  {
    code: 'behind_nonce',
    advise: ({ waiting }) =>
      waiting?.on === 'nonce' && {
        summary: `It has nonce ${waiting.nonce}, and cannot be mined before nonce ${waiting.behind} is.`,
        next: 'Raise the fee, which sends the transactions ahead of it again too. Or cancel it.',
        step: 'raise-fee',
      },
  },
  {
    code: 'awaiting_block',
    advise: ({ waiting }) =>
      waiting?.on === 'block' && {
        summary: `A node has it, and it is ${waiting.overdue ? 'long overdue' : 'waiting'} for a block.`,
        next: 'Wait, since the desk raises its fee by itself. Or raise the fee now, or cancel it.',
        step: 'raise-fee',
      },
  },
  {
    code: 'awaiting_block',
    advise: ({ waiting, batch }) =>
      waiting?.on === 'expiry' && {
        summary: waiting.isCancelled
          ? 'It is cancelled and is no longer sent, but what a node already has can land until it expires.'
          : 'A node has taken it, and it is waiting for a block. Nothing can speed it up or replace it.',
        next: waiting.isCancelled
          ? 'Wait a few minutes, until it is paid or has failed. Do not pay it another way before then.'
          : `Wait, and do not pay it another way: if it expires, the desk signs it again. Cancelling batch ${batch} calls that off.`,
      },
  },
  {
    code: 'awaiting_block',
    advise: ({ waiting, batch }) =>
      waiting?.on === 'earlier' && {
        summary:
          'It is signed, and is sent once the transaction that must come before it has succeeded.',
        next: `Wait, and do not pay it another way: the desk sends it by itself. Cancelling batch ${batch} calls that off.`,
        step: 'sync',
      },
  },
  {
    code: 'handed_over',
    advise: ({ waiting, standing }) =>
      waiting?.on === 'others' && {
        summary: standing.summary,
        next: 'Wait until it is used or has lapsed. Do not pay it another way before then.',
      },
  },
  {
    code: 'reverted',
    advise: ({ standing, isAccountFrozen, plan: { account, from } }) =>
      standing.status === 'failed' &&
      isAccountFrozen === true && {
        summary: `${standing.summary} The issuer of ${from.token} has frozen the paying account, ${account}, on ${from.chain}.`,
        next: 'Ask the issuer. Until it lifts that, every such payment from this account fails.',
      },
  },
  {
    code: 'reverted',
    advise: (facts) =>
      facts.standing.status === 'failed' &&
      stageNamed(facts, 'reverted') && {
        summary: facts.standing.summary,
        next: facts.canResend
          ? 'A resend is simulated afresh, which shows whether the cause remains.'
          : '',
        step: 'resend',
      },
  },
  {
    code: 'not_sent',
    advise: ({ standing, plan }) =>
      standing.status === 'failed' &&
      !plan.found && {
        summary: standing.summary,
        next: '',
        step: 'resend',
      },
  },
];
