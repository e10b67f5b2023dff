import { beforeEach, expect, test } from 'vitest';
import type { TransferView } from '../../src/shared/views.ts';
import { finished, startCli } from '../support/cli.ts';
import { runInProcess } from '../support/command.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { sendFrom } from '../support/other-home.ts';
import { diagnosed } from '../support/support.ts';

const desk = deskForEachTest();

beforeEach(() => desk.configure((config) => Object.assign(config, { large: { above: '500' } })));

const SPLIT = { testFirst: '100', tranches: 2 };
const PARTS = ['100', '450', '450.000001'].map(usdc);
const WHOLE = usdc('1000.000001');

const large = (changes = {}): FileRow => row({ amount: '1000.000001', ...changes });
const idsOf = (all: TransferView[]): string[] => all.map(({ id }) => id);
const statusesOf = (all: TransferView[]): string[] => all.map(({ status }) => status);

/** Its first part is in flight, and stays so until the solver is turned on. */
async function begun(file: FileRow[]): Promise<TransferView[]> {
  await desk.practice.controls.setSolver('off');
  const parts = await desk.approve(await desk.plan(file, SPLIT));
  await desk.until(parts.slice(0, 1), 'in_flight');
  return parts;
}

async function refunded(part: TransferView): Promise<void> {
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until([part], 'refundable');
  await desk.api.refunds.send({ ids: [part.id] });
  await desk.until([part], 'refunded');
  await desk.practice.controls.advance(3_600);
  await desk.until([part], ({ final }) => final);
  await desk.practice.controls.setSolver('normal');
}

test('a large row gets a caution that fails no script, and the flags then split its draft', async () => {
  const file = [large({ chain: 'base' }), row({ chain: 'base' })];
  const path = desk.file(file);

  const planned = await desk.command('plan', path, '--json');
  expect(planned.status).toBe(0);
  expect(codesOf(planned.json.warnings).filter((code) => code === 'large_transfer')).toHaveLength(
    1,
  );

  const flags = ['--test-first', '100', '--tranches', '2', '--yes', '--wait', '--json'];
  const paid = await desk.command('pay', path, ...flags);
  expect(paid.status).toBe(0);
  expect(codesOf(paid.json.warnings)).toEqual(['new_recipient', 'new_recipient']);
  expect(paid.json.transfers.map(({ amount }: any) => BigInt(amount))).toEqual([
    ...PARTS,
    usdc('100'),
  ]);

  for (const again of [flags, ['--tranches', '5', '--yes', '--json']])
    expect((await desk.command('pay', path, ...again)).json.nothingNew).toBe(true);
  expect(await desk.received(file)).toEqual([WHOLE, usdc('100')]);
});

test('each part waits for the one before, whatever is imported meanwhile and however many desks run', async () => {
  const file = [large({ reference: 'WIRE-1' })];
  const parts = await begun(file);

  const waiting = await desk.poll(parts);
  expect(statusesOf(waiting)).toEqual(['in_flight', 'planned', 'planned']);
  expect(waiting[2]!.summary).toBe('Nothing is signed. It waits for part 1 to be delivered.');
  await diagnosed(desk, parts[2]!, 'awaits_part');

  const otherFile = [{ ...file[0]!, memo: 'sent again by email' }];
  const { reference: _, ...unreferenced } = file[0]!;
  async function importAgain(): Promise<void> {
    expect(idsOf((await desk.plan(file)).transfers)).toEqual(idsOf(parts));
    expect(idsOf((await desk.plan(otherFile, { tranches: 7 })).transfers)).toEqual(idsOf(parts));
    expect(codesOf((await desk.plan([unreferenced])).errors)).toEqual(['repeat']);
    expect(codesOf((await desk.plan([{ ...file[0]!, amount: '450' }])).errors)).toEqual([
      'reference_in_use',
    ]);
    expect(codesOf((await desk.api.compose.add({ cells: file[0]! })).errors)).toEqual([
      'already_paid',
    ]);
  }
  await importAgain();

  await desk.practice.controls.setSolver('normal');
  const twin = desk.twin();
  await expect
    .poll(async () => statusesOf((await Promise.all([desk.poll(parts), twin.sync({})]))[0]))
    .toEqual(['delivered', 'delivered', 'delivered']);

  await importAgain();
  await desk.poll([]);
  expect(await desk.received(file)).toEqual([WHOLE]);

  const renumbered = await desk.plan([{ ...file[0]!, reference: 'WIRE-2' }]);
  expect(codesOf(renumbered.warnings)).toContain('recent_payment');
});

test('a refunded part stops the rest until it is resent and delivered', async () => {
  const file = [large({ reference: 'WIRE-1' })];
  const parts = await begun(file);
  const [first] = parts;

  await refunded(first!);

  const stopped = await desk.command('pay', desk.file(file), '--yes');
  expect([stopped.status, await desk.received(file)]).toEqual([1, [0n]]);
  expect(stopped.stdout).toContain('stops 2 later parts');
  expect((await desk.command('status')).stdout).toContain('Has stopped parts');

  await desk.approve(await desk.api.transfers.resend({ id: 'WIRE-1' }));
  await desk.until(parts.slice(1), 'delivered');
  expect(await desk.received(file)).toEqual([WHOLE]);
  expect((await desk.api.batches.get({ batch: first!.batch })).figures.state).toBe('delivered');
});

test('a payment whose only signed part was refunded is paid once, by whichever file takes it over', async () => {
  const file = [large()];
  const [first] = await begun(file);
  await desk.api.batches.discard({ batch: first!.batch });
  await refunded(first!);

  const whole = await desk.pay([{ ...file[0]!, memo: 'at once' }]);
  await expect(desk.api.transfers.resend({ id: first!.id })).rejects.toThrow('taken over');
  expect(idsOf((await desk.plan(file, SPLIT)).transfers)).toEqual(idsOf(whole));
  expect(await desk.received(file)).toEqual([WHOLE]);
});

test.each([
  ['the same file', {}],
  ['another file with its reference', { memo: 'the rest' }],
])(
  'a pause holds the next part, and after a cancel %s plans only what is left',
  async (_, changes) => {
    const file = [large({ reference: 'WIRE-1', chain: 'base' })];
    const parts = await desk.send(file, SPLIT);
    const { batch } = parts[0]!;

    await desk.api.batches.pause({ batch });
    await desk.until(parts.slice(0, 1), 'delivered');
    expect(statusesOf(await desk.poll(parts))).toEqual(['delivered', 'planned', 'planned']);
    await desk.api.batches.cancel({ batch });

    const rest = await desk.plan([{ ...file[0]!, ...changes }], { tranches: 9 });
    expect(rest.transfers.map(({ amount, status }) => [amount, status])).toEqual([
      [PARTS[0], 'delivered'],
      [PARTS[1], 'planned'],
      [PARTS[2], 'planned'],
    ]);
    await desk.until(await desk.approve(rest), 'delivered');
    expect(statusesOf((await desk.plan(file)).transfers)).toEqual(PARTS.map(() => 'delivered'));
    expect(await desk.received(file)).toEqual([WHOLE]);
    expect((await desk.api.batches.get({ batch })).figures.state).toBe('delivered');
  },
);

test("a split at review voids the draft's approval, and gets around no limit", async () => {
  const file = [large({ chain: 'base' })];
  const draft = (await desk.plan(file)).batch!;
  const split = await desk.api.batches.split({ batch: draft.id, ...SPLIT });

  await expect(
    desk.api.batches.approve({ batch: draft.id, digest: draft.review.digest }),
  ).rejects.toThrow('nothing left to sign');
  expect(idsOf((await desk.plan(file)).transfers)).toEqual(idsOf(split.transfers));
  // Three rows would share one transaction, after an approval.
  expect(split.batch!.review.signatures).toBe(3);

  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = { limits: [{ token: 'USDC', perTransfer: '600' }] };
  });
  await expect(desk.approve(split)).rejects.toThrow('It may spend 1,000.000001 USDC');
});

test('a composed transfer of any size is split, and is taken out whole', async () => {
  const { compose, transfers } = desk.api;
  const batch = (await compose.add({ cells: row({ chain: 'base' }) })).batch!.id;
  const added = await compose.add({ cells: row(), split: { tranches: 2 }, into: { batch } });
  expect(added.transfers.map(({ amount }) => amount)).toEqual(['100', '50', '50'].map(usdc));

  await transfers.discard({ id: added.transfers[1]!.id });
  expect((await desk.api.batches.get({ batch })).counts.planned).toBe(1);
});

test('a home that has recovered the parts refuses the row, split or whole', async () => {
  const file = [large({ reference: 'WIRE-1', chain: 'base' })];
  await desk.pay(file, 'delivered', SPLIT);
  await desk.practice.client('base').mine({ blocks: 100 });

  const other = desk.newHome();
  expect((await runInProcess(other.path, 'recover', '--yes')).status).toBe(0);
  const plan = () => other.api.batches.plan({ name: 'again.csv', text: csv(file), options: SPLIT });
  expect((await plan()).errors[0]!.message).toContain('may be its parts');

  // A row that shares only its test with them is caught by that part's own terms.
  file[0]!.amount = '950';
  await expect(plan()).rejects.toThrow('may be a part of line 2');
});

test('a home that has recovered only some parts pays the row neither from a draft nor from its file', async () => {
  const file = [large({ reference: 'WIRE-1', chain: 'base' })];
  const other = desk.newHome();
  const plan = (rows: FileRow[], options = {}) =>
    other.api.batches.plan({ name: 'again.csv', text: csv(rows), options });
  const { transfers } = await plan(file);

  const parts = await desk.send(file, { tranches: 4 });
  await desk.api.batches.pause({ batch: parts[0]!.batch });
  await desk.until(parts.slice(0, 1), 'delivered');
  await desk.practice.client('base').mine({ blocks: 100 });
  await other.api.history.recover({});

  expect((await other.api.transfers.list({ batch: transfers[0]!.batch })).transfers).toMatchObject([
    { status: 'failed', summary: expect.stringContaining('may be a part of it') },
  ]);
  for (const options of [{}, { tranches: 3 }])
    expect(codesOf((await plan(file, options)).errors)).toEqual(['repeat']);

  // What was found is small enough to be the test of the first, and could be no part of the second.
  expect(codesOf((await plan([{ ...file[0]!, amount: '9999' }])).errors)).toEqual(['repeat']);
  expect((await plan([{ ...file[0]!, amount: '777', reference: 'WIRE-2' }])).errors).toEqual([]);
  expect((await plan(file, { again: true })).errors).toEqual([]);
});

test('a refunded row is not resent once another home has paid a tranche of it', async () => {
  const file = [large()];
  await desk.practice.controls.setSolver('off');
  const [whole] = await desk.pay(file, 'in_flight');
  await refunded(whole!);

  const { api } = desk.newHome();
  await api.history.acknowledge();
  await sendFrom(api, [{ ...file[0]!, amount: '250', from_chain: 'arbitrum' }]);
  await desk.practice.client('arbitrum').mine({ blocks: 100 });
  await desk.api.history.recover({});

  await expect(desk.api.transfers.resend({ id: whole!.id })).rejects.toThrow('may be a part');
});

test('a command that is killed between two parts goes on from there', async () => {
  const file = [large()];
  const args = [
    'pay',
    desk.file(file),
    '--test-first',
    '100',
    '--tranches',
    '2',
    '--yes',
    '--wait',
  ];
  await desk.practice.controls.setSolver('off');

  const child = startCli(desk.folder, args);
  await expect
    .poll(async () => statusesOf((await desk.api.transfers.list({ direction: 'asc' })).transfers))
    .toEqual(['in_flight', 'planned', 'planned']);
  child.kill('SIGKILL');
  await finished(child);

  await desk.practice.controls.setSolver('normal');
  expect((await desk.command(...args)).status).toBe(0);
  expect(await desk.received(file)).toEqual([WHOLE]);
});
