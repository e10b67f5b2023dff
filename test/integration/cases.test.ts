import { expect, test } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import { deskForEachTest, PAST_REWARD } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { strangersIntent } from '../support/support.ts';
import { homeOnEitherStore, userWith } from '../support/users.ts';

const desk = deskForEachTest();
const TICKET = 'https://help.example/tickets/7';

const cases = async (...args: string[]) => (await desk.command('cases', ...args, '--json')).json;

test('each hash and reference of a pasted ticket is found, and one that leads nowhere is named', async () => {
  const [byHash] = await desk.pay([row({ chain: 'base' })]);
  const [byReference] = await desk.pay([
    row({ chain: 'base', reference: 'INV-2041' }),
    row({ chain: 'base', reference: '100' }),
  ]);
  const stranger = await strangersIntent(desk);
  const unknown = `0x${'12'.repeat(32)}`;

  const { status, json } = await desk.command(
    'investigate',
    `Hello,\nwe are owed 100 USDC by ${desk.account} for #inv-2041.\n${'It is urgent. '.repeat(50)}`,
    `See https://basescan.example/tx/${byHash!.originTx}, and (${stranger.tx},${unknown}).`,
    '--json',
  );

  expect(json.transfers).toMatchObject([
    { id: byReference!.id },
    { id: byHash!.id },
    { found: true, originTx: stranger.tx },
  ]);
  expect({ status, unmatched: json.unmatched }).toEqual({ status: 1, unmatched: [unknown] });
});

test('a case groups its transfers by cause, and says when they have moved on', async () => {
  await desk.practice.controls.setSolver('off');
  const stuck = await desk.pay(
    [row({ reference: 'INV-1' }), row({ reference: 'INV-2' })],
    'in_flight',
  );
  const [paid] = await desk.pay([row({ chain: 'base' })]);
  const ids = stuck.map(({ id }) => id);

  const { case: opened } = await cases(
    'open',
    paid!.id,
    '--search',
    'INV-1 and INV-2',
    '--ticket',
    TICKET,
  );
  const moved = async () =>
    (await cases('list')).cases[0].transfers.map(({ movedOn }: any) => movedOn);
  expect(opened).toMatchObject({
    state: 'open',
    ticket: TICKET,
    owner: (await desk.api.me()).name,
  });
  expect(await moved()).toEqual([false, false, false]);

  await desk.practice.controls.advance(PAST_REWARD);
  expect((await cases('show', opened.id)).causes).toMatchObject([
    { code: 'refundable', step: 'refund', transfers: ids },
    { code: 'delivered', transfers: [paid!.id] },
  ]);
  expect(await moved()).toEqual([false, true, true]);

  await cases('set', opened.id, '--seen', '--state', 'waiting');
  expect(await moved()).toEqual([false, false, false]);

  await desk.api.transfers.resend({ id: 'INV-2' });
  expect(await moved()).toEqual([false, false, true]);

  expect((await cases('set', opened.id, '--remove', paid!.id, '--no-ticket')).case).toMatchObject({
    state: 'waiting',
    ticket: null,
    transfers: ids.map((id) => ({ id })),
  });
  await cases('close', opened.id);
  expect(await cases('list')).toEqual({ cases: [] });
  expect((await cases('list', '--closed')).cases).toMatchObject([{ id: opened.id }]);
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test('a double click opens one case, and two people who change it at once keep both changes', async () => {
  const open = { title: 'No hash yet', transfers: [] };
  const [{ id }] = await Promise.all([desk.api.cases.open(open), desk.twin().cases.open(open)]);

  await Promise.all([
    desk.api.cases.change({ id, state: 'waiting' }),
    desk.twin().cases.change({ id, ticket: TICKET }),
  ]);
  expect(await desk.api.cases.list({})).toMatchObject([{ id, state: 'waiting', ticket: TICKET }]);
});

test('only somebody who can investigate owns a case, and the audit trail has each handover', async () => {
  const { as } = await homeOnEitherStore();
  const admin = as(LOCAL_USER);
  const { user } = await admin.users.add({ name: 'Sam', roles: ['support'] });
  await admin.users.add({ name: 'Olga', roles: ['operator'] });
  await admin.users.add({ name: 'Vic', roles: ['viewer'] });
  const sam = as({ ...userWith('Sam', 'support'), id: user.id });

  const { id, owner } = await sam.cases.open({ title: 'Lost payout', transfers: [] });
  expect(owner).toBe('Sam');
  await expect(sam.cases.change({ id, owner: 'Vic' })).rejects.toThrow(/support or operator/);
  await expect(sam.cases.change({ id, ticket: 'javascript:alert(1)' })).rejects.toThrow(/https/);
  await expect(sam.cases.open({ transfers: [] })).rejects.toThrow(/needs a title/);
  await sam.cases.change({ id, owner: 'olga' });

  expect(JSON.stringify(await admin.audit.list({ kinds: ['cases'] }))).toContain(
    JSON.stringify([{ key: 'owner', before: 'Sam', after: 'Olga' }]),
  );
});
