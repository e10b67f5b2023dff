import { type Command, Option } from 'commander';
import {
  byCause,
  CASE_STATES,
  type CaseChange,
  type CaseSummary,
  spokenProgress,
} from '../../../../shared/cases.ts';
import { foldName } from '../../../../shared/contact.ts';
import { counted, spokenSeconds } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

/** Commander gives `false` for a `--no-` flag. */
type Details = { title?: string; owner?: string | false; ticket?: string | false };

export function addCases(program: Command, run: Run): void {
  const cases = program.command('cases').description('support cases, with their owners and ages');
  cases
    .command('list', { isDefault: true })
    .description('list those that are not closed, the oldest first')
    .option('--owner <name>', 'only those of this user')
    .option('--closed', 'list the latest closed ones instead')
    .action((options) => run((it) => list(it, options)));
  cases
    .command('show <case>')
    .description('show one, with its transfers grouped by cause')
    .action((id) => run((it) => show(it, id)));
  withDetails(cases.command('open [transfers...]'))
    .description('open one for these transfers')
    .option('--search <text>', 'and for every transfer that investigating this text finds')
    .action((transfers, options) => run((it) => open(it, transfers, options)));
  withDetails(cases.command('set <case>'))
    .description('change one')
    .addOption(new Option('--state <state>', 'its new state').choices(CASE_STATES))
    .option('--add <transfers...>', 'add these transfers')
    .option('--remove <transfers...>', 'take these out')
    .option('--seen', 'note that you have seen where its transfers stand')
    .action((id, options) => run((it) => change(it, { ...options, ...detailsOf(options), id })));
  cases
    .command('close <case>')
    .description('close one')
    .action((id) => run((it) => change(it, { id, state: 'closed' })));
}

function withDetails(command: Command): Command {
  return command
    .option('--title <text>', 'what it is about')
    .option('--owner <name>', 'the user who works on it')
    .option('--no-owner', 'leave it to nobody')
    .option('--ticket <url>', 'the http or https link of its ticket')
    .option('--no-ticket', 'keep no link');
}

function detailsOf({ title, owner, ticket }: Details): Pick<CaseChange, keyof Details> {
  return { title, owner: owner === false ? null : owner, ticket: ticket === false ? null : ticket };
}

async function list(
  { api, terminal }: Invocation,
  { owner, closed }: { owner?: string; closed?: boolean },
): Promise<ExitStatus> {
  const cases = (await api.cases.list({ closed })).filter(
    (each) => owner === undefined || foldName(each.owner ?? '') === foldName(owner),
  );
  const rows = cases.map((each) => [
    each.id,
    each.state,
    each.owner ?? '',
    spokenSeconds(each.ageSeconds),
    `${each.transfers.length}`,
    `${each.transfers.filter(({ movedOn }) => movedOn).length}`,
    each.title,
  ]);

  terminal.result({ cases }, () =>
    rows.length > 0
      ? table([['ID', 'STATE', 'OWNER', 'AGE', 'TRANSFERS', 'MOVED ON', 'TITLE'], ...rows], [4, 5])
      : ['No cases.'],
  );
  return DONE;
}

async function show({ api, terminal }: Invocation, id: string): Promise<ExitStatus> {
  // The diagnosis refreshes the transfers, so it comes first.
  const causes = byCause(await api.cases.diagnose({ id })).map((group) => {
    const [{ diagnosis, rail, from, chain }] = group;
    const { code, step } = diagnosis;
    return {
      code,
      step,
      rail,
      from: from.chain,
      to: chain,
      transfers: group.map((each) => each.id),
    };
  });
  const summary = await api.cases.get({ id });

  terminal.result({ case: summary, causes }, () => [
    ...caseLines(summary),
    ...causes.flatMap(({ code, step, rail, from, to, transfers }) => [
      '',
      `${code}: ${counted(transfers.length, 'transfer')} from ${from} to ${to}, by ${rail}`,
      `${step === 'refund' || step === 'resend' ? `waybill ${step} ` : ''}${transfers.join(' ')}`,
    ]),
  ]);
  return DONE;
}

async function open(
  { api, terminal }: Invocation,
  names: string[],
  { search, ...details }: Details & { search?: string },
): Promise<ExitStatus> {
  const found = search === undefined ? undefined : await api.support.investigate({ text: search });
  terminal.say(
    ...(found?.unmatched ?? []).map((each) => `Nothing was found for ${each}.`),
    ...(found?.unreached ?? []).map(({ place, reason }) => `Could not look in ${place}. ${reason}`),
  );

  const transfers = [...names, ...(found?.transfers ?? []).map(({ id }) => id)];
  const opened = await api.cases.open({ ...detailsOf(details), transfers });
  terminal.result({ case: opened }, () => caseLines(opened));
  return DONE;
}

async function change({ api, terminal }: Invocation, wanted: CaseChange): Promise<ExitStatus> {
  const changed = await api.cases.change(wanted);
  terminal.result({ case: changed }, () => caseLines(changed));
  return DONE;
}

function caseLines({
  id,
  title,
  state,
  owner,
  ticket,
  ageSeconds,
  transfers,
}: CaseSummary): string[] {
  return [
    `${id}: ${title}`,
    ...table([
      ['State', state],
      ['Owner', owner ?? 'nobody'],
      ['Age', spokenSeconds(ageSeconds)],
      ['Ticket', ticket ?? 'none'],
      ...transfers.map((each) => [
        each.reference ?? each.id,
        each.movedOn
          ? `It has moved on. It was ${spokenProgress(each.seen)}. Now it is ${spokenProgress(each.now)}.`
          : spokenProgress(each.now),
      ]),
    ]),
  ];
}
