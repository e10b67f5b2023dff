import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { PlanResult } from '../../src/shared/views.ts';
import { deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod } from '../support/proxy.ts';

const desk = deskForEachTest();

function setPolicy(policy: object | undefined): void {
  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = policy;
  });
}

const here = (amount: string) => row({ chain: 'base', amount });

const planJson = (...transfers: object[]) =>
  desk.api.batches.plan({ name: 'payouts.json', text: JSON.stringify({ transfers }), options: {} });

/** Each refusal as its line and its rule. */
function refusals({ errors }: Pick<PlanResult, 'errors'>): string[] {
  return errors.map(
    ({ line, message }) => `${line} ${/\(policy\.(.+)\)$/.exec(message)?.[1] ?? message}`,
  );
}

describe('limits', () => {
  test('count fees, refuse an unlisted token, and name the rule and the row', async () => {
    setPolicy({ limits: [{ token: 'USDC', perTransfer: '1000', perDay: '2500' }] });
    const file = [
      here('1000'),
      row({ amount: '1000' }),
      row({ token: 'DAI', chain: 'ethereum' }),
      here('1000'),
      here('500.000001'),
      here('500'),
    ];

    const { status, json } = await desk.command('pay', desk.file(file), '--yes', '--json');
    expect(status).toBe(2);
    expect(refusals(json)).toEqual(['3 limits.perTransfer', '4 limits', '6 limits.perDay']);
    expect(await desk.nonce()).toBe(0);
  });

  test('hold over a rolling day, across chains and processes, and never stop a refund', async () => {
    setPolicy({ limits: [{ token: 'USDC', perDay: '250' }] });
    const [stuck] = await desk.pay([row({ recipient: UNSERVED_RECIPIENT })], 'in_flight');
    await desk.pay([row({ from_chain: 'arbitrum' })]);
    expect(refusals((await desk.cli('plan', desk.file([here('50')]), '--json')).json)).toEqual([
      '2 limits.perDay',
    ]);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 86_401_000, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    expect((await desk.plan([here('250')])).errors).toEqual([]);
    vi.useRealTimers();

    setPolicy({ limits: [], chains: [], recipients: 'address-book' });
    await desk.practice.controls.advance(PAST_REWARD);
    await desk.api.refunds.send({ ids: [stuck!.id] });
    await desk.until([stuck!], 'refunded');
    expect(await desk.spent()).toBe(0n);
  });

  test('count a token as one however it is spelt, and refuse a name that no chain has', async () => {
    desk.configure(
      ({
        chains: {
          arbitrum: { tokens },
        },
      }) => {
        tokens.USDc = tokens.USDC;
        delete tokens.USDC;
      },
    );
    setPolicy({ limits: [{ token: 'USDC', perDay: '150' }] });
    expect(refusals(await desk.plan([here('100'), row({ from_chain: 'arbitrum' })]))).toEqual([
      '3 limits.perDay',
    ]);

    setPolicy({ limits: [{ token: 'USCD', perDay: '150' }] });
    await expect(desk.plan([here('1')])).rejects.toThrow(/no chain lists "USCD"/);
    setPolicy({});
  });

  test('cannot be passed by two processes that sign at once on different chains', async () => {
    setPolicy({ limits: [{ token: 'USDC', perDay: '150' }] });
    const files = [here('100'), row({ from_chain: 'arbitrum' })];
    const batches = [];
    for (const each of files) batches.push((await desk.approve(await desk.plan([each])))[0]!.batch);

    // The second has passed its checks when the first signs.
    let first: Promise<unknown> | undefined;
    await desk.proxyNode(
      'arbitrum',
      onMethod('eth_simulateV1', async (_, forward) => {
        first ??= desk.twin().sync({ batches: [batches[0]!] });
        await first;
        return forward();
      }),
    );
    await desk.api.sync({ batches: [batches[1]!] });

    await expect.poll(() => desk.received(files)).toEqual([usdc('100'), 0n]);
    expect(refusals((await desk.api.batches.get({ batch: batches[1]! })).review)).toEqual([
      '2 limits.perDay',
    ]);
    expect(await desk.nonce('arbitrum')).toBe(0);
  });
});

test('a policy that is tightened after approval stops the signature', async () => {
  const file = rows(2);
  const transfers = await desk.approve(await desk.plan(file));
  setPolicy({ blocked: [file[1]!.recipient.toLowerCase()] });

  expect(await desk.poll(transfers)).toMatchObject([{ status: 'planned' }, { status: 'planned' }]);
  expect(await desk.nonce()).toBe(0);
});

test('the address book and the block list bind every beneficiary, and chains and rails are bounded', async () => {
  const [named, stranger, blocked] = [newAddress(), newAddress(), newAddress()];
  await desk.api.contacts.save({ address: named, name: 'Supplier' });
  await desk.api.contacts.save({ address: blocked, name: 'Former supplier' });
  setPolicy({
    recipients: 'address-book',
    blocked: [blocked],
    chains: ['base', 'arbitrum'],
    rails: ['eco'],
  });

  const lend = [{ do: 'lend', market: 'aave', amount: 'all' }];
  const planned = await planJson(
    row({ recipient: named }),
    row({ recipient: desk.account }),
    row({ recipient: stranger }),
    row({ recipient: blocked }),
    {
      ...row({ recipient: named, amount: '1' }),
      actions: [{ do: 'transfer', to: stranger, amount: 'all' }],
    },
    { ...row({ recipient: named, amount: '2' }), actions: lend, fallback: blocked },
    {
      ...row({ recipient: named, amount: '3' }),
      actions: [{ do: 'approve', spender: stranger, amount: 'all' }],
    },
    row({ recipient: named, chain: 'ethereum' }),
    row({ recipient: named, chain: 'base' }),
  );
  expect(
    refusals(planned)
      .map((each) => each.split(' ')[1])
      .sort(),
  ).toEqual(['blocked', 'blocked', 'calls', 'chains', 'rails', 'recipients', 'recipients']);
});

describe('permissions for calls', () => {
  const vault = () => (desk.practice.config.chains.arbitrum!.markets['usdc-vault'] as any).address;
  const DEPOSIT = 'deposit(uint256 assets, address receiver)';

  const deposit = (amount: string) => ({
    ...row(),
    actions: [
      {
        do: 'call',
        target: 'usdc-vault',
        signature: DEPOSIT,
        args: [{ token: 'USDC', amount }, 'recipient'],
      },
    ],
  });
  const denialOf = async (...transfers: object[]) =>
    (await planJson(...transfers)).errors.map(({ message }) => message).join();

  test('add up across a batch and across batches', async () => {
    const rules = [{ param: 'assets', is: 'lte', value: `${usdc('100')}`, cumulative: true }];
    setPolicy({
      calls: [{ chain: 'arbitrum', permissions: [{ target: vault(), function: DEPOSIT, rules }] }],
    });

    expect(await denialOf(deposit('60'), deposit('60'))).toMatch(
      /^Action 1: .* assets, added to that of earlier calls, is above 100000000/,
    );
    expect(await denialOf(deposit('all'))).toMatch(/assets is known only at run time/);

    await desk.until(await desk.approve(await planJson(deposit('60'))), 'delivered');
    expect(await denialOf(deposit('60'))).toMatch(/is above/);
    expect(await denialOf(deposit('40'))).toBe('');
  });

  test('may name only the address book, where that bounds recipients', async () => {
    setPolicy({
      recipients: 'address-book',
      calls: [{ permissions: [{ target: vault(), function: DEPOSIT }] }],
    });
    const own = { ...deposit('100'), recipient: desk.account };
    expect(await denialOf(own)).toBe('');

    own.actions[0]!.args[1] = newAddress();
    expect(await denialOf({ ...own, amount: '101' })).toMatch(
      /receiver is not in the address book/,
    );

    const target = newAddress();
    await desk.practice.client('arbitrum').setCode({ address: target, bytecode: '0x00' });
    const signature = 'pay((uint256 amount, address[] to)[] parts)';
    setPolicy({
      recipients: 'address-book',
      calls: [{ permissions: [{ target, function: signature }] }],
    });
    const paying = (...to: string[]) => ({
      ...own,
      amount: `10${to.length + 1}`,
      actions: [
        {
          do: 'call',
          target,
          signature,
          args: [
            [
              ['1', []],
              [{ token: 'USDC', amount: 'all' }, to],
            ],
          ],
        },
      ],
    });
    expect(await denialOf(paying(desk.account, newAddress()))).toContain(
      'parts[1].to[1] is not in the address book',
    );
    expect(await denialOf(paying(desk.account))).toBe('');
  });

  test('hold only on their chain, until they expire, and once if they say so', async () => {
    const permissions = [{ target: vault(), onlyOnce: true }];

    setPolicy({ calls: [{ chain: 'base', permissions }] });
    expect(await denialOf(deposit('1'))).toMatch(/No permission covers this call/);
    setPolicy({ calls: [{ expires: '2020-01-01T00:00:00Z', permissions }] });
    expect(await denialOf(deposit('1'))).toMatch(/expired/);
    setPolicy({ calls: [{ permissions }] });
    expect(await denialOf(deposit('1'))).toBe('');
    expect(await denialOf(deposit('1'), deposit('2'))).toMatch(/only once/);
  });

  test('bound the native coin, and who gets it', async () => {
    const payee = newAddress();
    const sending = (value: string) => ({
      ...row({ amount: '1000' }),
      actions: [
        { do: 'swap', market: 'uniswap', into: 'weth', amount: 'all' },
        { do: 'unwrap', amount: 'all' },
        { do: 'call', target: payee, data: '0x', value },
      ],
    });

    setPolicy({ calls: [{ nativeLimit: '0.15' }] });
    expect(await denialOf(sending('0.1'))).toMatch(/No permission covers/);
    setPolicy({ calls: [{ nativeLimit: '0.15', nativeRecipients: [payee] }] });
    expect(await denialOf(sending('0.1'))).toBe('');
    expect(await denialOf(sending('0.1'), sending('0.1'))).toMatch(/above nativeLimit/);
  });
});

describe('the audit trail', () => {
  function tamper(statement: string): void {
    const sqlite = new Sqlite(join(desk.folder, 'journal.sqlite'));
    sqlite.exec(
      `drop trigger if exists events_are_never_changed; drop trigger if exists events_are_never_deleted; ${statement}`,
    );
    sqlite.close();
  }
  const faults = async (head?: string) => (await desk.api.audit.verify({ head })).faults;

  test('says who did what, and has each policy once', async () => {
    setPolicy({ rails: ['direct'] });
    const [paid] = await desk.pay([here('1')]);
    await desk.twin().network.describe();
    setPolicy(undefined);

    const { entries } = (await desk.command('audit', '--json')).json;
    expect(entries.map(({ act, subject }: any) => [act, subject]).reverse()).toEqual([
      ['saw a changed policy', desk.account],
      ...['planned', 'approved', 'published'].map((act) => [act, paid!.batch]),
      ['saw a changed policy', desk.account],
    ]);
    expect(entries[0].actor, 'of an edit by hand').toBe('(unknown)');
    expect(entries[1].actor).toMatch(/^.+@.+$/);
  });

  test('shows a table or an event that was edited, taken out, or cut off the end', async () => {
    await desk.pay([here('1')]);
    await desk.api.contacts.save({ address: newAddress(), name: 'A supplier' });
    const { status, json } = await desk.command('audit', 'verify', '--json');
    expect([status, json.faults]).toEqual([0, []]);

    tamper(`update transfers set signed_at = '1' || signed_at; delete from contacts`);
    expect((await faults()).join()).toMatch(/table contacts .* table transfers /);
    tamper('update transfers set signed_at = substr(signed_at, 2)');

    tamper(`delete from events where seq = ${json.events}`);
    expect(await faults()).toEqual([`The events after ${json.events - 1} are missing.`]);

    tamper('update home set head = (select hash from events order by seq desc limit 1)');
    expect(await faults()).toEqual([]);
    expect(await faults(json.head)).toEqual([expect.stringContaining('cut short')]);

    tamper(
      "update events set actor = 'somebody else' where seq = 1; delete from events where seq = 3",
    );
    expect(await faults()).toEqual([
      expect.stringMatching(/^Event 1 .* was edited/),
      'Event 3 is missing.',
    ]);
    expect((await desk.command('audit', 'verify')).status).toBe(1);
  });
});
