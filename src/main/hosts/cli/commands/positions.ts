import type { Command } from 'commander';
import { parseAddress } from '../../../../shared/address.ts';
import { formatMoney, plainAmount } from '../../../../shared/amount.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import type { Position, WithdrawalRequest } from '../../../../shared/positions.ts';
import { seconds } from '../arguments.ts';
import { awaitBlock } from '../await-block.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { findingLines, gasRow, table } from '../text.ts';

type Options = Omit<WithdrawalRequest, 'market' | 'amount'> & {
  to?: string;
  toChain?: string;
  timeout?: number;
};

export function addPositions(program: Command, run: Run): void {
  program
    .command('positions')
    .description("list the accounts' vault and lending positions")
    .action(() => run(listPositions));

  program
    .command('withdraw <market> <amount>')
    .description('take whole tokens, or "all", out of a position')
    .option('--account <name>', "this account's position")
    .option('--chain <chain>', 'the position on this chain')
    .option('--token <symbol>', 'the position in this token')
    .option('--to <address>', 'plan a transfer of the proceeds to this recipient')
    .option('--to-chain <chain>', "deliver that transfer on this chain (default: the position's)")
    .option('--timeout <seconds>', 'stop waiting for a block after this long', seconds)
    .action((market, amount, options) => run((it) => withdraw(it, market, amount, options)));
}

async function listPositions({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { positions, troubles } = await api.positions.list();
  const header = ['ACCOUNT', 'CHAIN', 'MARKET', 'PRINCIPAL', 'VALUE', 'EARNINGS', 'RATE'];

  terminal.say(...troubles);
  terminal.result({ positions, troubles }, () =>
    positions.length > 0
      ? table([header, ...positions.map(rowOf)], [3, 4, 5, 6])
      : ['No positions.'],
  );
  return troubles.length === 0 ? DONE : NEEDS_ATTENTION;
}

function rowOf(position: Position): string[] {
  const { account, chain, market, principal, value, earnings, rateBps } = position;
  const amounts = [principal, value, earnings].map((amount) =>
    amount === null ? 'unknown' : formatMoney({ ...position, amount }),
  );
  return [
    account,
    chain,
    market,
    ...amounts,
    rateBps === null ? 'unknown' : `${(rateBps / 100).toFixed(2)}%`,
  ];
}

/** With `to`, what came out is planned as a new transfer, which is reviewed and published like any. */
async function withdraw(
  invocation: Invocation,
  market: string,
  amount: string,
  { to, toChain, timeout, ...which }: Options,
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const recipient = to === undefined ? null : orRefuse(parseAddress(to));
  const request = { ...which, market, amount };

  const { position, gas, nonce, amount: expected } = await api.positions.previewWithdrawal(request);
  const { account, chain } = position;
  await api.keys.check({ account });
  terminal.say(...table([gasRow(gas)]));
  await terminal.confirm(
    `Withdraw ${formatMoney({ ...position, amount: expected })} from ${position.market} on ${chain} to ${account}?`,
    'Nothing was withdrawn.',
  );

  const { id } = await api.positions.withdraw({ ...request, nonce });
  const withdrawal = await awaitBlock(
    invocation,
    () => api.positions.withdrawal({ id }),
    ({ status }) => status === 'sending',
    timeout,
  );
  const { received, status } = withdrawal;

  const cells = received &&
    recipient && {
      recipient,
      amount: plainAmount(received),
      token: received.token,
      chain: toChain ?? chain,
      from_chain: chain,
    };
  const onward = cells
    ? await api.compose.add({
        cells,
        account,
        again: true,
        into: { name: `Proceeds of ${position.market}` },
      })
    : null;
  const batch = onward?.batch?.id ?? null;

  terminal.say(...(onward ? findingLines(onward) : []));
  terminal.result({ withdrawal, batch }, () => [
    received ? `${formatMoney(received)} is back in the account.` : `The withdrawal is ${status}.`,
    ...(batch
      ? [`Its onward transfer is planned, and not signed. To send it: waybill publish ${batch}`]
      : []),
  ]);
  return received && !onward?.errors.length ? DONE : NEEDS_ATTENTION;
}
