import type { Command } from 'commander';
import { formatAmount, spokenTotal } from '../../../../shared/amount.ts';
import {
  type Band,
  type RuleView,
  spokenAuthority,
  spokenRun,
} from '../../../../shared/automation.ts';
import type { PlanOptions } from '../../../../shared/batch.ts';
import { must } from '../../../../shared/collections.ts';
import { foldName } from '../../../../shared/contact.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { quoted, visible } from '../../../../shared/parsed.ts';
import { planDocument } from '../../../../shared/plan-document.ts';
import { spokenTime } from '../../../../shared/words.ts';
import type { Api } from '../../../api/client.ts';
import { rates } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { planning } from '../options.ts';
import { type FileFlags, readPayouts } from '../read-file.ts';
import { DONE, type ExitStatus, REFUSED } from '../terminal.ts';
import { findingLines, table, transferLines } from '../text.ts';
import { CODE_OPTION, codeFor } from './inbox.ts';

type Kind = RuleView['terms']['kind'];
type Timing = { cron: string; tz: string; batch?: string; replace?: true; within?: number };
type Grant = { cap: string; until: string; code?: string };

export function addAutomation(program: Command, run: Run): void {
  program
    .command('repeat <batch>')
    .description("make a new draft of a finished batch's rows, with new references")
    .option('--rate <currency=dollars>', "today's rate for an invoice's currency", rates)
    .action((batch, { rate }) => run((it) => repeat(it, batch, rate)));

  const schedules = program.command('schedules').description('repeat a payout by the calendar');
  planning(schedules.command('add <name> [file]'))
    .description('keep a copy of a file, and make a draft of it each time that it is due')
    .requiredOption('--cron <expression>', 'when, in five fields, such as "0 9 25 * *"')
    .requiredOption('--tz <zone>', 'its time zone, such as Europe/Berlin')
    .option('--batch <id>', "repeat this batch's rows, in place of a file")
    .option('--replace', 'change the schedule that has this name, which voids its authority')
    .action((name, file, options) => run((it) => addSchedule(it, name, file, options)));
  addSteps(schedules, run, 'schedule', '<name>');

  const floats = program.command('floats').description('keep a balance within a band');
  floats
    .command('set <account> <chain> <token>')
    .description('add or change one, in whole tokens; `sync` evaluates it')
    .requiredOption('--floor <amount>', 'top up below this')
    .requiredOption('--target <amount>', 'top up to this, and sweep down to it')
    .option('--ceiling <amount>', 'sweep above this')
    .option('--from <chain>', 'the chain that tops it up, and takes its surplus')
    .option('--from-account <name>', 'the account that does, as gas needs')
    .option('--vault <market>', 'sweep into this vault or lending market')
    .action((account, chain, token, options) =>
      run(async (it) =>
        show(it, await it.api.automation.setFloat({ account, chain, token, ...options })),
      ),
    );
  addSteps(floats, run, 'float', '<account> [chain] [token]');
}

/** A rule's id may stand for the arguments that name it. */
function addSteps(group: Command, run: Run, kind: Kind, names: string): void {
  group
    .command('list', { isDefault: true })
    .description('list them, with their last runs')
    .action(() => run((it) => list(it, kind)));

  function step(
    verb: string,
    description: string,
    act: (invocation: Invocation, rule: RuleView, options: Grant) => Promise<unknown>,
  ): Command {
    const command = group.command(`${verb} ${names}`).description(description);
    return command.action(() =>
      run(async (it) => {
        const rule = await requireNamed(it.api, kind, command.args);
        await act(it, rule, command.opts());
        if (verb !== 'remove') return show(it, rule);

        it.terminal.result({ id: rule.id }, () => [`${quoted(rule.name)} is removed.`]);
        return DONE;
      }),
    );
  }

  step('pause', 'make no runs until it is resumed', ({ api }, { id }) =>
    api.automation.pause({ id, paused: true }),
  );
  step('resume', 'make runs again, from now on', ({ api }, { id }) =>
    api.automation.pause({ id, paused: false }),
  );
  step('remove', 'remove it; the batches that it made stay', ({ api }, { id }) =>
    api.automation.remove({ id }),
  );
  step('authorise', 'give it a standing authority to send its own runs', authorise)
    .requiredOption('--cap <amount>', 'the most that it may send in all, with fees')
    .requiredOption('--until <day>', 'its last day, such as 2027-12-31')
    .option(...CODE_OPTION);
  step('revoke', 'end its standing authority', ({ api }, { id }) =>
    api.automation.authority.revoke({ id }),
  );
}

async function requireNamed(api: Api, kind: Kind, words: readonly string[]): Promise<RuleView> {
  const given = words.join(' ');
  const found = (await api.automation.list()).find(({ id, name, terms }) => {
    const own = terms.kind === 'float' ? `${terms.account} ${terms.chain} ${terms.token}` : name;
    return terms.kind === kind && (id === given || foldName(own) === foldName(given));
  });
  if (!found) throw new RefusedError(`There is no ${kind} ${quoted(given)}.`);
  return found;
}

async function addSchedule(
  invocation: Invocation,
  name: string,
  path: string | undefined,
  { cron, tz: timeZone, batch, replace, within, ...flags }: Timing & PlanOptions & FileFlags,
): Promise<ExitStatus> {
  if ((path === undefined) === (batch === undefined))
    throw new RefusedError('Give a file or --batch, and not both.');
  if (batch !== undefined && (within !== undefined || Object.keys(flags).length > 0))
    throw new RefusedError('With --batch, the schedule takes the options of that batch.');

  const file = path === undefined ? null : await readPayouts(path, flags);
  const source = file
    ? { ...file, options: { ...file.options, withinSeconds: within } }
    : { batch: must(batch) };
  const schedule = { name, cron, timeZone, source, replace };
  return show(invocation, await invocation.api.automation.addSchedule(schedule));
}

async function authorise(
  invocation: Invocation,
  { id, summary }: RuleView,
  { cap, until, code }: Grant,
): Promise<void> {
  const { api, terminal } = invocation;
  const { digest, unit, payments } = await api.automation.authority.request({ id });

  terminal.say(
    visible(summary),
    ...table(payments.map(({ name, address, what }) => [name ?? '', address, what])),
  );
  const question = `Let it send up to ${cap} ${unit} in all through ${until}, with no review?`;
  await terminal.confirm(question, 'Nothing was changed.');
  const proof = await codeFor(invocation, code);
  await api.automation.authority.grant({ id, digest, cap, until, code: proof });
}

async function show({ api, terminal }: Invocation, { id }: { id: string }): Promise<ExitStatus> {
  const rule = must((await api.automation.list()).find((each) => each.id === id));
  terminal.result(rule, () => ruleLines(rule));
  return DONE;
}

async function list({ api, terminal }: Invocation, kind: Kind): Promise<ExitStatus> {
  const bands = kind === 'float' ? await api.automation.bands() : [];
  const rules = (await api.automation.list())
    .filter(({ terms }) => terms.kind === kind)
    .map((rule) => ({ ...rule, band: bands.find(({ id }) => id === rule.id) }));

  terminal.result({ [`${kind}s`]: rules }, () =>
    rules.length > 0
      ? rules.flatMap((each) => ruleLines(each, each.band))
      : [`There are no ${kind}s.`],
  );
  return DONE;
}

function ruleLines(rule: RuleView, band?: Band): string[] {
  const { id, name, paused, summary, nextRun, trouble, authority, runs } = rule;
  const facts = [
    summary,
    nextRun && `Next run: ${spokenTime(nextRun)}.`,
    band && spokenBand(band),
    spokenAuthority(authority),
    trouble?.message,
  ].flatMap((line) => (line ? visible(line) : []));
  const last = runs.map(({ batch, ...run }) => [
    spokenTime(run.due),
    batch.id,
    spokenTotal(batch.payouts),
    batch.figures.state,
    spokenRun(run),
  ]);

  return [
    `${visible(name)} (${id})${paused ? ', paused' : ''}`,
    ...[...facts, ...(last.length > 0 ? table(last) : [])].map((line) => `  ${line}`),
  ];
}

function spokenBand(band: Band): string {
  if ('trouble' in band) return `Its balance is unknown. ${band.trouble}`;

  const [held, coming] = [band.balance, band.incoming].map((amount) =>
    formatAmount(amount, band.terms.decimals),
  );
  return `It holds ${held}${band.incoming > 0n ? `, with ${coming} on its way or not yet final` : ''}.`;
}

async function repeat(
  { api, terminal }: Invocation,
  batch: string,
  given: Record<string, string> | undefined,
): Promise<ExitStatus> {
  const made = await api.automation.repeat({ batch, rates: given });
  if ('message' in made) throw new RefusedError(made.message);

  const result = await api.batches.whole(made);
  const isSound = result.errors.length === 0;
  terminal.result(planDocument(result), () => [
    ...transferLines(result.transfers),
    ...findingLines(result),
    ...(isSound ? [`Nothing is signed. To send it: waybill publish ${made.batch}`] : []),
  ]);
  return isSound ? DONE : REFUSED;
}
