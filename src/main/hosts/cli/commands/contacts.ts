import { type Command, Option } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { calendarDay } from '../arguments.ts';
import { findPayee } from '../find-payee.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readPayouts } from '../read-file.ts';
import { DONE, type ExitStatus, REFUSED } from '../terminal.ts';
import { findingLines, table } from '../text.ts';
import { writeNewFile } from '../write-file.ts';

export function addContacts(program: Command, run: Run): void {
  const contacts = program.command('contacts').description('the address book');

  contacts
    .command('list', { isDefault: true })
    .description('list its names')
    .action(() => run(listContacts));

  contacts
    .command('import <file>')
    .description("add the payees in a CSV file, which may be Safe's address book")
    .action((file) => run((it) => importContacts(it, file)));

  contacts
    .command('export')
    .description("print the address book as Safe's CSV")
    .option(
      '--others',
      'print its TON, Tron and Solana addresses instead, which Safe does not take',
    )
    .addOption(
      new Option(
        '--payees',
        'print every payee whole, with chains, categories and memos',
      ).conflicts(['others', 'ton']),
    )
    .addOption(new Option('--ton', 'print only its TON addresses').conflicts('others'))
    .action((options) => run((it) => exportContacts(it, options)));

  program
    .command('remittance <payee> [file]')
    .description('write a page for a payee, with the references, amounts and hashes of a period')
    .requiredOption('--since <day>', 'its first day, in UTC, such as 2026-03-01', calendarDay)
    .requiredOption('--until <day>', 'its last day', calendarDay)
    .option('--payer <name>', "who paid; by default, the company's name in the books")
    .action((payee, file, request) => run((it) => writeRemittance(it, payee, file, request)));
}

async function writeRemittance(
  invocation: Invocation,
  payee: string,
  path: string | undefined,
  request: { since: string; until: string; payer?: string },
): Promise<ExitStatus> {
  const id = await findPayee(invocation, payee);
  const { name, html, payments } = await invocation.api.payees.remittance({ id, ...request });
  const file = path ?? name;

  writeNewFile(file, html);
  invocation.terminal.result({ file, count: payments }, () => [
    `Wrote ${counted(payments, 'payment')} to ${file}.`,
  ]);
  return DONE;
}

async function listContacts({ api, terminal }: Invocation): Promise<ExitStatus> {
  const contacts = await api.contacts.list();
  terminal.result({ contacts }, () =>
    contacts.length > 0
      ? table(contacts.map(({ name, address }) => [name, address]))
      : ['The address book is empty.'],
  );
  return DONE;
}

async function exportContacts(
  { api, terminal }: Invocation,
  { ton, others, payees }: { ton?: boolean; others?: boolean; payees?: boolean },
): Promise<ExitStatus> {
  const exported = await api.contacts.export();
  if (exported.leftOut > 0 && !ton && !others && !payees)
    terminal.say(
      `${counted(exported.leftOut, 'address', 'addresses')} left out, since Safe has only EVM chains. --others prints those.`,
    );

  if (terminal.json) terminal.result(exported, () => []);
  else if (payees) terminal.data(exported.payeesCsv);
  else terminal.data(ton ? exported.tonCsv : others ? exported.othersCsv : exported.csv);
  return DONE;
}

async function importContacts({ api, terminal }: Invocation, path: string): Promise<ExitStatus> {
  const { text } = await readPayouts(path, {});
  let result = await api.contacts.import({ text, save: false });
  terminal.say(...findingLines(result));

  if (result.errors.length === 0) {
    if (result.warnings.some(({ code }) => code === 'look_alike'))
      await terminal.confirm('Name these look-alikes too?', 'Nothing was added.');
    result = await api.contacts.import({ text, save: true });
  }

  const sound = result.errors.length === 0;
  terminal.result({ ...result, added: sound ? result.added : [] }, () => [
    sound ? `${counted(result.added.length, 'name')} added.` : 'Nothing was added.',
  ]);
  return sound ? DONE : REFUSED;
}
