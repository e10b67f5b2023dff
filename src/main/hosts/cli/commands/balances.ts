import type { Command } from 'commander';
import { formatMoney } from '../../../../shared/amount.ts';
import type { AccountBalances } from '../../../../shared/overview.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { table } from '../text.ts';

export function addBalances(program: Command, run: Run): void {
  program
    .command('balances')
    .description("read each account's tokens and gas from the chains")
    .action(() => run(listBalances));
}

async function listBalances({ api, terminal }: Invocation): Promise<ExitStatus> {
  await api.network.connect();
  const balances = await api.overview.balances();

  terminal.result({ balances }, () =>
    balances.length > 0
      ? table([['ACCOUNT', 'CHAIN', 'BALANCE'], ...balances.flatMap(rowsOf)], [2])
      : ['No accounts yet. To add one: waybill keys create NAME'],
  );
  return balances.some((holding) => 'trouble' in holding) ? NEEDS_ATTENTION : DONE;
}

function rowsOf(holding: AccountBalances): string[][] {
  const { account, chain } = holding;
  if ('trouble' in holding) return [[account, chain, 'unknown', holding.trouble]];

  const { tokens, gas } = holding;
  return [
    ...tokens.map((token) => [account, chain, formatMoney(token)]),
    [account, chain, formatMoney(gas), gas.low ? 'for gas, and low' : 'for gas'],
  ];
}
