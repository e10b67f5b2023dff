import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

export function addWebhooks(program: Command, run: Run): void {
  const webhooks = program
    .command('webhooks')
    .description('send events and alerts to another system, or to Slack');

  webhooks
    .command('list', { isDefault: true })
    .description('list them, with how many messages wait for each')
    .action(() => run(list));

  webhooks
    .command('add <url>')
    .description('add one, and print its signing secret once')
    .option('--events <types>', 'types or groups, such as transfer.delivered,alert.*')
    .option('--slack', "post text, as Slack's incoming webhooks take it; by default, only alerts")
    .action((url, options) => run((it) => add(it, url, options)));

  webhooks
    .command('remove <id>')
    .description('remove one, with its waiting messages and its log')
    .action((id) => run((it) => remove(it, id)));

  webhooks
    .command('log <id>')
    .description('list its latest deliveries')
    .option('--failing', 'only those that were tried, and are not delivered')
    .option('--limit <number>', 'how many to list', wholeNumber(1, 10_000), 50)
    .action((id, options) => run((it) => log(it, id, options)));

  webhooks
    .command('retry <id>')
    .description('enable it if it is disabled, and try its waiting messages now')
    .action((id) => run((it) => retry(it, id)));
}

async function list({ api, terminal }: Invocation): Promise<ExitStatus> {
  const webhooks = await api.webhooks.list();
  const rows = webhooks.map(({ id, kind, url, events, waiting, failing, disabled }) => [
    id,
    kind,
    url,
    events.join(','),
    `${waiting} waiting`,
    disabled ? `Disabled. ${disabled}` : failing > 0 ? `${failing} failing` : '',
  ]);
  terminal.result({ webhooks }, () => (rows.length > 0 ? table(rows) : ['There are no webhooks.']));
  return DONE;
}

async function add(
  { api, terminal }: Invocation,
  url: string,
  { events, slack }: { events?: string; slack?: true },
): Promise<ExitStatus> {
  const added = await api.webhooks.add({ url, kind: slack && 'slack', events: events?.split(',') });
  const { id, secret } = added;

  terminal.result(added, () => [`Added ${id}.`, ...(secret ? [`Signing secret: ${secret}`] : [])]);
  if (secret) terminal.say('Keep the secret. It cannot be shown again.');
  terminal.say('Messages are sent while a server or a desk is running on this home.');
  return DONE;
}

async function remove({ api, terminal }: Invocation, id: string): Promise<ExitStatus> {
  terminal.result(await api.webhooks.remove({ id }), () => [`The webhook ${id} is removed.`]);
  return DONE;
}

async function retry({ api, terminal }: Invocation, id: string): Promise<ExitStatus> {
  terminal.result(await api.webhooks.retry({ id }), () => [`The messages of ${id} are due now.`]);
  return DONE;
}

async function log(
  { api, terminal }: Invocation,
  id: string,
  options: { limit: number; failing?: true },
): Promise<ExitStatus> {
  const deliveries = await api.webhooks.deliveries({ id, ...options });
  const rows = deliveries.map((each) => [
    each.queuedAt,
    each.id,
    each.type,
    each.subject,
    each.dueAt ? `due ${each.dueAt}` : 'delivered',
    counted(each.attempts, 'attempt'),
    each.result ?? '',
  ]);
  terminal.result({ deliveries }, () => (rows.length > 0 ? table(rows) : ['There are none.']));
  return DONE;
}
