// Runs a command in this process, which spares over a second of loading. Where the process itself
// matters (a kill, a race, a prompt, all that it prints), use cli.ts.
import { invoke } from '../../src/main/hosts/cli/invocation.ts';
import { createProgram, type GlobalOptions } from '../../src/main/hosts/cli/program.ts';
import { reportError } from '../../src/main/hosts/cli/report-error.ts';
import { createTerminal } from '../../src/main/hosts/cli/terminal.ts';
import type { Ran } from './cli.ts';
import { databases } from './postgres.ts';

export async function runInProcess(home: string, ...args: string[]): Promise<Ran> {
  const ran: Ran = {
    status: null,
    stdout: '',
    stderr: '',
    get json() {
      return JSON.parse(ran.stdout);
    },
  };
  const pipe = (name: 'stdout' | 'stderr') => ({ write: (text: string) => (ran[name] += text) });
  const streams: any = { stdin: {}, stdout: pipe('stdout'), stderr: pipe('stderr') };

  const program = createProgram(async (command) => {
    const { server, json = false, yes = false } = program.opts<GlobalOptions>();
    const terminal = {
      ...createTerminal({ json, yes }, streams),
      databaseUrl: databases.get(home),
    };
    ran.status = await invoke(home, terminal, command, server);
  });

  await program.parseAsync(args, { from: 'user' }).catch((error) => {
    const terminal = createTerminal({ json: args.includes('--json'), yes: false }, streams);
    ran.status = reportError(error, terminal);
  });
  return ran;
}
