import type { Command } from 'commander';
import { spokenTotal } from '../../../../shared/amount.ts';
import { labelOfNeed, type Need } from '../../../../shared/overview.ts';
import { visible } from '../../../../shared/parsed.ts';
import { counted, spokenTime } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { table } from '../text.ts';

const MOST_NEEDS = 1_000;

/** The command to run next, less its id. */
const NEXT: Record<Exclude<Need['kind'], 'rule'>, string> = {
  attention: 'investigate',
  refundable: 'refund',
  unpaid: 'resend',
  refund_not_final: 'investigate',
  review: 'publish',
  blocked: 'publish',
  submitted: 'approvals approve',
  rejected: 'approvals submit',
  paused: 'publish',
  held: 'reroute',
  stopped: 'discard',
};

export function addStatus(program: Command, run: Run): void {
  program
    .command('status')
    .description('say what needs a person, from the journal; exits with 1 if anything does')
    .action(() => run(status));
}

async function status({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { needs, total } = await api.overview.needs({ limit: MOST_NEEDS });
  const header = ['REASON', 'AMOUNT', 'NAME', 'PLANNED', 'NEXT'];
  const shown = needs.length < total ? `, of which these are the largest ${needs.length}` : '';

  terminal.result({ needs, total }, () =>
    total === 0
      ? ['Nothing needs you.']
      : [
          ...table([header, ...needs.map(cellsOf)], [1]),
          '',
          ...needs.flatMap(reasonOf),
          `${counted(total, 'item')}${shown}.`,
        ],
  );
  return total === 0 ? DONE : NEEDS_ATTENTION;
}

function reasonOf(need: Need): string[] {
  if (need.kind === 'rule') return [visible(`${need.rule.name}: ${need.rule.message}`)];
  if (!('batch' in need) || need.batch.submission?.state !== 'rejected') return [];
  const { by, reason } = need.batch.submission;
  return [`${by} rejected ${need.batch.id}: ${visible(reason)}`];
}

function cellsOf(need: Need): string[] {
  if (need.kind === 'rule') {
    const { name, kind } = need.rule;
    return [labelOfNeed(need), '', name, spokenTime(need.since), `waybill ${kind}s list`];
  }

  const { kind, amounts, since } = need;
  const { id, name } =
    'batch' in need ? need.batch : { id: need.transfer.id, name: need.transfer.reference ?? '' };

  return [
    labelOfNeed(need),
    spokenTotal(amounts),
    name,
    spokenTime(since),
    `waybill ${NEXT[kind]} ${id}`,
  ];
}
