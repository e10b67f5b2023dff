import type { Command } from 'commander';
import type { ChainContracts } from '../../../../shared/settings.ts';
import { listed } from '../../../../shared/words.ts';
import { seconds } from '../arguments.ts';
import { awaitBlock } from '../await-block.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { gasRow, table } from '../text.ts';

type Options = { chain?: string; account?: string; timeout?: number };

export function addContracts(program: Command, run: Run): void {
  const contracts = program.command('contracts').description("Waybill's own contracts");
  const targeting = (command: Command): Command =>
    command
      .option('--chain <chain>', 'only this chain')
      .option('--account <name>', 'pay the gas from this account');
  targeting(contracts.command('status', { isDefault: true }))
    .description('say which chains have them')
    .action((options) => run((it) => contractStatus(it, options)));
  targeting(contracts.command('deploy'))
    .description('deploy those that are missing, at the same address on every chain')
    .option('--timeout <seconds>', 'stop waiting for a block after this long', seconds)
    .action((options) => run((it) => deployContracts(it, options)));
}

async function contractStatus(invocation: Invocation, options: Options): Promise<ExitStatus> {
  return report(invocation, await survey(invocation, options));
}

async function deployContracts(invocation: Invocation, options: Options): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const before = await survey(invocation, options);

  const costs = before.flatMap(({ gas }) => gas ?? []);
  if (costs.length > 0) {
    await api.keys.check({ account: options.account });
    terminal.say(...table(costs.map(gasRow), [1]), 'These contracts are unaudited.');
    await terminal.confirm(
      `Deploy them on ${listed(costs.map(({ chain }) => chain))}?`,
      'Nothing was deployed.',
    );
  }

  for (const { chain } of before) await api.contracts.deploy({ chain, account: options.account });
  const isSending = (chains: ChainContracts[]): boolean => statusesOf(chains).includes('sending');
  return report(
    invocation,
    await awaitBlock(invocation, () => survey(invocation, options), isSending, options.timeout),
  );
}

async function survey({ api }: Invocation, { chain, account }: Options): Promise<ChainContracts[]> {
  const chains =
    chain === undefined
      ? await api.network
          .connect()
          .then((network) =>
            network.chains.flatMap(({ name, family }) => (family === 'evm' ? name : [])),
          )
      : [chain];
  return Promise.all(chains.map((each) => api.contracts.survey({ chain: each, account })));
}

function report({ terminal }: Invocation, chains: ChainContracts[]): ExitStatus {
  const rows = chains.flatMap(({ chain, contracts }) =>
    contracts.map(({ name, address, status }) => [chain, name, address, status]),
  );

  terminal.result({ chains }, () => table([['CHAIN', 'CONTRACT', 'ADDRESS', 'STATUS'], ...rows]));
  return statusesOf(chains).every((status) => status === 'deployed') ? DONE : NEEDS_ATTENTION;
}

function statusesOf(chains: readonly ChainContracts[]): string[] {
  return chains.flatMap(({ contracts }) => contracts.map(({ status }) => status));
}
