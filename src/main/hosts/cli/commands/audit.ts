import type { Command } from 'commander';
import {
  AUDIT_KINDS,
  type AuditFilter,
  type AuditKind,
  wholeTrail,
} from '../../../../shared/audit.ts';
import { counted } from '../../../../shared/words.ts';
import { choicesIn, wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { changeLine, table } from '../text.ts';
import { writeNewFile } from '../write-file.ts';

export function addAudit(program: Command, run: Run): void {
  const audit = program.command('audit').description('who did what, in a trail chained by hash');

  withFilters(audit.command('list', { isDefault: true }))
    .description('list what people did, newest first')
    .option('--limit <count>', 'at most this many (default: 100)', wholeNumber(1))
    .option('--before <event>', 'go on from this event, the last of a list', wholeNumber(1))
    .action(({ kind, ...options }) => run((it) => listAudit(it, { ...options, kinds: kind })));

  withFilters(audit.command('export [file]'))
    .description('write the trail as CSV, with a line for each changed value')
    .action((file, { kind, ...options }) =>
      run((it) => exportAudit(it, file, { ...options, kinds: kind })),
    );

  audit
    .command('verify')
    .description('find an event that was edited or is missing')
    .option('--head <hash>', 'a head from an earlier check, which the trail must still have')
    .action((options) => run((it) => verifyAudit(it, options)));
}

function withFilters(command: Command): Command {
  return command
    .option('--person <name>', 'only what they did, with their tokens too')
    .option(
      '--kind <kinds>',
      `only these, with commas between them: ${AUDIT_KINDS.join(', ')}`,
      parseKinds,
    )
    .option('--since <day>', 'only on this day or later, in UTC, such as 2026-03-01')
    .option('--until <day>', 'only on this day or earlier');
}

function parseKinds(text: string, earlier: readonly AuditKind[] = []): AuditKind[] {
  return [...earlier, ...choicesIn(text, AUDIT_KINDS)];
}

/** To a file, or else to standard output. */
async function exportAudit(
  { api, terminal }: Invocation,
  path: string | undefined,
  filter: AuditFilter,
): Promise<ExitStatus> {
  const { csv, entries: count } = await wholeTrail((before) =>
    api.audit.export({ ...filter, before }),
  );

  if (path === undefined) {
    if (terminal.json) terminal.result({ csv, count }, () => []);
    else terminal.data(csv);
    return DONE;
  }
  writeNewFile(path, csv);
  terminal.result({ file: path, count }, () => [`Wrote ${counted(count, 'event')} to ${path}.`]);
  return DONE;
}

async function listAudit(
  { api, terminal }: Invocation,
  options: AuditFilter & { limit?: number },
): Promise<ExitStatus> {
  const entries = await api.audit.list(options);
  const rows = entries.map(({ seq, at, actor, act, detail, subject, name, reason = '' }) => [
    `${seq}`,
    at,
    actor,
    detail ? `${act} ${detail}` : act,
    name ? `${subject} (${name})` : subject,
    reason.replace(/\s+/g, ' '),
  ]);
  const lines = table([['EVENT', 'AT', 'WHO', 'DID', 'WHAT', 'WHY'], ...rows]).flatMap(
    (line, index) => [line, ...(entries[index - 1]?.changes ?? []).map(changeLine)],
  );

  terminal.result({ entries }, () =>
    rows.length > 0
      ? lines
      : [Object.values(options).some(Boolean) ? 'Nothing matches.' : 'Nothing has been done yet.'],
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
