import type { Command } from 'commander';
import { spokenStop } from '../../../../shared/batch-figures.ts';
import { effectOfCancelling } from '../../../../shared/cancellation.ts';
import { counted } from '../../../../shared/words.ts';
import { follow, type Waiting } from '../follow.ts';
import type { Invocation, Run } from '../invocation.ts';
import { waiting } from '../options.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { batchLines, transferLines } from '../text.ts';

export function addSteering(program: Command, run: Run): void {
  program
    .command('pause <batch>')
    .description('sign no more of a batch until it is published again')
    .action((batch) => run((it) => pause(it, batch)));

  program
    .command('discard <batch>')
    .description('drop what is unsigned')
    .action((batch) => run((it) => discard(it, batch)));

  waiting(program.command('reroute <batch>'))
    .description('move held transfers to another rail, at no higher cost, and send them')
    .option('--rail <rail>', 'use this rail, and not the first that keeps within the plan')
    .action((batch, options) => run((it) => reroute(it, batch, options)));

  waiting(program.command('cancel <batch>'))
    .description('drop what is unsigned, and try to stop what is not yet in a block')
    .action((batch, options) => run((it) => cancel(it, batch, options)));
}

export function addAcknowledge(program: Command, run: Run): void {
  program
    .command('acknowledge')
    .description("let a new or restored journal pay, though it lacks some of its accounts' history")
    .action(() => run(acknowledge));
}

async function discard({ api, terminal }: Invocation, batch: string): Promise<ExitStatus> {
  const { transfers, discarded } = await api.batches.discard({ batch });
  const after = await api.batches.get({ batch });

  terminal.result({ transfers, discarded }, () => [
    ...transferLines(transfers),
    `Discarded ${counted(discarded, 'unsigned transfer')}, listed above as failed. What is signed goes on.`,
    ...batchLines(after),
  ]);
  return DONE;
}

async function reroute(
  invocation: Invocation,
  batch: string,
  { rail, ...waiting }: Waiting & { rail?: string },
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const { transfers: moved, refusals } = await api.batches.reroute({ batch, rail });
  terminal.say(...refusals.map(({ transfer, reason }) => `${transfer} stays held. ${reason}`));

  const ids = moved.map(({ id }) => id);
  const { transfers, incomplete } =
    ids.length > 0
      ? await follow(invocation, { ...waiting, batches: [batch], ids })
      : { transfers: [], incomplete: true };

  terminal.result({ transfers, refusals }, () => transferLines(transfers));
  return incomplete || refusals.length > 0 ? NEEDS_ATTENTION : DONE;
}

async function cancel(
  invocation: Invocation,
  batch: string,
  waiting: Waiting,
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const { sending } = (await api.batches.get({ batch })).counts;

  // A cancellation moves no money, so a script that cancels is not asked to confirm.
  if (sending && terminal.interactive) {
    const { transfers } = await api.batches.whole({ batch });
    const effect = effectOfCancelling(transfers.filter(({ status }) => status === 'sending'));
    const question = `${effect} Try to stop ${counted(sending, 'signed transfer')}?`;
    await terminal.confirm(question, 'Nothing was cancelled.');
  }

  const { transfers: all, discarded, cancelling } = await api.batches.cancel({ batch });
  terminal.say(spokenStop({ discarded, cancelling }));

  const ids = all.map(({ id }) => id);
  const { transfers, incomplete } = await follow(invocation, { ...waiting, batches: [batch], ids });

  const racing = transfers.some(({ status }) => status === 'sending');
  const after = await api.batches.get({ batch });
  terminal.result({ transfers, discarded, cancelling }, () => [
    ...transferLines(transfers),
    ...batchLines(after),
    ...(racing
      ? ['What is sending may still be paid. To see how it ends: waybill sync --wait']
      : []),
  ]);
  return incomplete ? NEEDS_ATTENTION : DONE;
}

async function pause({ api, terminal }: Invocation, batch: string): Promise<ExitStatus> {
  const paused = await api.batches.pause({ batch });
  const { transfers } = await api.batches.whole({ batch });

  terminal.result({ batch, transfers }, () => [
    `Paused, with ${counted(paused.counts.planned ?? 0, 'transfer')} unsigned. What is signed goes on.`,
    ...batchLines(paused),
    `To go on: waybill publish ${batch}`,
  ]);
  return DONE;
}

async function acknowledge({ api, terminal }: Invocation): Promise<ExitStatus> {
  await terminal.confirm(
    'Waybill cannot stop you repeating a payment that this journal never saw. ' +
      "Have you checked the accounts' history on chain?",
    'Nothing was acknowledged.',
  );

  const acknowledged = await api.history.acknowledge();
  terminal.result({ acknowledged }, () =>
    acknowledged.length === 0
      ? ["The journal knows all of its accounts' payments."]
      : acknowledged.map(({ account, chain }) => `Acknowledged: ${account} on ${chain}.`),
  );
  return DONE;
}
