import { test } from '../e2e/support/fixtures.ts';
import { browserHost } from '../e2e/support/host.ts';
import { button, progress, sendButton } from '../e2e/support/steps.ts';
import { BUILDS, newHome } from './support/builds.ts';
import { report } from './support/stopwatch.ts';

const ROUNDS = 7;

test('from launch on a new home to the delivered example', async ({ context }) => {
  const samples: [string, number][] = [];

  for (const [build, launcher] of Array.from({ length: ROUNDS }, () => BUILDS).flat()) {
    await using home = newHome(launcher);
    await using cleanUp = new AsyncDisposableStack();

    const launch = performance.now();
    const reached = (step: string) =>
      samples.push([`${step}: ${build}`, performance.now() - launch]);
    const running = await browserHost(context, launcher)(home.folder);
    const { page } = cleanUp.adopt(running, ({ stop }) => stop());

    await button(page, 'Simulate the example').waitFor();
    reached('The Overview shows');

    await button(page, 'Simulate the example').click();
    await sendButton(page).waitFor();
    reached('The review shows');

    await sendButton(page).click();
    await progress(page).getByText('8 delivered').waitFor();
    reached('All eight are delivered');
  }
  report(samples);
});
