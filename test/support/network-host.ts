// Runs disposable practice networks, one after another, for the test worker that started it.
// Each has new chains and new stand-ins. They share only the code, which is then already compiled.
import { Console } from 'node:console';
import { createWriteStream } from 'node:fs';
import { startNetwork } from '../../src/main/practice/network.ts';
import { claimHome } from '../../src/main/practice/process/claim.ts';
import { serveControls } from '../../src/main/practice/process/control-server.ts';
import { faultOf } from '../../src/main/practice/process/fault.ts';
import type { Started } from '../../src/main/practice/process/launch.ts';
import type { Lifetime } from '../../src/main/practice/process/lifetime.ts';

const running = new Set<Lifetime>();

process.on('message', async ({ home, log }: { home: string; log: string }) => {
  globalThis.console = new Console(createWriteStream(log, { flags: 'a' }));
  process.send!(await run(home));
});

for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, exit);
process.on('uncaughtException', (error) => {
  process.stderr.write(`The practice network has a defect: ${error.stack}\n`);
  void exit();
});

async function exit(): Promise<void> {
  await Promise.all([...running].map(({ end }) => end('the tests are over')));
  process.exit();
}

async function run(home: string): Promise<Started> {
  const lifetime = beginLifetime();
  try {
    lifetime.defer((await claimHome(home))!.release);
    await serveControls(home, await startNetwork(home, lifetime), lifetime);
    return { running: true };
  } catch (error) {
    await lifetime.end('it could not start');
    return { running: false, fault: faultOf(error) };
  }
}

/** Unlike the product's, its end is not the end of the process. */
function beginLifetime(): Lifetime {
  const steps: (() => unknown)[] = [];
  let ending: Promise<void> | undefined;

  async function unwind(reason: string): Promise<void> {
    console.error(`Stopping, because ${reason}`);
    for (const step of steps.reverse()) await Promise.resolve().then(step).catch(console.error);
    running.delete(lifetime);
  }

  const lifetime: Lifetime = {
    defer: (step) => steps.push(step),
    noteUse() {},
    hasHome: () => true,
    isEnding: () => ending !== undefined,
    end: (reason) => (ending ??= unwind(reason)),
    exit: (reason) => void lifetime.end(reason),
    watch() {},
  };
  running.add(lifetime);
  return lifetime;
}
