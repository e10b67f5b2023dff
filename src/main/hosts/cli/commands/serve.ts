import { once } from 'node:events';
import type { Command } from 'commander';
import { runWindow } from '../../electron/launch.ts';
import { wholeNumber } from '../arguments.ts';
import { onInterrupt } from '../interrupt.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';

type Options = { port?: number };

export function addHosts(program: Command, run: Run): void {
  const port = wholeNumber(0, 65_535);

  program
    .command('open')
    .description('open the desk in its window, or serve it where no window can open')
    .option('--port <number>', 'the port to serve on (default: any free one)', port)
    .action((options) => run((it) => open(it, options)));

  program
    .command('serve')
    .description('serve the desk to a browser on this machine')
    .option('--port <number>', 'the port to serve on (default: any free one)', port)
    .action((options) => run((it) => serve(it, options)));
}

async function serve(
  { folder, terminal }: Invocation,
  { port = 0 }: Options,
  signal: AbortSignal = onInterrupt(),
): Promise<ExitStatus> {
  const [{ openConsole }, { serveDesk }] = await Promise.all([
    import('../../console.ts'),
    import('../../browser/server.ts'),
  ]);
  const { context, close } = await openConsole(folder, { say: terminal.say });

  try {
    const { url, close } = await serveDesk(context, port);
    terminal.result({ url }, () => [`The desk is at ${url}`]);
    terminal.say('Whoever has that link can move money. Ctrl-C stops the desk.');

    if (!signal.aborted) await once(signal, 'abort');
    close();
  } finally {
    await close();
  }
  return DONE;
}

async function open(invocation: Invocation, options: Options): Promise<ExitStatus> {
  const signal = onInterrupt();

  const obstacle = await runWindow(invocation.folder, signal);
  if (obstacle === null || signal.aborted) return DONE;

  invocation.terminal.say(
    `No window can open: ${obstacle}. Serving the desk to a browser instead.`,
  );
  return serve(invocation, options, signal);
}
