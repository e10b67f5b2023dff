import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Address, toNano } from '@ton/core';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { TON_WALLETS } from '../../src/shared/families/ton.ts';
import { finished, startCli } from '../support/cli.ts';
import { usdc } from '../support/desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { sendFrom } from '../support/other-home.ts';
import { onMethod, SILENCE } from '../support/proxy.ts';
import { importList, sdnXml } from '../support/sdn.ts';
import { newTonAddress, tonDeskForEachTest, toTac, toTon } from '../support/ton-desk.ts';

const desk = tonDeskForEachTest();

const PAST_EXPIRY = 900;

const sendsIn = ({ requests }: { requests: any[] }): string[] => [
  ...new Set(requests.flatMap(({ method, params }) => (method === 'sendBoc' ? params.boc : []))),
];

async function payIn(api: Api, file: FileRow[]): Promise<void> {
  const { id } = await sendFrom(api, file);
  await expect
    .poll(async () => {
      await api.sync({});
      return (await api.transfers.get({ id })).status;
    })
    .toBe('delivered');
}

test.each(TON_WALLETS)(
  'a %s wallet pays ten rows once each, though messages land late (T4)',
  async (kind) => {
    if (kind !== 'v5r1') await desk.switchWallet(kind);
    const node = await desk.proxyTon();
    const file = Array.from({ length: 10 }, (_, index) => toTac({ amount: `${index + 1}` }));

    await desk.pay(file);
    expect(await desk.received(file)).toEqual(file.map(({ amount }) => usdc(amount)));
    expect(await desk.spentOnTon()).toBe(usdc('55'));
    expect(sendsIn(node)).toHaveLength(kind === 'v4' ? 3 : 1);
  },
);

test('250 rows are each paid once and tracked, though the desk is killed midway (T1, T2)', async () => {
  const file = Array.from({ length: 250 }, (_, index) => toTac({ amount: `${index + 1}.000001` }));
  const args = ['pay', desk.file(file), '--yes', '--wait', '--json'];

  let child: ChildProcess | undefined;
  let reachesNode = false;
  const node = await desk.proxyTon(
    onMethod('sendBoc', async (_, forward) => {
      if (!child) return forward();
      if (reachesNode) await forward();
      child.kill('SIGKILL');
      return SILENCE;
    }),
  );
  const [sequencer] = await desk.proxySequencers();

  for (reachesNode of [false, true]) {
    const started = startCli(desk.folder, args);
    child = started;
    expect((await finished(started)).status).toBeNull();
  }
  child = undefined;
  const { status, json } = await desk.cli(...args);

  expect(status).toBe(0);
  expect(json.transfers.map(({ status }: any) => status)).toEqual(file.map(() => 'delivered'));
  expect(new Set(json.transfers.map(({ operation }: any) => operation.id)).size).toBe(250);
  expect(await desk.received(file)).toEqual(file.map(({ amount }) => usdc(amount)));
  expect(await desk.spentOnTon()).toBe(usdc('31375.00025'));

  expect(
    Math.max(...sendsIn(node).map((boc) => Buffer.from(boc, 'base64').length)),
  ).toBeLessThanOrEqual(65_535);
  expect(
    Math.max(
      ...sequencer!.requests.map((body) => (body?.operationIds ?? body?.shardsKeys ?? []).length),
    ),
  ).toBeLessThanOrEqual(100);
});

test('a message that is held is not signed anew until it has expired unused', async () => {
  const node = await desk.proxyTon();
  const file = [toTon()];

  await desk.ton.hold(true);
  const sent = await desk.send(file);
  expect(await desk.poll(sent)).toMatchObject([{ status: 'sending', canResend: false }]);
  expect(sendsIn(node)).toHaveLength(1);

  await desk.practice.controls.advance(PAST_EXPIRY);
  await desk.ton.hold(false);
  await desk.until(sent, 'delivered');
  expect(sendsIn(node)).toHaveLength(2);
  expect(await desk.spentOnTon()).toBe(usdc('100'));
});

test('a lapsed order is signed again only if the policy still allows it', async () => {
  const limitTo = (perDay: string) =>
    desk.configure(({ accounts }) => {
      accounts[desk.role].policy = { limits: [{ token: 'USDT', perDay }] };
    });
  const node = await desk.proxyTon(onMethod('sendBoc', () => SILENCE));
  limitTo('100');
  const sent = await desk.send([toTon()]);

  // It has used the whole day's allowance, and is not counted against itself.
  await desk.practice.controls.advance(PAST_EXPIRY);
  await desk.poll(sent);
  expect(sendsIn(node)).toHaveLength(2);

  limitTo('99');
  await desk.practice.controls.advance(PAST_EXPIRY);
  node.meddle = undefined;
  expect((await desk.api.sync({})).troubles).toEqual([expect.stringContaining('limits.perDay')]);
  await desk.until(sent, 'failed');
  expect(sendsIn(node)).toHaveLength(2);
  expect(await desk.spentOnTon()).toBe(0n);
});

test('a cancelled message has failed only once it can no longer land', async () => {
  await desk.ton.hold(true);
  const sent = await desk.send([toTon()]);
  await desk.api.batches.cancel({ batch: sent[0]!.batch });
  expect(await desk.poll(sent)).toMatchObject([{ status: 'sending', canResend: false }]);

  await desk.practice.controls.advance(PAST_EXPIRY);
  await desk.ton.hold(false);
  expect(await desk.until(sent, 'failed')).toMatchObject([{ final: true, canResend: true }]);
  expect(await desk.spentOnTon()).toBe(0n);
});

test.each(['v5r1', 'highload-v3'] as const)(
  'a journal restored from before a second signature sees that it landed (%s)',
  async (kind) => {
    if (kind !== 'v5r1') await desk.switchWallet(kind);
    const node = await desk.proxyTon(onMethod('sendBoc', () => SILENCE));
    const sent = await desk.send([toTon()]);

    const restored = desk.newHome();
    const { db } = (await desk.home.open()).journal;
    await sql`vacuum into ${join(restored.path, 'journal.sqlite')}`.execute(db);

    await desk.practice.controls.advance(PAST_EXPIRY);
    node.meddle = undefined;
    await desk.until(sent, 'delivered');

    await restored.api.sync({});
    expect(await restored.api.transfers.get(sent[0]!)).toMatchObject({ status: 'delivered' });
    expect(sendsIn(node)).toHaveLength(2);
  },
);

test('a seqno that something else used is not a payment', async () => {
  const node = await desk.proxyTon(onMethod('sendBoc', () => SILENCE));
  const [mine, theirs] = [toTon(), toTon({ amount: '1' })];
  const sent = await desk.send([mine]);

  node.meddle = undefined;
  desk.skipAudit('Another home pays from the wallet.');
  const other = desk.newHome();
  expect(
    (await finished(startCli(other.path, ['pay', desk.file([theirs]), '--yes', '--wait']))).status,
  ).toBe(0);

  await desk.until(sent, 'failed');
  expect(await desk.ton.jettonBalance(mine.recipient)).toBe(0n);
  expect(await desk.spentOnTon()).toBe(usdc('1'));
});

test.each(['v5r1', 'highload-v3'] as const)(
  'of two homes that sign one file on the same state of a %s wallet, one pays',
  async (kind) => {
    if (kind !== 'v5r1') await desk.switchWallet(kind);
    desk.skipAudit('Another home pays from the wallet.');
    const [file, other] = [[toTon()], desk.newHome().api];
    const node = await desk.proxyTon(onMethod('sendBoc', () => SILENCE));
    const sent = await desk.send(file);
    await payIn(other, file);

    // Its message comes late, as from a node that had held it.
    node.meddle = undefined;
    await desk.poll(sent);
    await desk.practice.controls.advance(PAST_EXPIRY);

    await desk.until(sent, ({ status }) => status !== 'sending');
    expect(await desk.spentOnTon()).toBe(usdc('100'));
  },
);

test("another home's equal payment of TON itself is not taken for this one", async () => {
  const [invoice, other] = [toTon({ token: 'TON', amount: '2' }), desk.newHome().api];
  await desk.proxyTon(onMethod('sendBoc', () => SILENCE));
  const sent = await desk.send([{ ...invoice, reference: 'A' }, toTon()]);
  await payIn(other, [{ ...invoice, reference: 'B' }]);

  expect(await desk.until(sent, ({ status }) => status !== 'sending')).toMatchObject([
    { status: 'attention', canResend: false, summary: expect.stringMatching(/cannot tell/) },
    { status: 'failed', canResend: true },
  ]);
});

test('a new journal may not pay from a wallet that has paid before', async () => {
  const file = [toTon()];
  await desk.pay(file);

  const { status, stderr } = await finished(
    startCli(desk.newHome().path, ['pay', desk.file(file), '--yes', '--wait']),
  );
  expect(status).toBe(2);
  expect(stderr).toMatch(/journal/);
  expect(await desk.spentOnTon()).toBe(usdc('100'));
});

test('a key that does not give the wallet in config.json signs nothing (T14)', async () => {
  desk.configure(({ accounts }) => {
    accounts[desk.role].ton.wallet = 'v4';
  });
  const node = await desk.proxyTon();
  const { status, stderr, stdout } = await desk.cli('pay', desk.file([toTon()]), '--yes');

  expect(status).not.toBe(0);
  expect(stderr + stdout).toContain(desk.wallet());
  expect(sendsIn(node)).toEqual([]);
});

test('TON stays with a wallet that is not deployed, whatever form its address has (T12)', async () => {
  const recipient = newTonAddress();
  const [paid] = await desk.pay([
    toTon({ recipient, token: 'TON', amount: '3', comment: 'deposit 4711 ✓' }),
  ]);

  expect(paid!.rail).toBe('direct');
  expect(await desk.ton.tonBalance(recipient)).toBe(toNano('3'));
  const [arrival] = await desk.ton.client.getTransactions(Address.parse(recipient), { limit: 1 });
  expect(arrival!.inMessage!.body.beginParse().skip(32).loadStringTail()).toBe('deposit 4711 ✓');
});

test("a jetton's comment reaches the recipient", async () => {
  const file = [toTon({ comment: '104477' })];
  await desk.pay(file);

  const transactions = await desk.ton.client.getTransactions(Address.parse(file[0]!.recipient), {
    limit: 5,
  });
  expect(await desk.ton.jettonBalance(file[0]!.recipient)).toBe(usdc('100'));
  expect(transactions.some(({ inMessage }) => inMessage!.body.toBoc().includes('104477'))).toBe(
    true,
  );
});

test('a comment is never dropped by a rail that cannot carry it', async () => {
  const { errors } = await desk.plan([toTon({ from_chain: 'tac', comment: '104477' })]);
  expect(errors[0]!.message).toMatch(/comment/);
});

test('a batch that the wallet cannot pay for is refused', async () => {
  const { errors } = await desk.plan([
    toTon({ amount: '600000' }),
    toTac({ amount: '600000' }),
    toTon({ token: 'TON', amount: '1000' }),
  ]);
  const said = errors.map(({ message }) => message).join('\n');

  expect(said).toMatch(/needs 1,200,000.00 USDT/);
  expect(said).toMatch(/TON for gas and fees on ton/);
});

test('the Overview has what the wallet holds', async () => {
  const holdings = await desk.api.overview.balances();
  expect(holdings.find(({ chain }) => chain === 'ton')).toMatchObject({
    address: desk.wallet(),
    tokens: [{ token: 'USDT', amount: usdc('1000000') }],
    gas: { token: 'TON', amount: await desk.ton.tonBalance(desk.wallet()) },
  });
});

test("TON does not count towards a day's volume of stablecoins", async () => {
  await desk.pay([toTon(), toTon({ token: 'TON', amount: '3' })]);

  const { days } = await desk.api.overview.activity({ days: 2 });
  expect(days.flatMap(({ amounts }) => amounts)).toEqual([
    { token: 'USDT', decimals: 6, amount: usdc('100') },
  ]);
});

test("TON's libraries are loaded only for a file that needs them", async () => {
  async function loadsTon(file: FileRow[]): Promise<boolean> {
    const { status, stderr } = await finished(
      startCli(desk.folder, ['pay', desk.file(file), '--yes', '--wait'], { NODE_DEBUG: 'esm' }),
    );
    expect(status).toBe(0);

    const loaded = new Set(stderr.match(/file:\S+\/out\/main\/[\w/-]+\.js/g));
    return [...loaded].some((url) =>
      readFileSync(new URL(url), 'utf8').includes('node_modules/@ton'),
    );
  }

  expect(await loadsTon([row()])).toBe(false);
  expect(await loadsTon([toTon()])).toBe(true);
});

test('a USDT wallet that Tether has locked is not paid, and one that does not say is unchecked', async () => {
  await importList(desk.api, sdnXml([newTonAddress()]));
  const file = [toTon()];
  expect((await desk.plan(file)).batch!.review.screening!.state).toBe('clear');
  await desk.pay(file);

  // The practice jetton has no lock, so the node answers for it as Tether's would.
  let status: string | undefined;
  await desk.proxyTon((request, forward) => {
    const result = { exit_code: 0, stack: [['num', status]] };
    return request.params?.method === 'get_status' && status ? { ok: true, result } : forward();
  });

  const seen: unknown[] = [];
  for (status of [undefined, '0x0', '0x1', '0x3']) {
    const { batch, errors } = await desk.plan([{ ...file[0]!, amount: `${seen.length + 1}` }]);
    seen.push([batch!.review.screening!.state, errors[0]?.message.match(/would \w+/)?.[0]]);
  }
  expect(seen).toEqual([
    ['unchecked', undefined],
    ['clear', undefined],
    ['listed', 'would succeed'],
    ['listed', 'would fail'],
  ]);
});
