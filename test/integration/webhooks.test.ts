import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openConsole } from '../../src/main/hosts/console.ts';
import { beat, raiseAlerts } from '../../src/main/webhooks/alerts.ts';
import { IN_JOURNAL, ON_CHAINS } from '../../src/main/webhooks/conditions.ts';
import { startDispatcher } from '../../src/main/webhooks/dispatcher.ts';
import { jsonOf } from '../../src/shared/json.ts';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { databases } from '../support/postgres.ts';
import { rpcError } from '../support/proxy.ts';
import { type Receiver, startReceiver } from '../support/receiver.ts';

const desk = deskForEachTest();

/** Keeps a desk open, as a screen or a server does, for as long as `work` takes. */
async function whileOpen(work: () => Promise<unknown>): Promise<void> {
  const databaseUrl = databases.get(desk.folder);
  const { close } = await openConsole(desk.folder, { say() {}, databaseUrl });
  await work().finally(close);
}

async function listen(events: string, reply?: Receiver['reply'], ...flags: string[]) {
  const receiver = await startReceiver(reply);
  // By name, so that the look-up is used.
  const url = `${receiver.url.replace('127.0.0.1', 'localhost')}/T0KEN`;
  const args = ['webhooks', 'add', url, '--events', events, ...flags, '--json'];
  const { id, secret } = (await desk.command(...args)).json;

  const messages = () => receiver.messages(secret);
  const typesOf = (reference: string) =>
    messages().flatMap(({ type, data }) => (data.reference === reference ? type : []));
  return {
    receiver,
    id,
    secret,
    messages,
    typesOf,
    log: () => desk.api.webhooks.deliveries({ id }),
  };
}

const direct = (reference: string) => row({ chain: 'base', reference });
const WHOLE_WAY = ['transfer.planned', 'transfer.sending', 'transfer.delivered'];

test.skipIf(process.env.WAYBILL_TEST_STORE)(
  'a desk with no webhook gets no team database',
  async () => {
    await whileOpen(async () => {
      await desk.pay([direct('A')]);
      expect(await desk.api.webhooks.list()).toEqual([]);
    });
    expect(existsSync(join(desk.folder, 'team.sqlite'))).toBe(false);
  },
);

test('what happened while no desk was open arrives signed, in order, and as it was then', async () => {
  await desk.pay([direct('BEFORE')]);
  const { id, secret, messages, typesOf } = await listen('transfer,batch');
  const planned = await desk.plan([direct('A')]);
  const [paid] = await desk.until(await desk.approve(planned), 'delivered');

  await whileOpen(() => expect.poll(() => messages().length).toBe(5));
  expect(typesOf('A')).toEqual(WHOLE_WAY);
  const dataOf = (wanted: string) => messages().find(({ type }) => type === wanted)!.data;
  expect(dataOf('transfer.planned')).toEqual(JSON.parse(jsonOf(planned.transfers[0]!)));
  expect(dataOf('transfer.sending')).toMatchObject({ status: 'sending', amount: '100000000' });
  expect(dataOf('transfer.delivered')).toMatchObject({ id: paid!.id, originTx: paid!.originTx });
  expect(dataOf('batch.published')).toMatchObject({ batch: paid!.batch });

  const shown = [await desk.command('webhooks', 'list'), await desk.command('webhooks', 'log', id)];
  expect(shown[1]!.stdout).toMatch(/transfer.delivered .* delivered +1 attempt +HTTP 200/);
  expect((await desk.command('webhooks', 'remove', id)).status).toBe(0);
  expect((await desk.command('webhooks', 'remove', id)).stderr).toMatch('No webhook has the id');

  const events = await (await desk.home.open()).journal.db
    .selectFrom('events')
    .selectAll()
    .execute();
  expect(events.filter(({ data }) => data.includes('"area":"webhooks"'))).toHaveLength(2);
  for (const hidden of ['T0KEN', secret])
    expect(JSON.stringify([events, shown.map(({ stdout }) => stdout)])).not.toContain(hidden);
});

test('a failing transfer, and endpoints that hang, redirect or are gone, hold up no other', async () => {
  const elsewhere = await startReceiver();
  const hanging = await listen('transfer', () => null);
  const gone = await listen('transfer', () => 410);
  const moved = await listen('transfer', (_, response) => {
    response.setHeader('location', elsewhere.url);
    return 307;
  });
  const fussy = await listen('transfer', ({ json }) => (json.data.reference === 'A' ? 500 : 200));

  await whileOpen(async () => {
    await desk.pay([direct('A'), direct('B')]);
    await expect.poll(() => fussy.typesOf('B')).toEqual(WHOLE_WAY);
    const refused = fussy.receiver.posts.filter(({ json }) => json.data.reference === 'A');
    expect(new Set(refused.map(({ json }) => json.type))).toEqual(new Set(['transfer.planned']));

    await expect.poll(moved.log).toContainEqual(expect.objectContaining({ result: 'HTTP 307' }));
    await expect
      .poll(() => desk.api.webhooks.list())
      .toContainEqual(expect.objectContaining({ id: gone.id, disabled: 'It answered HTTP 410.' }));

    for (const { receiver } of [fussy, gone]) receiver.reply = () => 200;
    // A refusal that was still on its way can undo one retry.
    await expect
      .poll(
        async () => {
          for (const { id } of [fussy, gone]) await desk.command('webhooks', 'retry', id);
          return [fussy.typesOf('A'), gone.typesOf('B')];
        },
        { interval: 500 },
      )
      .toEqual([WHOLE_WAY, WHOLE_WAY]);
    expect(fussy.receiver.accepted).toContainEqual(
      expect.objectContaining({ id: refused[0]!.id, body: refused[0]!.body }),
    );
  });
  expect(elsewhere.posts).toEqual([]);

  // What a stopped desk had under way is sent by the next one.
  hanging.receiver.reply = () => 200;
  await whileOpen(() => expect.poll(() => hanging.typesOf('A')).toEqual(WHOLE_WAY));
});

test('a message that failed is tried again by itself, and two open desks send the rest once', async () => {
  const hook = await listen('transfer', () => (hook.receiver.posts.length === 0 ? 503 : 200));
  await desk.pay([direct('A')]);

  await whileOpen(() => whileOpen(() => expect.poll(() => hook.typesOf('A')).toEqual(WHOLE_WAY)));
  const [first, second, ...rest] = hook.receiver.posts;
  const secondsOf = (post = first) => Number(post!.headers['webhook-timestamp']);
  expect([second!.id, rest.length]).toEqual([first!.id, 2]);
  expect(secondsOf(second) - secondsOf(first)).toBeGreaterThanOrEqual(5);
});

test.each(['before', 'after'])(
  'after restoring a backup from %s the webhook was added, new events arrive',
  async (when) => {
    const backup = join(desk.folder, 'backup.sqlite');
    await desk.plan([direct('OLD')]);
    if (when === 'before') await desk.command('backup', backup);
    const hook = await listen('transfer');
    await desk.plan([direct('KEPT')]);
    if (when === 'after') await desk.command('backup', backup);
    await desk.plan([direct('LOST')]);
    await whileOpen(() => expect.poll(() => hook.messages().length).toBe(2));

    expect((await desk.command('restore', backup, '--yes')).status).toBe(0);
    // The new log outgrows the old one, so the cursor's number alone would look right.
    const fresh = ['N1', 'N2', 'N3', 'N4', 'N5', 'N6', 'N7'];
    await desk.plan(fresh.map(direct));

    await whileOpen(() => expect.poll(() => hook.messages().length).toBe(9));
    const references = hook.messages().map(({ data }) => data.reference);
    expect(references.sort()).toEqual(['KEPT', 'LOST', ...fresh]);
  },
);

/** Looks at every condition twice, as a running desk does over minutes. Gives all that is queued. */
async function alertsFor({ log }: Awaited<ReturnType<typeof listen>>): Promise<string[]> {
  const [db, opened] = [await desk.home.openTeam(), await desk.home.open()];
  const webhooks = await db.selectFrom('webhooks').selectAll().execute();

  for (let times = 0; times < 2; times++) {
    await raiseAlerts(db, opened, webhooks, [...IN_JOURNAL, ...ON_CHAINS]);
    for (const webhook of webhooks) await beat(db, opened, webhook);
  }
  return (await log()).map(({ type }) => type).reverse();
}

test('low gas and a dead node are told once, and again only after they have ended', async () => {
  const hook = await listen('alert.low_gas,alert.node_down');
  const setGas = async (value: bigint) => {
    await desk.practice.client('base').setBalance({ address: desk.account, value });
    await desk.practice.client('base').mine({ blocks: 1 });
  };
  const node = await desk.proxyNode('base');
  expect(await alertsFor(hook)).toEqual([]);

  await setGas(1n);
  expect(await alertsFor(hook)).toEqual(['alert.low_gas']);
  // While its only node is down, the balance is unknown, and not fine.
  node.meddle = (request) => rpcError(request, 'The key has expired');
  expect(await alertsFor(hook)).toEqual(['alert.low_gas', 'alert.node_down']);
  node.meddle = undefined;
  expect(await alertsFor(hook)).toHaveLength(2);

  await setGas(10n ** 20n);
  expect(await alertsFor(hook)).toHaveLength(2);
  await setGas(1n);
  expect(await alertsFor(hook)).toEqual(['alert.low_gas', 'alert.node_down', 'alert.low_gas']);
});

// Last, since it moves the chains' clocks.
test("Slack hears once of a late transfer and of its refund, with its payee's name as text", async () => {
  const slack = await listen('alert.overdue,alert.refundable', undefined, '--slack');
  const monitor = await listen('alert.heartbeat');
  const late = row({ rail: 'eco', reference: 'INV-1' });
  await desk.api.contacts.save({
    address: late.recipient,
    name: '<!channel> & <https://x.example|Pay>',
  });

  await desk.practice.controls.setSolver('off');
  const sent = await desk.pay([late], 'in_flight');
  expect(await alertsFor(slack)).toEqual([]);
  await desk.practice.controls.advance(PAST_ROUTE);
  await desk.until(sent, 'refund_pending');
  expect(await alertsFor(slack)).toEqual(['alert.overdue']);
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until(sent, 'refundable');
  expect(await alertsFor(slack)).toEqual(['alert.overdue', 'alert.refundable']);

  await whileOpen(() =>
    expect
      .poll(() => [slack, monitor].every(({ receiver }) => receiver.posts.length > 0))
      .toBe(true),
  );
  const payment =
    '100.00 USDC to &lt;!channel&gt; &amp; &lt;https://x.example|Pay&gt; on arbitrum (INV-1)';
  expect(slack.secret).toBeNull();
  expect(slack.receiver.posts[0]!.json.text.split('\n')).toEqual([
    expect.stringContaining(`${payment} has not arrived as planned.`),
    expect.stringContaining(`${payment} can be refunded now.`),
  ]);
  expect(monitor.messages()[0]).toMatchObject({
    type: 'alert.heartbeat',
    data: { network: 'practice' },
  });
});

test('a practice clock that is ahead puts off no message', async () => {
  const { typesOf } = await listen('transfer');
  await desk.plan([direct('A')]);

  const now = () => new Date(Date.now() + 86_400_000);
  const open = async () => ({ ...(await desk.home.open()), now });
  const dispatcher = startDispatcher({ ...desk.home, open });
  dispatcher.wake();
  await expect
    .poll(() => typesOf('A'), { timeout: 10_000 })
    .toEqual(['transfer.planned'])
    .finally(dispatcher.stop);
});
