import type { Command } from 'commander';
import { orRefuse } from '../../../../shared/parsed.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

export function addMap(program: Command, run: Run): void {
  program
    .command('map <address>')
    .description("give a token's or an NFT's address on the other side of TAC's bridge")
    .option('--item <index>', 'also this item of the collection')
    .action((address, options) => run((it) => map(it, address, options)));
}

async function map(
  { api, terminal }: Invocation,
  address: string,
  options: { item?: string },
): Promise<ExitStatus> {
  const { parseItem } = await import('../../../desk/payouts/import/riders.ts');
  const mapping = await api.map({
    address,
    item: options.item === undefined ? undefined : orRefuse(parseItem(options.item)),
  });
  const { kind, origin, ton, tac, item } = mapping;

  terminal.result(mapping, () =>
    table([
      ['Kind', `${kind === 'nft' ? 'NFT collection' : 'Token'}, from ${origin.toUpperCase()}`],
      ['On TON', ton],
      ['On TAC', tac],
      ...(item ? [[`Item ${item.index}`, `${item.ton} on TON`]] : []),
    ]),
  );
  return DONE;
}
