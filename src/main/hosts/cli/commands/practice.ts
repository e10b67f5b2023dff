import { Argument, type Command, Option } from 'commander';
import type { PracticeStatus } from '../../../../shared/practice-network.ts';
import { LIES, SERVICE_MODES, SOLVER_MODES } from '../../../../shared/practice-network.ts';
import { isoTime, spokenTime } from '../../../../shared/words.ts';
import { seconds, wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { transferLines } from '../text.ts';
import { practiceDeposit } from './remedy.ts';

export function addPractice(program: Command, run: Run): void {
  const practice = program.command('practice').description('control the practice network');

  type Controls = Invocation['api']['practice'];
  const control = (act: (controls: Controls) => ReturnType<Controls['status']>): Promise<void> =>
    run(async (it) => reportPractice(it, await act(it.api.practice)));

  practice
    .command('up')
    .description('start it in the background')
    .option('--block-time <seconds>', 'mine at this interval, and not on each transaction', seconds)
    .action((options) => control((network) => network.up(options)));

  practice
    .command('down')
    .description('stop it; its state is kept')
    .action(() => control((network) => network.down()));

  practice
    .command('status')
    .description('say whether it is running')
    .action(() => control((network) => network.status()));

  practice
    .command('solver')
    .description('set how every stand-in solver behaves')
    .addArgument(new Argument('<mode>').choices(SOLVER_MODES))
    .action((mode) => control((network) => network.setSolver({ mode })));

  practice
    .command('service')
    .description("set how one rail's stand-in service behaves")
    .argument('<rail>')
    .addArgument(new Argument('<mode>').choices(SERVICE_MODES))
    .addOption(new Option('--about <field>', 'what it lies about').choices(LIES))
    .action((rail, mode, { about }) =>
      control((network) => network.setService({ rail, mode, about })),
    );

  practice
    .command('advance')
    .description("move every chain's clock, and mine past finality")
    .argument('<seconds>', 'how far', wholeNumber(0))
    .action((seconds) => control((network) => network.advance({ seconds })));

  practice
    .command('deposit <recipient>')
    .description("deploy a stand-in for one of Eco's deposit addresses, from base to arbitrum")
    .action((recipient) => run((it) => practiceDeposit(it, recipient)));

  practice
    .command('day')
    .description(
      'make transfers on every rail, some of which go wrong; moves the clock on 28 hours',
    )
    .action(() => run(practiceDay));
}

function reportPractice({ terminal }: Invocation, status: PracticeStatus): ExitStatus {
  terminal.result(status, () => {
    if (!status.running) return ['The practice network is stopped.'];

    const blocks = status.blockTime ? `a block every ${status.blockTime} s` : 'blocks on demand';
    const clock = spokenTime(isoTime(status.time));
    const odd = Object.entries(status.services).filter(([, { mode }]) => mode !== 'normal');
    return [
      `The practice network is running: solver ${status.solver}, ${blocks}, ${clock}.`,
      ...(status.warning ? [status.warning] : []),
      ...odd.map(([rail, { mode }]) => `The service of ${rail} is set to ${mode}.`),
    ];
  });
  return DONE;
}

async function practiceDay({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { batches } = await api.practice.runDay();
  const plans = await Promise.all(batches.map((batch) => api.batches.whole({ batch })));
  const transfers = plans.flatMap((plan) => plan.transfers);

  terminal.result({ batches, transfers }, () => transferLines(transfers));
  return DONE;
}
