import { type Command, Option } from 'commander';
import { LIVE_NETWORKS, type LiveNetwork } from '../../../../shared/config.ts';
import { counted, listed } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { table } from '../text.ts';

export function addHome(program: Command, run: Run): void {
  program
    .command('init')
    .description('write a new home for a live network; it contacts nothing')
    .addOption(
      new Option('--network <network>', 'which one').choices(LIVE_NETWORKS).makeOptionMandatory(),
    )
    .action(({ network }) => run((it) => init(it, network)));

  program
    .command('doctor')
    .description(
      "check the home's nodes, contracts, tokens, services and signers; what fails cannot pay",
    )
    .action(() => run(doctor));
}

async function init({ api, terminal }: Invocation, network: LiveNetwork): Promise<ExitStatus> {
  const made = await api.home.init({ network });

  terminal.result(made, () => [
    `${made.home} is now a ${network} home.`,
    `Chains: ${listed(made.chains)}. Rails: ${listed(made.rails)}.`,
    'Nothing was contacted, and no address has been checked against a chain.',
    'Next, put your own nodes in its config.json, add an account (waybill keys), and run waybill doctor.',
    'It cannot pay until then.',
  ]);
  return DONE;
}

async function doctor({ api, terminal }: Invocation): Promise<ExitStatus> {
  const result = await api.home.checkUp();
  const those = (wanted: string) => result.checks.filter(({ state }) => state === wanted);
  const [failed, warnings] = [those('failed').length, those('warning').length];

  // Failures go last: there are a hundred or more checks, and a terminal shows the last lines.
  const worstLast = ['passed', 'warning', 'failed'].flatMap(those);

  terminal.result(result, () => [
    ...table(worstLast.map(({ state, subject, message }) => [state, subject, message])),
    '',
    failed === 0
      ? `No check failed${warnings > 0 ? `, but read the ${counted(warnings, 'warning')}` : ''}.`
      : `${counted(failed, 'check')} failed. What failed cannot pay until it passes. Refunds are not barred.`,
  ]);
  return failed === 0 ? DONE : NEEDS_ATTENTION;
}
