import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRouterClient } from '@orpc/server';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import { router } from '../../src/main/api/router.ts';
import { contextOf, createHome } from '../../src/main/hosts/home.ts';
import { RAIL_NAMES } from '../../src/main/rails/registry.ts';
import type { Statement } from '../../src/shared/statement.ts';
import { actionRow, DEPOSIT } from '../support/actions.ts';
import { runCli } from '../support/cli.ts';
import { runInProcess } from '../support/command.ts';
import { PAST_REWARD } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { type Practice, startPractice } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import { connectSolana } from '../support/practice-solana.ts';
import { tonOf } from '../support/practice-ton.ts';
import { connectTron } from '../support/practice-tron.ts';
import { HAS_HLEDGER, hledgerBalances, statementFaults, UNROUNDED } from '../support/statements.ts';

let practice: Practice;

beforeAll(async () => {
  practice = await startPractice({ only: null, disposable: true });
  return () => practice.stop();
});

test('a practice day pays on every rail, and leaves each kind of trouble to rehearse', async () => {
  await practice.controls.setSolver('off');
  // Tron and TON keep no old balances, so the opening ones are read before anything moves.
  expect((await runInProcess(practice.home, 'statement')).status).toBe(0);

  const { status, stderr, json } = await runCli(practice.home, 'practice', 'day', '--json');
  expect(status, stderr).toBe(0);

  const delivered = json.transfers.filter((each: any) => each.status === 'delivered');
  expect(new Set(delivered.map((each: any) => each.rail))).toEqual(new Set(RAIL_NAMES));
  expect(new Set(delivered.map((each: any) => each.chain))).toEqual(
    new Set(Object.keys(practice.config.chains)),
  );

  const offEvm: Record<string, (holder: string) => Promise<bigint>> = {
    ton: (holder) => tonOf(practice).jettonBalance(holder),
    tron: (holder) => connectTron(practice).balance(holder),
    solana: (holder) => connectSolana(practice).balance(holder),
  };
  for (const { chain, token, recipient, amount } of delivered) {
    const held = offEvm[chain]?.(recipient) ?? practice.balance(chain, token, recipient);
    expect(await held).toBe(BigInt(amount));
  }

  expect(new Set(json.transfers.map((each: any) => each.status))).toEqual(
    new Set(['delivered', 'refundable', 'refund_pending', 'refunded', 'in_flight', 'planned']),
  );
  expect(await practice.controls.status()).toMatchObject({ solver: 'off' });
});

function heldOnChain({ chain, token, holder }: Statement): Promise<bigint> {
  const { kind, gasToken, tokens } = practice.config.chains[chain]!;
  const [isCoin, address] = [token === gasToken, tokens[token]?.address];

  if (kind === 'tron') return connectTron(practice)[isCoin ? 'trx' : 'balance'](holder);
  if (kind === 'solana')
    return isCoin
      ? connectSolana(practice).lamports(holder)
      : connectSolana(practice).balance(holder, address);
  if (kind === 'ton')
    return isCoin
      ? tonOf(practice).tonBalance(holder)
      : tonOf(practice).jettonBalance(holder, address);
  return isCoin
    ? practice.client(chain as any).getBalance({ address: holder as any })
    : practice.balance(chain as any, token, holder as any);
}

test("after that day and more, each statement closes on the chain's balance, and hledger agrees", async () => {
  const home = createHome(practice.home, { say() {}, progress() {} });
  onTestFinished(home.close);
  const api = createRouterClient(router, { context: contextOf(home, LOCAL_USER) });
  const treasury = practice.config.accounts.treasury!.address!;
  async function run(...args: string[]) {
    const { status, stderr, json } = await runInProcess(practice.home, ...args, '--yes', '--json');
    expect(status, stderr + JSON.stringify(json?.error)).toBe(0);
    return json;
  }

  await practice.controls.setSolver('normal');
  const file = join(practice.home, 'deposit.json');
  const deposit = actionRow([DEPOSIT], {
    recipient: treasury,
    chain: 'arbitrum',
    from_chain: 'arbitrum',
  });
  writeFileSync(file, JSON.stringify({ transfers: [deposit] }));
  await run('pay', file, '--wait');
  const request = { market: 'usdc-vault', chain: 'arbitrum', amount: '250' };
  await api.positions.withdraw({
    ...request,
    nonce: (await api.positions.previewWithdrawal(request)).nonce,
  });

  await practice.controls.setSolver('off');
  writeFileSync(file, JSON.stringify({ transfers: [row({ rail: 'eco' })] }));
  const { transfers } = await run('pay', file);
  await practice.controls.advance(PAST_REWARD);
  await api.sync({});
  await run('remedy', transfers[0]!.id, 'refund-to', '--to', newAddress(), '--reason', 'A test');

  // The first receipt is scanned for while it is in a block, and is then undone.
  await practice.controls.advance(0);
  const base = practice.client('base');
  const before = await base.getBlockNumber();
  await practice.mint('base', 'USDC', treasury, 999_000_000n);
  await api.books.update();
  await base.request({
    method: 'anvil_reorg',
    params: [Number((await base.getBlockNumber()) - before), []],
  } as any);
  await practice.mint('base', 'USDC', treasury, 4_321_000_000n);

  let statements: Statement[] = [];
  await expect
    .poll(async () => {
      await practice.controls.advance(0);
      ({ statements } = await api.books.statement({}));
      return statementFaults(statements, heldOnChain);
    })
    .toEqual([]);

  expect(new Set(statements.map(({ chain }) => chain))).toEqual(
    new Set(Object.keys(practice.config.chains)),
  );
  const { rows: waiting } = await api.books.lines({ waiting: true });
  expect(waiting).toMatchObject([{ kind: 'receipt', amount: 4_321_000_000n }]);
  expect(new Set(statements.flatMap(({ lines }) => lines.map(({ kind }) => kind)))).toEqual(
    new Set(['transfer', 'fee', 'gas', 'refund', 'position', 'receipt']),
  );

  if (!HAS_HLEDGER) return;
  let totals: Record<string, string> = {};
  const dollars = (account: string) => Number.parseFloat(totals[account]!);

  // A rail may still be returning money by itself, which leaves transit only once that is final.
  await expect
    .poll(async () => {
      await practice.controls.advance(0);
      const [journal] = (await api.books.exportEntries({ format: 'hledger' })).files;
      totals = hledgerBalances(journal!, UNROUNDED);
      const held = (await api.transfers.list({ limit: 1_000 })).transfers.map(
        ({ status, books, from }) =>
          status === 'delivered' ? 0 : Number(books.held) / 10 ** from.decimals,
      );
      return dollars('Assets:In transit') - held.reduce((sum, each) => sum + each);
    })
    .toBeCloseTo(0, 5);
  expect(dollars('Assets:Refunds paid elsewhere')).toBeCloseTo(
    Number(transfers[0]!.from.spend) / 1e6,
    5,
  );
  expect(dollars('Assets:Positions')).toBeCloseTo(750, 2);
});

test("every rail's case file has a receipt that verifies", async () => {
  const home = createHome(practice.home, { say() {}, progress() {} });
  onTestFinished(home.close);
  const api = createRouterClient(router, { context: contextOf(home, LOCAL_USER) });

  // On some of TAC's routes, only its service reports the transaction that has a receipt.
  for (const rail of RAIL_NAMES) {
    const { transfers } = await api.transfers.list({ status: ['delivered'], rail });
    const plain = transfers.filter(
      ({ stages, actions }) =>
        !actions &&
        stages.some(({ chain, tx }) => tx && practice.config.chains[chain!]?.kind === 'evm'),
    );
    expect(plain.length, rail).toBeGreaterThan(0);

    for (const transfer of plain.slice(0, rail === 'tac' ? undefined : 1)) {
      const { json } = await api.proofs.caseFile(transfer);
      const { findings } = await api.proofs.verify({ text: json });
      expect(findings.join(' '), rail).toMatch(/is in block \d+ of chain \d+, and succeeded/);
    }
  }
});
