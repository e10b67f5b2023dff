import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { sql } from 'kysely';
import { encodeFunctionData, erc20Abi, parseEther } from 'viem';
import { expect, test } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { sendStray } from '../support/support.ts';

const desk = deskForEachTest();

test('the books account for every token and every wei, and a formula stays text', async () => {
  const memos = ['=1+1', ' @SUM(A1)', '-2;=3', 'Zoë'];
  const sent = await desk.send(
    memos.map((memo, index) =>
      row({ memo, reference: `+${index}`, ...(index === 3 && { recipient: UNSERVED_RECIPIENT }) }),
    ),
  );
  await desk.until(sent.slice(0, 3), 'delivered');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [sent[3]!.id] });
  await desk.until(sent.slice(3), 'refunded');
  await desk.plan([row()]);

  const { transfers } = (await desk.command('export', '--json')).json;
  const total = (name: string) =>
    transfers.reduce((sum: bigint, each: any) => sum + BigInt(each[name]), 0n);
  expect(total('delivered') + total('fees')).toBe(await desk.spent());
  expect(total('gas')).toBe(
    parseEther('100') - (await desk.practice.client('base').getBalance({ address: desk.account })),
  );

  const path = join(desk.folder, 'books.csv');
  expect((await desk.command('export', path)).status).toBe(0);
  const lines: any[] = parse(readFileSync(path), { columns: true, bom: true });
  expect(lines.map(({ memo }) => memo)).toEqual(["'=1+1", "'@SUM(A1)", "'-2;=3", 'Zoë']);
  expect(lines[3]).toMatchObject({
    reference: "'+3",
    status: 'refunded',
    amount: '100.00',
    returned: '100.058731',
    delivery_tx: '',
    refund_tx: transfers[3].refundTx,
  });

  expect((await desk.api.books.export({ until: '2020-01-01' })).entries).toEqual([]);
});

test('reconciling lists what the journal has wrong, what came later, and what it never knew', async () => {
  const paid = await desk.pay([row(), row(), row({ chain: 'base' })]);
  await desk.until(paid.slice(0, 2), ({ stages }) => stages.at(-1)!.name === 'withdrawn');
  await desk.practice.controls.advance(1);
  await desk.until(paid, ({ final }) => final);
  expect(await desk.api.books.reconcile({})).toEqual({
    transfers: 3,
    differences: [],
    paidElsewhere: [],
    troubles: [],
  });

  const { db } = (await desk.home.open()).journal;
  await sql`update transfer_details set standing = json_set(standing, '$.status', 'refunded') where id = ${paid[0]!.id}`.execute(
    db,
  );
  await sendStray(desk, 'base', 'USDC', (await desk.order(paid[1]!)).vault, usdc('3'));
  const data = encodeFunctionData({
    abi: erc20Abi,
    functionName: 'transfer',
    args: [UNSERVED_RECIPIENT, 1n],
  });
  const behind = await desk.practice.sendAs('ethereum', desk.role, {
    to: desk.practice.token('ethereum', 'DAI'),
    data,
  });

  const { status, json } = await desk.command('reconcile', '--json');
  expect([
    status,
    json.differences.map(({ transfer, tx, message }: any) => [transfer ?? tx, message]),
  ]).toEqual([
    1,
    [
      [paid[0]!.id, 'The journal has it as refunded, and the chains as delivered.'],
      [paid[1]!.id, 'The journal has 0.00 USDC added, and the chains show 3.00 USDC.'],
      [paid[1]!.id, 'The journal has 0.00 USDC held, and the chains show 3.00 USDC.'],
      [behind.transactionHash, expect.stringMatching(/^Tokens left .* does not hold/)],
    ],
  ]);
});
