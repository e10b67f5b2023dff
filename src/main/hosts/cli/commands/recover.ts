import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';

export function addRecover(program: Command, run: Run): void {
  program
    .command('recover [address]')
    .description(
      "rebuild an address's history from the chains, or every account's; run twice, it resumes",
    )
    .option('--days <count>', 'go only this far back', wholeNumber(1))
    .action((address, options) => run((it) => recover(it, address, options)));
}

async function recover(
  { api, terminal }: Invocation,
  address: string | undefined,
  { days }: { days?: number },
): Promise<ExitStatus> {
  const chains = await api.history.recover({ address, days });
  const refundable = await api.refunds.total({ state: 'now' });

  terminal.result({ chains, refundable: refundable.transfers }, () => [
    ...chains.flatMap(
      ({ account, chain, found, discarded, unexplained, partlyKnown = [], behind, coinBehind }) => [
        `${account} on ${chain}: ${counted(found, 'transfer')} found${discarded > 0 ? `, and ${discarded} unsigned on the same terms dropped` : ''}.`,
        ...[behind, coinBehind].flatMap((why) => (why ? `  ${why}` : [])),
        ...unexplained.flatMap((tx) => [
          `  Not explained: ${tx}`,
          ...partlyKnown.flatMap((each) => (each.tx === tx ? `    ${each.message}` : [])),
        ]),
      ],
    ),
    ...(refundable.transfers > 0
      ? [`${counted(refundable.transfers, 'transfer')} can be reclaimed now: waybill refund --all`]
      : []),
  ]);
  return chains.some(({ behind }) => behind) ? NEEDS_ATTENTION : DONE;
}
