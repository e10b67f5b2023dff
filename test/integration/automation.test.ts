import { once } from 'node:events';
import { expect, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { versionOf } from '../../src/shared/payee.ts';
import { startCli } from '../support/cli.ts';
import { codesOf, deskForEachTest, PAST_REWARD, STOCK, usdc } from '../support/desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { daysLater } from '../support/later.ts';
import { addressOf } from '../support/practice.ts';
import { SILENCE } from '../support/proxy.ts';
import { userWith } from '../support/users.ts';

const desk = deskForEachTest();

const on = (days: number, by?: ReturnType<typeof userWith>) => daysLater(desk.home, days, by);
const local = (changes: Record<string, string> = {}) => row({ chain: 'base', ...changes });
const rule = async () => (await desk.api.automation.list())[0]!;
const transfers = async () => (await desk.api.transfers.list({})).transfers;
const settle = async () => desk.until(await transfers(), 'delivered');

/** It is due each day, two hours before the time of day that it is now. */
async function daily(rows: FileRow[], api: Api = desk.api): Promise<string> {
  const cron = `0 ${(new Date().getUTCHours() + 22) % 24} * * *`;
  const source = { name: 'pay.csv', text: csv(rows) };
  return (await api.automation.addSchedule({ name: 'Pay', cron, timeZone: 'UTC', source })).id;
}

async function authorise(id: string, cap: string, api: Api = desk.api, days = 30): Promise<void> {
  const { digest } = await api.automation.authority.request({ id });
  const until = new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  await api.automation.authority.grant({ id, digest, cap, until });
}

/** Kills a real `sync` at its first request of one kind, and then lets two more race. */
async function killThenRace(methods: string[]): Promise<void> {
  const node = await desk.proxyNode('base');
  for (const method of methods) {
    const child = startCli(desk.folder, ['sync']);
    node.meddle = async (request, forward) => {
      const answer = await forward();
      if (JSON.stringify(request).includes(method)) child.kill('SIGKILL');
      return answer;
    };
    expect((await once(child, 'exit'))[1]).toBe('SIGKILL');
  }
  node.meddle = undefined;
  await Promise.all([desk.cli('sync'), desk.cli('sync')]);
}

const float = (changes: object = {}) =>
  desk.api.automation.setFloat({
    ...{ account: desk.role, chain: 'arbitrum', token: 'USDC', from: 'base' },
    ...{ floor: '1000100', target: '1000500', ...changes },
  });
const held = () => desk.practice.balance('arbitrum', 'USDC', desk.account);

test('with kills, two processes and a clock that is set back, each run pays once', async () => {
  const rows = [local({ reference: 'INV-1' }), local()];
  const id = await daily(rows, on(-1));
  await authorise(id, '1000');

  await killThenRace(['eth_call', 'eth_sendRawTransaction']);
  await settle();
  for (const days of [-1, 0, 1, 0, 1]) await on(days).sync({});
  const all = await settle();

  expect(await desk.received(rows)).toEqual([usdc('200'), usdc('200')]);
  expect(all.filter(({ reference }) => reference!.endsWith('Z/INV-1'))).toHaveLength(2);
  const { runs, authority } = await rule();
  expect(authority!.used).toBe(400n * 10n ** 18n);
  expect(codesOf(runs[0]!.batch.review.warnings)).not.toContain('recent_payment');
  expect(JSON.stringify(await desk.api.audit.list({ person: 'rule', limit: 50 }))).toContain(
    '"approved"',
  );
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test('a run that a node holds up needs a person, missed runs are shown, and a discarded one stays so', async () => {
  const rows = [local()];
  await authorise(await daily(rows, on(-3)), '1000');
  const node = await desk.proxyNode('base', () => SILENCE);

  await desk.api.sync({ failFast: true });
  const status = await desk.command('status');
  expect(status).toMatchObject({ status: 1, stdout: expect.stringContaining('is not made yet') });

  node.meddle = undefined;
  await desk.twin().sync({});
  const { runs, trouble } = await rule();
  expect(trouble).toBeNull();
  expect(runs).toMatchObject([{ skipped: { count: 2 }, batch: { approval: 'draft' } }]);
  expect((await desk.command('schedules', 'list')).stdout).toContain('2 earlier runs were missed');

  await desk.api.batches.discard({ batch: runs[0]!.batch.id });
  await desk.twin().sync({});
  expect((await rule()).runs).toHaveLength(1);
  expect(await desk.received(rows)).toEqual([0n]);
});

test('an authority needs another person, and stops at its cap, its end and a changed address', async () => {
  const both = (name: string) => ({
    ...userWith(name, 'operator', 'approver'),
    verifiedAt: new Date(),
  });
  const [olga, ada] = [on(0, both('olga')), on(0, both('ada'))];
  const [paid, moved] = [local(), local()];
  const save = async ({ recipient: address }: FileRow) => {
    const [old] = await desk.api.payees.list();
    await desk.api.payees.save({
      ...{ name: 'Alice', category: null, edited: old && { id: old.id, version: versionOf(old) } },
      addresses: [{ address, chain: 'base', comment: null, token: null }],
    });
  };
  await save(paid);
  const id = await daily([{ ...paid, recipient: 'Alice' as never }], olga);

  await expect(authorise(id, '150', olga)).rejects.toThrow('somebody else must approve');
  expect(await olga.automation.list()).toMatchObject([{ isOwn: true }]);
  expect(await ada.automation.list()).toMatchObject([{ isOwn: false }]);
  await expect(authorise(id, '150', on(0, userWith('ada', 'approver')))).rejects.toThrow('fresh');
  await authorise(id, '150', ada);
  const noteOn = async (days: number) => {
    await on(days).sync({});
    return JSON.stringify((await rule()).runs[0]!.sending, ['state', 'why']);
  };

  expect(await noteOn(1)).toContain('sent');
  expect(await noteOn(2)).toContain('50.00 USD is left of the cap');
  await authorise(id, '1000', ada, 1);
  expect(await noteOn(3)).toContain('ended on');

  await authorise(id, '1000', ada);
  await save(moved);
  expect(await noteOn(4)).toContain('void');
  await authorise(id, '1000', ada);
  expect(await noteOn(5)).toContain('not where the payee was paid before');
  expect(await desk.received([paid, moved])).toEqual([usdc('100'), 0n]);
});

test.each([
  ['a limit', { limits: [{ token: 'USDC', perTransfer: '50' }] }, 'blocked'],
  [
    'approvers',
    { approvals: { above: '1', required: 1, approvers: { Ann: addressOf('ann') } } },
    'submitted',
  ],
])('an authority does not override %s', async (_, policy, kind) => {
  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = policy;
  });
  await authorise(await daily([local()], on(-1)), '1000');
  await desk.api.sync({});

  expect((await desk.api.overview.needs({ limit: 5 })).needs).toMatchObject([{ kind }]);
  expect(await desk.nonce()).toBe(0);
});

test('a fixed rate and a pay date are not repeated, and a double Repeat makes one draft', async () => {
  const invoice = local({ amount: '', invoice_amount: '100', invoice_currency: 'EUR' });
  const rows = [invoice, local({ amount: '1.2550', reference: 'A', pay_date: '2020-01-15' })];
  const add = (row: FileRow, ...flags: string[]) =>
    desk.command(
      'schedules',
      'add',
      'X',
      desk.file([row]),
      '--cron',
      '0 9 1 * *',
      '--tz',
      'UTC',
      ...flags,
    );
  expect((await add(invoice, '--rate', 'EUR=1.1')).stderr).toContain('no fixed rate');
  expect((await add(rows[1]!)).stderr).toContain('has a pay_date');

  const [{ batch }] = (await desk.pay(rows, 'delivered', { rates: { EUR: '1.1' } })) as any;
  expect(await desk.api.automation.repeat({ batch })).toMatchObject({ currencies: ['EUR'] });
  const [first, second] = await Promise.all(
    [desk.api, desk.twin()].map((api) => api.automation.repeat({ batch, rates: { EUR: '1.2' } })),
  );
  expect(first).toEqual(second);

  await desk.until(await desk.approve(await desk.api.batches.whole(first as any)), 'delivered');
  expect(await desk.received(rows)).toEqual([usdc('230'), usdc('2.51')]);
});

test('with kills and two processes, a float tops up once, and a change voids its authority', async () => {
  await desk.practice.controls.setSolver('off');
  await authorise((await float()).id, '5000');
  await killThenRace(['eth_sendRawTransaction']);
  expect(await transfers()).toMatchObject([{ amount: usdc('500') }]);

  await desk.practice.controls.setSolver('normal');
  await settle();
  await desk.api.sync({});
  expect(await held()).toBe(usdc('1000500'));
  expect(await transfers()).toHaveLength(1);

  await float({ target: '1000600' });
  expect((await rule()).authority).toBeNull();
});

test('a float does nothing on a balance that is unknown, or older than its own top-up', async () => {
  const other = addressOf(`${desk.role} gas`);
  desk.configure(({ accounts, chains }) => {
    chains.base.finalityBlocks = 60;
    accounts[`${desk.role} gas`] = { address: other, signer: { kind: 'practice' } };
  });
  const client = desk.practice.client('base');
  const node = await desk.proxyNode('base', () => SILENCE);
  const set = ['floats', 'set', `${desk.role} gas`, 'base', 'ETH', '--floor', '1', '--target', '2'];
  const { json } = await desk.command(...set, '--from-account', desk.role, '--json');
  await authorise(json.id, '10');

  await desk.api.sync({ failFast: true });
  expect((await desk.api.overview.needs({ limit: 5 })).needs).toMatchObject([{ kind: 'rule' }]);
  expect(await transfers()).toEqual([]);

  node.meddle = undefined;
  const before = `0x${(await client.getBlockNumber({ cacheTime: 0 })).toString(16)}`;
  await desk.twin().sync({});
  const [topUp] = await settle();

  // As after a reorg, the chain does not show a delivery that the journal has.
  node.meddle = (request, forward) =>
    forward(
      request.method === 'eth_getBalance' && request.params[0].toLowerCase() === other.toLowerCase()
        ? { ...request, params: [other, before] }
        : request,
    );
  expect(topUp!.final).toBe(false);
  expect(await desk.twin().automation.bands()).toMatchObject([{ balance: 0n }]);
  await desk.twin().sync({});

  node.meddle = undefined;
  await client.mine({ blocks: 70 });
  await desk.until([topUp!], ({ final }) => final);
  node.meddle = (request, forward) =>
    forward(
      request.method === 'eth_getBlockByNumber' ? { ...request, params: [before, false] } : request,
    );
  await desk.twin().sync({});
  expect((await rule()).trouble!.message).toContain('behind a transfer that is final');

  node.meddle = undefined;
  expect(await transfers()).toHaveLength(1);
  expect(await client.getBalance({ address: other })).toBe(2n * 10n ** 18n);
});

test.each([
  ['home', {}],
  ['into a vault', { vault: 'usdc-vault' }],
])('a surplus is swept %s once, and leaves what a draft needs', async (_, where) => {
  await desk.plan([row({ amount: '50', from_chain: 'arbitrum' })]);
  await float({ floor: '1', target: '999000', ceiling: '999500', ...where });
  await Promise.all([desk.api.sync({}), desk.twin().sync({})]);

  const { batch } = (await rule()).runs[0]!;
  const sweep = await desk.approve(await desk.api.batches.whole({ batch: batch.id }));
  const [swept] = await desk.until(sweep, 'delivered');
  await desk.api.sync({});

  expect(swept!.amount).toBe(usdc('950'));
  expect(usdc(STOCK) - (await held())).toBeGreaterThanOrEqual(usdc('950'));
  expect((await rule()).runs).toHaveLength(1);

  const again = await desk.api.automation.repeat({ batch: batch.id });
  const [copy] = (await desk.api.batches.whole(again as any)).transfers;
  expect(copy!.actions?.list).toEqual(swept!.actions?.list);
});

test('a change of timing keeps the file, voids the authority, and is in the audit trail', async () => {
  await authorise(await daily([local()]), '1000');
  const change = { name: 'Pay', cron: '0 9 1 * *', timeZone: 'Asia/Tokyo', source: {} };
  await expect(desk.api.automation.addSchedule(change)).rejects.toThrow('Replace it');
  await desk.api.automation.addSchedule({ ...change, replace: true });

  expect(await rule()).toMatchObject({ authority: null, terms: { file: { transfers: 1 } } });
  const [entry] = await desk.api.audit.list({ kinds: ['automation'] });
  expect(entry!.changes).toContainEqual({ key: 'timeZone', before: 'UTC', after: 'Asia/Tokyo' });

  await desk.command('schedules', 'pause', 'pay');
  await on(40).sync({});
  await on(40).automation.pause({ id: (await rule()).id, paused: false });
  await on(40).sync({});
  expect(await transfers()).toEqual([]);
  expect((await desk.command('schedules', 'remove', 'Pay')).status).toBe(0);
  expect(await desk.api.automation.list()).toEqual([]);
});

test('a refundable top-up still counts, and the one after its refund waits for a person', async () => {
  await desk.practice.controls.setSolver('off');
  await authorise((await float()).id, '5000');
  await desk.api.sync({});
  const first = await desk.until(await transfers(), 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until(first, 'refundable');
  expect(await transfers()).toHaveLength(1);

  await desk.command('refund', first[0]!.id, '--yes');
  await desk.until(first, 'refunded');
  await desk.practice.controls.advance(0);
  await desk.until(first, ({ final, status }) => final && status === 'refunded');
  await desk.api.sync({});

  expect((await rule()).runs).toMatchObject([{ batch: { approval: 'draft' } }, {}]);
  expect((await desk.poll(first))[0]!.canResend).toBe(false);
});
