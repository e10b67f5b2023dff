import { execFileSync } from 'node:child_process';
import { expect, test } from '@playwright/test';
import { BUILDS, newHome } from './support/builds.ts';
import { report } from './support/stopwatch.ts';

const ROUNDS = 101;

// Such variables as NODE_EXTRA_CA_CERTS slow every start of Node, which would hide a difference.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')),
);

test('`waybill list` from a cold start, against `node -e 0`', async () => {
  await using cleanUp = new AsyncDisposableStack();
  const commands: [string, string[]][] = [['node -e 0', ['-e', '0']]];

  for (const [build, launcher] of BUILDS) {
    const home = cleanUp.use(newHome(launcher));
    // A practice day leaves a config.json with every chain and rail, as well as transfers.
    await home.run('practice', 'day');
    await home.run('practice', 'down');
    expect((await home.run('list')).stdout).toMatch(/more transfers can be shown/);
    commands.push([`waybill list: ${build}`, [launcher, 'list', '--home', home.folder]]);
  }

  const runs = Array.from({ length: ROUNDS }, () => commands).flat();
  report(
    runs.map(([name, args]) => {
      const started = performance.now();
      execFileSync(process.execPath, args, { stdio: 'pipe', env });
      return [name, performance.now() - started];
    }),
  );
});
