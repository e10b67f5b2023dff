import { Argument, type Command } from 'commander';
import { RefusedError } from '../../../../shared/errors.ts';
import { REMEDY_STEPS, REMEDY_WORDS, type RemedyStep } from '../../../../shared/remedy.ts';
import { seconds } from '../arguments.ts';
import { awaitBlock } from '../await-block.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { gasRow, table, transferLines } from '../text.ts';
import { refund } from './refund.ts';
import { savedLines, saveSafeFiles } from './safe.ts';

type Options = {
  reason: string;
  to?: string;
  token?: string;
  chain?: string;
  account?: string;
  timeout?: number;
};

export function addRemedy(program: Command, run: Run): void {
  program
    .command('remedy')
    .description('simulate, confirm and take one step of manual recovery')
    .argument('<id>', 'a transfer, or for create-intent a deposit address')
    .addArgument(new Argument('<step>').choices(['refund', ...REMEDY_STEPS]))
    .requiredOption('--reason <text>', 'why, for the audit trail')
    .option('--to <address>', 'where refund-to pays')
    .option('--token <token>', 'which token recover-token takes')
    .option('--chain <chain>', "the deposit address's chain")
    .option('--account <name>', 'this account signs and pays, where anybody may')
    .option('--timeout <seconds>', 'stop waiting for a block after this long', seconds)
    .action((id, step, options) => run((it) => remedy(it, id, step, options)));
}

async function remedy(
  invocation: Invocation,
  id: string,
  step: RemedyStep | 'refund',
  options: Options,
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const { reason, timeout, ...choices } = options;
  if (reason.trim() === '') throw new RefusedError('Say why, with --reason.');

  if (step === 'refund') {
    if (choices.to)
      throw new RefusedError('A refund goes to its sender. For another address, use refund-to.');
    return refund(invocation, [id], options);
  }

  const request = { id, step, ...choices };
  const { summary, signer, gas, simulated, warnings, digest } = await api.remedies.preview(request);
  const cautions = simulated ? warnings : [...warnings, 'It could not be simulated.'];
  terminal.say(
    summary,
    ...table([['Signed by', '', signer], gasRow(gas)], [1]),
    ...cautions.map((line) => `warning: ${line}`),
  );
  await terminal.confirm(`${REMEDY_WORDS[step].label}?`, 'Nothing was signed.');

  await api.remedies.take({ ...request, digest, reason });
  // A Safe's owners may take days over their file, so that is not waited for.
  const outcome = await awaitBlock(
    invocation,
    () => api.remedies.outcome({ digest }),
    ({ state, withSafe }) => state === 'waiting' && !withSafe,
    timeout,
  );
  const files = outcome.withSafe
    ? await saveSafeFiles(invocation, ({ batch }) => batch === null)
    : [];
  const transfers = await api.transfers.byIds({ ids: outcome.transfers });

  const { state, words, tx } = outcome;
  terminal.result(
    { step, state, summary, tx, transfers, ...(files.length > 0 && { files }) },
    () => [
      tx ? `${words} ${tx}` : words,
      ...savedLines(files),
      ...(transfers.length > 0 ? transferLines(transfers) : []),
    ],
  );
  return state === 'done' || (state === 'waiting' && outcome.withSafe) ? DONE : NEEDS_ATTENTION;
}

export async function practiceDeposit(
  { api, terminal }: Invocation,
  recipient: string,
): Promise<ExitStatus> {
  const { address } = await api.practice.depositAddress({ recipient });

  terminal.say('Pay it USDC on base, and then investigate it.');
  terminal.result({ address }, () => [address]);
  return DONE;
}
