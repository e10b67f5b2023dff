import type { Command } from 'commander';
import { knownChain } from '../../../../shared/chain-names.ts';
import { must } from '../../../../shared/collections.ts';
import { listed } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

export function addChains(program: Command, run: Run): void {
  const chains = program.command('chains').description('add a chain that has a preset');

  chains
    .command('presets')
    .description('list the chains that this home can add')
    .action(() => run(listPresets));

  chains
    .command('add <chain>')
    .description("add one with its tokens and its rails' contracts; it contacts nothing")
    .action((chain: string) => run((it) => add(it, chain)));
}

async function listPresets({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { presets, network } = await api.settings.read();

  terminal.result(presets, () =>
    presets.length === 0
      ? [`There is no preset that this ${network} home lacks.`]
      : table(
          presets.map(({ name, id, tokens, rails }) => [
            name,
            `${id}`,
            tokens.join(', '),
            rails.join(', '),
          ]),
        ),
  );
  return DONE;
}

async function add({ api, terminal }: Invocation, text: string): Promise<ExitStatus> {
  const { presets } = await api.settings.read();
  const known = knownChain(/^\d+$/.test(text) ? Number(text) : text);
  const isExact = presets.some(({ name }) => name === text);
  const chain = isExact || !known ? text : known.names[0];
  await api.settings.change({ kind: 'add-preset', chain });

  const added = must(presets.find(({ name }) => name === chain));
  const { tokens, rails } = added;
  terminal.result(added, () => [
    `Added ${chain}. Tokens: ${listed(tokens) || 'none'}. Rails: ${listed(rails) || 'none'}.`,
    'No address has been checked against the chain. Add your own node, and run waybill doctor.',
    'It cannot pay until then.',
  ]);
  return DONE;
}
