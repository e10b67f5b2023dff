import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { Argument, type Command } from 'commander';
import { messageOf, RefusedError } from '../../../../shared/errors.ts';
import type { ListName, ListView } from '../../../../shared/screening/lists.ts';
import { titleOf } from '../../../../shared/screening/words.ts';
import { counted } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

export function addScreening(program: Command, run: Run): void {
  const screening = program
    .command('screening')
    .description('lists of addresses that are never paid');

  screening
    .command('status', { isDefault: true })
    .description('show each list, and whether it is current')
    .action(() => run(status));

  screening
    .command('import <file>')
    .description("load OFAC's SDN.XML, or a plain list of addresses as the team's own")
    .action((file) => run((it) => importList(it, file)));

  screening
    .command('update')
    .description("download OFAC's SDN.XML, and load it")
    .action(() => run(async (it) => report(it, await it.api.screening.update())));

  screening
    .command('prune')
    .addArgument(new Argument('<list>').choices(['ofac', 'own']))
    .description("take off the addresses that a list's newest file lacks")
    .action((list) => run((it) => prune(it, list)));
}

async function status({ api, terminal }: Invocation): Promise<ExitStatus> {
  const found = await api.screening.status();
  const { lists, unchecked, payees } = found;

  terminal.result(found, () => [
    ...lists.flatMap(linesOf),
    ...(unchecked && !lists.some(({ doubt }) => doubt === unchecked)
      ? [uncheckedLine(unchecked)]
      : []),
    ...table(payees.map(({ name, reason }) => [name, reason])),
  ]);
  return DONE;
}

async function importList(invocation: Invocation, path: string): Promise<ExitStatus> {
  async function* chunks(): AsyncIterable<Uint8Array> {
    try {
      yield* createReadStream(path);
    } catch (error) {
      throw new RefusedError(`${path} cannot be read (${messageOf(error)}).`);
    }
  }

  const { readList } = await import('../../../../shared/screening/read-list.ts');
  const file = await readList(basename(path), chunks());
  return report(invocation, await invocation.api.screening.import(file));
}

async function prune(invocation: Invocation, list: ListName): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const state = (await api.screening.status()).lists.find((each) => each.list === list);
  if (!state) throw new RefusedError(`${titleOf(list)} is not loaded.`);

  if (state.missing > 0) {
    terminal.say(...table(state.missingAddresses.map(({ address, label }) => [address, label])));
    await terminal.confirm(
      `Take ${counted(state.missing, 'address', 'addresses')} off?`,
      'Nothing was taken off.',
    );
  }
  return report(invocation, await api.screening.prune({ list, digest: state.digest }));
}

function report({ terminal }: Invocation, list: ListView): ExitStatus {
  terminal.result(list, () => linesOf(list));
  return DONE;
}

function linesOf({ list, date, addresses, missing, doubt }: ListView): string[] {
  return [
    `${titleOf(list)} of ${date} has ${counted(addresses, 'address', 'addresses')}.`,
    ...(missing > 0
      ? [
          `Its newest file lacks ${missing} of them. To take those off: waybill screening prune ${list}`,
        ]
      : []),
    ...(doubt ? [uncheckedLine(doubt)] : []),
  ];
}

function uncheckedLine(reason: string): string {
  return `${reason} Reviews read "unchecked".`;
}
