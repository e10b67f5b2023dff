import { must, zip } from '../../../../shared/collections.ts';
import { describeDismissal } from '../../../../shared/dismissal.ts';
import { repeatsAmong } from '../../../../shared/holdings.ts';
import type { Diagnosed, Diagnosis, Finding } from '../../../../shared/investigation.ts';
import { isoTime } from '../../../../shared/words.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import type { Advice } from '../../../rails/kit/diagnosis.ts';
import { railOf } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { refresh } from '../../tracking/refresh.ts';
import { viewTransfer } from '../../views/views.ts';
import { evidenceOf, whereIs } from './account.ts';
import type { Case, Rule } from './case.ts';
import { gatherCases } from './gather.ts';
import { remediesFor } from './remedies.ts';
import { replyTo } from './reply.ts';
import { CONFLICTS, ENDED } from './rules/ended.ts';
import { ESCROW } from './rules/escrow.ts';
import { UNDERWAY } from './rules/underway.ts';
import { UNSENT } from './rules/unsent.ts';

const UNKNOWN: Rule = {
  code: 'unknown',
  advise: ({ unseen, standing }) =>
    unseen &&
    !standing.final && {
      summary: `It could not be looked up, so this is only what was last seen. ${standing.summary}`,
      next: `Try again, and assume nothing meanwhile. ${unseen}`,
    },
};

const NEEDS_ATTENTION: Rule = {
  code: 'needs_attention',
  advise: ({ standing, holdings }) => ({
    summary: standing.summary,
    next:
      repeatsAmong(holdings, standing.stages).length > 0
        ? 'Do not pay it again. Tell the recipient, and then dismiss it.'
        : "Read the evidence, and do not resend it. If it stays so, send the case file to the rail's support.",
  }),
};

/** The first rule that matches is the diagnosis. The last rule matches everything. */
function rulesFor({ plan }: Case): Rule[] {
  const { escrow = [], underway = [] } = railOf(plan).diagnosis ?? {};

  return [
    UNKNOWN,
    ...UNSENT,
    ...CONFLICTS,
    ...escrow,
    ...ESCROW,
    ...underway,
    ...UNDERWAY,
    ...ENDED,
    NEEDS_ATTENTION,
  ];
}

/** Refreshes each transfer, gathers its diagnostics, and explains it. */
export async function diagnose(desk: Desk, ids: readonly string[]): Promise<Diagnosed[]> {
  if (ids.length === 0) return [];

  const { unseen } = await refresh(desk, ids);
  const transfers = await transfersById(desk.journal.db, ids);
  const cases = await gatherCases(desk, transfers, unseen);

  return zip(transfers, cases).map(([transfer, facts]) => ({
    ...viewTransfer(transfer),
    diagnosis: diagnosisOf(facts),
  }));
}

function diagnosisOf(facts: Case): Diagnosis {
  const [first, ...rest] = rulesFor(facts).flatMap(({ advise, ...rule }) => {
    const advice = advise(facts);
    return advice ? { ...rule, advice } : [];
  });
  const { code, advice } = must(first);
  const main = code === 'unknown' ? advice : withResend(facts, advice);

  return {
    ...findingOf({ code, advice: main }),
    where: whereIs(facts),
    evidence: evidenceOf(facts),
    also: rest.filter(({ aside }) => aside).map(findingOf),
    strays: facts.strays ?? [],
    remedies: remediesFor(facts),
    reply: replyTo(facts, advice),
  };
}

/** Adds the advice on paying again, which is the same whichever rule matched. */
function withResend(facts: Case, advice: Advice): Advice {
  const { successor, resendAdvice, dismissal, standing } = facts;
  if (dismissal && standing.status === 'attention')
    return { ...advice, next: `${describeDismissal(dismissal)} Do not pay it again.`, step: null };

  if (successor) {
    const later = `${successor.id} has taken it over, and is ${successor.standing.status.replace('_', ' ')}. Investigate that.`;
    const isOver = advice.step === 'resend' || advice.next === '';
    return isOver
      ? { ...advice, next: later, step: null }
      : { ...advice, next: `${advice.next} ${later}` };
  }

  const next = [advice.next, resendAdvice?.reason].filter(Boolean).join(' ');
  return { ...advice, next: next || 'Nothing.' };
}

function findingOf({ code, advice }: { code: string; advice: Advice }): Finding {
  const { summary, next, step = null, from } = advice;
  return { code, summary, next, step, earliest: from === undefined ? null : isoTime(from) };
}
