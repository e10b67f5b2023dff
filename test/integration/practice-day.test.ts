import { expect, onTestFinished, test } from 'vitest';
import { RAIL_NAMES } from '../../src/main/rails/registry.ts';
import { runCli } from '../support/cli.ts';
import { startPractice } from '../support/practice.ts';
import { connectSolana } from '../support/practice-solana.ts';
import { tonOf } from '../support/practice-ton.ts';
import { connectTron } from '../support/practice-tron.ts';

test('a practice day pays on every rail, and leaves each kind of trouble to rehearse', async () => {
  const practice = await startPractice({ only: null, disposable: true });
  onTestFinished(() => practice.stop());
  await practice.controls.setSolver('off');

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
