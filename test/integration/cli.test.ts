import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseUnits } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { finished, runCli, startCli } from '../support/cli.ts';
import { CHAINS, deskForEachTest } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';

const desk = deskForEachTest();

function newHome(): string {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(async () => {
    await runCli(home, 'practice', 'down');
    rmSync(home, { recursive: true });
  });
  return home;
}

test('200 rows are paid to the base unit with at most 8 signatures, and a second run pays nothing', async () => {
  const file = Array.from({ length: 200 }, (_, index) =>
    row({
      amount: `${index + 1}.${`${index * 4_999}`.padStart(6, '0')}`,
      chain: CHAINS[index % 3]!,
    }),
  );
  const pay = (path = desk.file(file)) => desk.cli('pay', path, '--yes', '--wait', '--json');
  const expected = file.map(({ amount }) => parseUnits(amount, 6));

  const first = await pay();
  expect(first.status).toBe(0);
  expect(await desk.received(file)).toEqual(expected);

  const [signatures, spent] = [await desk.nonce(), await desk.spent()];
  expect(signatures).toBeLessThanOrEqual(8);

  expect(await pay()).toMatchObject({ status: 0, json: { batch: first.json.batch } });
  expect([await desk.nonce(), await desk.spent()]).toEqual([signatures, spent]);
});

test('a script can plan, publish, list and show, and gets amounts as text', async () => {
  const file = [row({ reference: 'INV-7', amount: '12.5' })];
  const { batch, transfers } = (
    await desk.cli('--json', 'plan', desk.file(file), '--from', 'ethereum')
  ).json;
  expect(transfers).toMatchObject([{ status: 'planned', originTx: null }]);

  expect((await desk.cli('publish', batch, '--wait', '--yes')).status).toBe(0);

  const shown = (await desk.cli('show', transfers[0].id, '--json')).json;
  const token = desk.practice.token('arbitrum', 'USDC');
  const hash = expect.stringMatching(/^0x[0-9a-f]{64}$/);
  expect(shown).toMatchObject({
    id: transfers[0].id,
    batch,
    reference: 'INV-7',
    rail: 'eco',
    status: 'delivered',
    final: expect.any(Boolean),
    stale: false,
    recipient: file[0]!.recipient,
    chain: 'arbitrum',
    token: 'USDC',
    amount: '12500000',
    originTx: hash,
    orderId: hash,
    stages: expect.arrayContaining([
      expect.objectContaining({ name: 'funded', chain: 'ethereum', tx: hash }),
    ]),
    refund: null,
    simulation: {
      ok: true,
      changes: expect.arrayContaining([
        expect.objectContaining({
          chain: 'arbitrum',
          holder: file[0]!.recipient,
          token,
          delta: '12500000',
        }),
      ]),
    },
  });

  const list = async (status: string) =>
    (await desk.cli('list', '--batch', batch, '--status', status, '--json')).json.transfers;
  expect([await list('delivered'), await list('failed')]).toEqual([[shown], []]);
});

test('a script reads the accounts and what they hold', async () => {
  const [keys, held] = await Promise.all([
    desk.cli('keys', 'list', '--json'),
    desk.cli('balances', '--json'),
  ]);

  expect(keys.json.accounts).toMatchObject([{ signer: 'practice', address: desk.account }]);
  const onBase = held.json.balances.find(({ chain }: any) => chain === 'base');
  const amount = `${await desk.practice.balance('base', 'USDC', desk.account)}`;
  expect([held.status, onBase.tokens]).toEqual([0, [{ token: 'USDC', decimals: 6, amount }]]);
});

test('without --yes, and with nobody to ask, the totals are shown and nothing is signed', async () => {
  const { status, stderr } = await desk.cli('pay', desk.file(rows(2, { chain: 'base' })));

  expect(status).toBe(2);
  expect(stderr).toMatch(/200\.00 USDC[\s\S]*no --yes/);
  expect(await desk.nonce()).toBe(0);
});

test('a file with one bad row pays nothing, even with --yes', async () => {
  const { status, json } = await desk.cli(
    'pay',
    desk.file([row(), row({ amount: '1e3' })]),
    '--yes',
    '--json',
  );

  expect({ status, json }).toMatchObject({
    status: 2,
    json: { batch: null, errors: [{ line: 3, column: 'amount' }] },
  });
  expect(await desk.nonce()).toBe(0);
});

test('--timeout ends a wait that no solver would, and says that something is open', async () => {
  const path = desk.file([row({ recipient: UNSERVED_RECIPIENT })]);

  const { status, json } = await desk.cli(
    'pay',
    path,
    '--yes',
    '--wait',
    '--timeout',
    '0.5',
    '--json',
  );

  expect({ status, json }).toMatchObject({
    status: 1,
    json: { transfers: [{ status: 'in_flight' }] },
  });
});

test('sync --watch sends what is approved, with a line for each change', async () => {
  await desk.approve(await desk.plan([row({ chain: 'base' })]));
  const child = startCli(desk.folder, ['sync', '--watch', '--json']);
  onTestFinished(() => void child.kill());

  const statuses = [];
  for await (const line of createInterface(child.stdout)) {
    statuses.push(JSON.parse(line).status);
    if (statuses.includes('delivered')) break;
  }
  expect(statuses).toEqual(['sending', 'delivered']);
});

test('a mistake in a command is refused with one JSON document that names it', async () => {
  const mistakes = [
    [['show', 'nothing'], /No transfer has the id/],
    [['list', '--status', 'lost'], /Choose from planned/],
    [['publish', 'b_0', '--yes'], /No batch has the id/],
    [['pay', 'missing.csv'], /missing.csv cannot be read/],
    [['plan', desk.file([row()]), '--rail', 'pigeon'], /"pigeon" is not a known rail/],
    [['refund'], /--all/],
  ] as const;

  for (const [args, message] of mistakes) {
    const { status, json } = await desk.cli(...args, '--json');
    expect([status, json.error.message]).toEqual([2, expect.stringMatching(message)]);
  }
});

test('a control character in a memo or an argument reaches neither a terminal nor an export', async () => {
  const memo = 'a\u001b[2Jb\u009b2J\u007f\u202e\u{e0041}';
  const [{ id }] = (await desk.pay([row({ chain: 'base', memo })])) as [TransferView];

  const [shown, json, exported, mistake] = await Promise.all([
    desk.cli('show', id),
    desk.cli('show', id, '--json'),
    desk.cli('export'),
    desk.cli(memo),
  ]);
  for (const { stdout, stderr } of [shown, json, exported, mistake])
    expect(`${stdout}${stderr}`.replace(/^\ufeff|\r?\n/g, '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  for (const text of [shown.stdout, exported.stdout, mistake.stderr])
    expect(text).toContain('a\\u{1b}[2Jb');
  expect(json.json.memo).toBe(memo);
});

test('a new home checks the example with no chain, and starts its own network to pay it', async () => {
  const home = newHome();

  const checked = await runCli(home, 'check', 'examples/payouts.csv', '--json');
  expect(checked).toMatchObject({ status: 0, json: { errors: [], warnings: [] } });
  expect(existsSync(join(home, 'practice'))).toBe(false);

  const paid = await runCli(home, 'pay', 'examples/payouts.csv', '--yes', '--wait', '--json');
  expect(paid).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Starting the practice network'),
  });
  expect(paid.json.transfers.map(({ status }: any) => status)).toEqual(
    checked.json.rows.map(() => 'delivered'),
  );

  expect((await runCli(home, 'practice', 'solver', 'off', '--json')).json).toMatchObject({
    solver: 'off',
  });
  const time = async (seconds: string) =>
    (await runCli(home, 'practice', 'advance', seconds, '--json')).json.time;
  expect(-(await time('0')) + (await time('5000'))).toBeGreaterThanOrEqual(5_000);
});

test('a broken config.json is named, with the key at fault', async () => {
  writeFileSync(
    join(desk.folder, 'config.json'),
    '{"network": "practice", "fees": {"maxBps": -1}}',
  );

  const { status, stderr } = await finished(startCli('unused', ['list', '--home', desk.folder]));
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('fees.maxBps') });
});
