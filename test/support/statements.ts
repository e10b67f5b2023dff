import { spawnSync } from 'node:child_process';
import type { Api } from '../../src/main/api/client.ts';
import type { Statement } from '../../src/shared/statement.ts';

export const HAS_HLEDGER = spawnSync('hledger', ['--version']).status === 0;

/** The journal has dollars shown to the cent, and hledger checks balance only to the digits shown. */
export const UNROUNDED = '--commodity-style=1000.000000 USD';

/** Throws what hledger says of an imbalance or a false assertion. Gives each account's total. */
export function hledgerBalances(journal: string, ...options: string[]): Record<string, string> {
  function run(...args: string[]): string {
    const env = { ...process.env, LANG: 'C.UTF-8' };
    const ran = spawnSync('hledger', ['-f', '-', ...args], {
      input: journal,
      encoding: 'utf8',
      env,
    });
    if (ran.status !== 0) throw new Error(ran.stderr);
    return ran.stdout;
  }

  run('check', 'balancednoautoconversion', UNROUNDED);
  const rows = run('balance', '--flat', '-N', '-O', 'csv', ...options)
    .trim()
    .split('\n')
    .slice(1);
  return Object.fromEntries(rows.map((row) => row.slice(1, -1).split('","')));
}

/** Each way in which the statements fail to add up, from movements alone, to what the chains hold. */
export async function statementFaults(
  statements: readonly Statement[],
  heldOnChain: (statement: Statement) => Promise<bigint>,
): Promise<string[]> {
  const faults: string[] = [];

  for (const statement of statements) {
    const { account, chain, token, opening, closing, lines } = statement;
    const moved = lines.reduce(
      (sum, each) => (each.kind === 'unexplained' ? sum : sum + each.amount),
      0n,
    );
    const held = await heldOnChain(statement);
    if (opening + moved !== held || closing !== held)
      faults.push(`${account} ${token} on ${chain} is off by ${held - opening - moved}`);
  }
  return faults;
}

/** Xero takes no account without a code. Each gets its default name as one. */
export async function codeEveryAccount(api: Api): Promise<void> {
  await api.books.update();
  const { accounts } = await api.books.settings();
  await api.books.configure({
    chart: accounts.map((each) => ({ ...each, code: each.code || each.of })),
  });
}
