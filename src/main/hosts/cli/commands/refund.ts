import type { Command } from 'commander';
import { formatMoney, totalByToken } from '../../../../shared/amount.ts';
import { totalCredits } from '../../../../shared/batch.ts';
import { grouped, unique } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { SafeFile } from '../../../../shared/safe.ts';
import type { RefundPreview, TransferView } from '../../../../shared/views.ts';
import { counted, listed } from '../../../../shared/words.ts';
import { follow, type Waiting } from '../follow.ts';
import type { Invocation, Run } from '../invocation.ts';
import { waiting } from '../options.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION, REFUSED } from '../terminal.ts';
import { gasRow, table, transferLines } from '../text.ts';

type Signing = { account?: string | undefined; reason?: string | undefined };

export function addRefund(program: Command, run: Run): void {
  waiting(program.command('refund [ids...]'))
    .description('refresh, simulate, then reclaim; it waits for the refunds to reach a block')
    .option('--all', 'all that can be reclaimed now')
    .option('--reason <text>', 'why, for the audit trail')
    .option('--account <name>', 'this account pays the gas; the money still goes to its sender')
    .action((ids, options) => run((it) => refund(it, ids, options)));
}

export async function refund(
  invocation: Invocation,
  names: string[],
  { all = false, timeout, account, reason }: Waiting & Signing & { all?: boolean },
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  if (all === names.length > 0)
    throw new RefusedError('Name the transfers to refund, or give --all.');

  const preview = await api.refunds.preview({ ids: all ? undefined : names, account });
  const { transfers: sent, refusals: late } = await confirmAndSend(invocation, preview, {
    account,
    reason,
  });

  // Also wait for refunds that an interrupted earlier run signed.
  const returning = (await api.transfers.list({ reclaim: 'returning' })).transfers.filter(
    isReturning,
  );
  const named = new Set(preview.refusals.map(({ transfer }) => transfer));
  const ours = unique(
    [...sent, ...returning.filter(({ id }) => all || named.has(id))].map(({ id }) => id),
  );

  const refusals = [...preview.refusals, ...late].filter(
    ({ transfer }) => !ours.includes(transfer),
  );
  terminal.say(
    ...preview.troubles,
    ...refusals.map(({ transfer, reason }) => `${transfer}: ${reason}`),
  );

  // A Safe's owners may take days over their file, so that is not waited for.
  const isRefund = ({ batch }: SafeFile): boolean => batch === null;
  const safes = (await api.safe.files()).filter(isRefund);
  const isWithSafe = ({ account, from }: TransferView): boolean =>
    safes.some(({ safe, chain }) => safe === account && chain === from.chain);
  const unfinished = (each: TransferView): boolean => isReturning(each) && !isWithSafe(each);

  const {
    transfers: followed,
    incomplete,
    files,
  } = ours.length === 0
    ? { transfers: [], incomplete: false, files: [] }
    : await follow(invocation, { batches: [], ids: ours, timeout, unfinished, files: isRefund });
  const refused = await api.transfers.byIds({ ids: refusals.map(({ transfer }) => transfer) });

  const transfers = [...followed, ...refused];
  terminal.result({ transfers, refusals, ...(files.length > 0 && { files }) }, () =>
    transfers.length > 0 ? transferLines(transfers) : ['Nothing can be reclaimed now.'],
  );

  if (incomplete || preview.troubles.length > 0) return NEEDS_ATTENTION;
  if (refusals.length > 0) return all || ours.length > 0 ? NEEDS_ATTENTION : REFUSED;
  return followed.every((each) => (each.refund && !each.reclaim) || isWithSafe(each))
    ? DONE
    : NEEDS_ATTENTION;
}

async function confirmAndSend(
  { api, terminal }: Invocation,
  { refunds, gas }: RefundPreview,
  signing: Signing,
): Promise<{ transfers: TransferView[]; refusals: RefundPreview['refusals'] }> {
  if (refunds.length === 0) return { transfers: [], refusals: [] };

  const back = totalCredits(refunds.filter(({ foreign }) => !foreign)).map((total) => [
    'Comes back',
    formatMoney(total),
    `on ${total.chain}, from ${counted(total.transfers, 'transfer')}`,
  ]);
  const strangers = grouped(
    refunds.filter(({ foreign }) => foreign),
    ({ to }) => to,
  );
  const away = strangers.flatMap((own) =>
    totalCredits(own).map((total) => [
      'Goes to its sender',
      formatMoney(total),
      `at ${own[0].to} on ${total.chain}, which is no account of this desk`,
    ]),
  );
  terminal.say(...table([...back, ...away, ...gas.map(gasRow)], [1]));

  const blind = refunds.filter(({ simulated }) => !simulated).length;
  if (blind > 0) terminal.say(`warning: ${counted(blind, 'refund')} could not be simulated.`);

  const total = listed(totalByToken(refunds).map(formatMoney));
  await terminal.confirm(`Refund ${total}?`, 'Nothing was signed.');
  return api.refunds.send({ ids: refunds.map(({ transfer }) => transfer), ...signing });
}

/** What a rail returns by itself may take hours, and is not waited for. */
function isReturning({ reclaim }: TransferView): boolean {
  return reclaim?.state === 'returning' && !reclaim.byRail;
}
