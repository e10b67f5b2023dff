import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { table } from '../text.ts';

export function addAudit(program: Command, run: Run): void {
  const audit = program.command('audit').description('who did what, in a trail chained by hash');

  audit
    .command('list', { isDefault: true })
    .description('list what people did, newest first')
    .option('--limit <count>', 'at most this many (default: 100)', wholeNumber(1))
    .action((options) => run((it) => listAudit(it, options)));

  audit
    .command('verify')
    .description('find an event that was edited or is missing')
    .option('--head <hash>', 'a head from an earlier check, which the trail must still have')
    .action((options) => run((it) => verifyAudit(it, options)));
}

async function listAudit(
  { api, terminal }: Invocation,
  options: { limit?: number },
): Promise<ExitStatus> {
  const entries = await api.audit.list(options);
  const rows = entries.map(({ seq, at, actor, act, detail, subject, reason = '' }) => [
    `${seq}`,
    at,
    actor,
    detail ? `${act} ${detail}` : act,
    subject,
    reason.replace(/\s+/g, ' '),
  ]);

  terminal.result({ entries }, () =>
    rows.length > 0
      ? table([['EVENT', 'AT', 'WHO', 'DID', 'WHAT', 'WHY'], ...rows])
      : ['Nothing has been done yet.'],
  );
  return DONE;
}

async function verifyAudit(
  { api, terminal }: Invocation,
  options: { head?: string },
): Promise<ExitStatus> {
  const verdict = await api.audit.verify(options);
  const { events, head, faults } = verdict;
  const whole = [
    `The trail is whole, with ${counted(events, 'event')}.`,
    ...(head ? [`Its head is ${head}.`] : []),
  ];

  terminal.result(verdict, () => (faults.length > 0 ? faults : whole));
  return faults.length > 0 ? NEEDS_ATTENTION : DONE;
}
