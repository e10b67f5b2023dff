// What is particular to each family's native coin. What they share is in families.test.ts.

import type { ChildProcess } from 'node:child_process';
import { keccak256, parseEther } from 'viem';
import { describe, expect, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { finished, startCli } from '../support/cli.ts';
import { codesOf } from '../support/desk.ts';
import { expiringDeskForEachTest, PAST_EXPIRY } from '../support/expiring-desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { sendFrom } from '../support/other-home.ts';
import { newAddress } from '../support/practice-intents.ts';
import { type Meddler, onMethod, rpcResult, SILENCE } from '../support/proxy.ts';
import { deploySafe } from '../support/safe.ts';

const desk = expiringDeskForEachTest();

const errorsIn = async (api: Api, file: FileRow[]) =>
  (await api.batches.plan({ name: 'a.csv', text: csv(file) })).errors;
const messagesOf = async (file: FileRow[]) =>
  (await desk.plan(file)).errors.map(({ message }) => message).join(' ');
const recovery = async (api: Api, name: string) =>
  (await api.history.recover({})).find(({ chain }) => chain === name);

describe('ETH', () => {
  const eth = (changes: Record<string, string> = {}) =>
    row({ token: 'ETH', amount: '1', chain: 'base', ...changes });
  const balanceOf = (address: any) => desk.practice.client('base').getBalance({ address });

  test('no other rail or action takes it, and it is never exchanged for a token', async () => {
    const actions = `"[{""do"":""wrap"",""amount"":""all""}]"`;
    for (const [changes, error] of [
      [{ from_chain: 'arbitrum' }, /Only Direct pays it/],
      [{ rail: 'eco' }, /Only Direct pays it/],
      [{ from_token: 'USDC' }, /Only Direct pays it/],
      [{ token: 'USDC', from_token: 'ETH' }, /Only Direct pays it/],
      [{ chain: 'arbitrum', actions }, /actions cannot start from it/],
      [{ amount: '$1' }, /is in "\$", and the row pays ETH/],
    ] as const)
      expect(await messagesOf([eth(changes)])).toMatch(error);

    desk.configure(({ chains }) => Object.assign(chains.base, { id: 137 }));
    expect(await messagesOf([eth()])).toMatch(/The coin of base is POL, and not ETH/);
  });

  test('a contract is paid with the gas that it needs, and one that refuses stops the plan', async () => {
    const safe = await deploySafe(desk.practice, 'base');
    const [hungry, refusing] = [newAddress(), newAddress()];
    const client = desk.practice.client('base');
    // It writes six new storage slots, which takes over 130,000 gas.
    const bytecode = `0x${[1, 2, 3, 4, 5, 6].map((slot) => `6001600${slot}55`).join('')}` as const;
    await client.setCode({ address: hungry, bytecode });
    await client.setCode({ address: refusing, bytecode: '0x5f5ffd' });
    await client.mine({ blocks: 1 });

    expect(codesOf((await desk.plan([eth({ recipient: refusing })])).errors)).toEqual([
      'would_revert',
    ]);

    const file = [safe.address, hungry, newAddress()].map((recipient) => eth({ recipient }));
    await desk.pay([...file, row({ chain: 'base' })]);
    for (const { recipient } of file) expect(await balanceOf(recipient)).toBe(parseEther('1'));

    desk.configure(({ accounts }) => {
      accounts.safe = { address: safe.address, signer: { kind: 'safe' } };
    });
    const { errors } = await desk.plan([eth()], { account: 'safe' });
    expect(errors).toMatchObject([{ message: expect.stringMatching(/Send it in Safe itself/) }]);
  });

  test('limits and approvals hold it, whether or not they name it', async () => {
    const under = (policy: object, file: FileRow[]) => {
      desk.configure(({ accounts }) => Object.assign(accounts[desk.role], { policy }));
      return desk.plan(file);
    };
    const refusals = async (limits: object[], file: FileRow[]) =>
      (await under({ limits }, file)).errors.map(({ message }) => message);

    expect(await refusals([{ token: 'USDC' }], [eth()])).toEqual([
      expect.stringMatching(/no limit for ETH/),
    ]);
    expect(await refusals([{ token: 'ETH', perDay: '1.5' }], [eth()])).toEqual([]);
    expect(await refusals([{ token: 'ETH', perDay: '1.5' }], [eth(), eth()])).toEqual([
      expect.stringMatching(/to 2.00 ETH/),
    ]);

    const approvals = { above: '1000', required: 1, approvers: { finance: newAddress() } };
    expect(codesOf((await under({ approvals }, [eth()])).warnings)).toContain('needs_approval');
  });

  test("another home's equal payment at the same nonce is not taken for this one", async () => {
    const [other, payment] = [desk.newHome().api, eth()];
    const node = await desk.proxyNode(
      'base',
      onMethod('eth_sendRawTransaction', (request) =>
        rpcResult(request, keccak256(request.params[0])),
      ),
    );
    const sent = await desk.send([{ ...payment, reference: 'A' }]);
    await sendFrom(other, [{ ...payment, reference: 'B' }]);
    node.meddle = undefined;

    expect(await desk.until(sent, 'attention')).toMatchObject([
      { summary: expect.stringMatching(/made an equal payment/), canResend: false },
    ]);
    expect(await balanceOf(payment.recipient)).toBe(parseEther('1'));
  });

  test("another wallet's payment stops only rows of the coin, until it is recovered", async () => {
    const file = [eth()];
    const call = { to: file[0]!.recipient, value: parseEther('1') };
    const { transactionHash: tx } = await desk.practice.sendAs('base', desk.role, call);
    expect(await messagesOf([row({ chain: 'base' })])).toBe('');

    // The node drops that state, and the checkpoint moves past the payment.
    await desk.practice.client('base').mine({ blocks: 1_200 });
    await desk.pay([row({ chain: 'base' })]);
    expect((await desk.plan(file)).errors).toMatchObject([
      { code: 'journal_behind', message: expect.stringContaining(tx) },
    ]);

    const recovered = await recovery(desk.api, 'base');
    expect(recovered).toMatchObject({ found: 1, behind: null });
    expect(recovered).not.toHaveProperty('coinBehind');
    expect(codesOf((await desk.plan(file)).errors)).toEqual(['repeat']);
    expect(await messagesOf([eth()])).toBe('');
  });

  test("another wallet's payment at a wave's nonce cancels only the wave's later rows of the coin", async () => {
    const node = await desk.proxyNode(
      'base',
      onMethod('eth_sendRawTransaction', (request) =>
        rpcResult(request, keccak256(request.params[0])),
      ),
    );
    const file = [row({ chain: 'base' }), row({ chain: 'base' }), eth()];
    const [, token, coin] = await desk.send(file);
    await desk.practice.sendAs('base', desk.role, { to: newAddress(), value: 1n });
    node.meddle = undefined;

    await desk.until([coin!], 'failed');
    expect(await balanceOf(file[2]!.recipient)).toBe(0n);
    expect(await desk.until([token!], ({ status }) => status !== 'sending')).toMatchObject([
      { status: 'delivered' },
    ]);
  });

  test("another wallet's payment is reported, and where old state is gone only tokens may be paid", async () => {
    const file = [eth()];
    const call = { to: file[0]!.recipient, value: parseEther('1') };
    const { transactionHash: tx } = await desk.practice.sendAs('base', desk.role, call);
    const recent = await desk.api.books.reconcile({});
    expect(recent.differences).toMatchObject([{ tx, message: expect.stringMatching(/^ETH left/) }]);
    expect(recent.blindSpots?.join() ?? '').not.toMatch(/ETH/);

    await desk.practice.client('base').mine({ blocks: 300 });
    expect((await desk.api.books.reconcile({})).blindSpots).toContainEqual(
      expect.stringMatching(/^ETH that left .* on base .* cannot find/),
    );
    const other = desk.newHome().api;
    expect(await recovery(other, 'base')).toMatchObject({
      behind: expect.stringMatching(/old state/),
    });
    await other.history.acknowledge();
    await sendFrom(other, [row({ chain: 'base' })]);

    expect(await recovery(desk.api, 'base')).toMatchObject({
      found: 1,
      behind: null,
      coinBehind: expect.stringMatching(/which of them paid ETH/),
    });
    expect(await messagesOf([row({ chain: 'base', amount: '3' })])).toBe('');
    expect(codesOf((await desk.plan(file)).errors)).toEqual(['journal_behind']);

    await desk.api.support.investigate({ text: tx });
    await desk.api.history.acknowledge();
    expect(codesOf((await desk.plan(file)).errors)).toEqual(['repeat']);
    expect(await messagesOf([eth()])).toBe('');
  });
});

describe('TRX', () => {
  const trx = (changes: Record<string, string> = {}) =>
    desk.tron.row({ token: 'TRX', amount: '5', ...changes });
  const isById = (path: string) => /gettransaction(info)?byid/.test(path);

  test('review shows the activation of a new account, and a contract is refused', async () => {
    expect(await messagesOf([trx({ recipient: desk.tron.usdt })])).toMatch(/is a contract/);

    const [before, planned] = [await desk.tron.trx(desk.tron.account), await desk.plan([trx()])];
    const [gas] = planned.batch!.review.gas;
    expect(gas!.parts).toContainEqual({ name: 'Activation of 1 new account', amount: 1_100_000n });

    await desk.until(await desk.approve(planned), 'delivered');
    expect(before - (await desk.tron.trx(desk.tron.account))).toBe(6_100_000n);
  });

  test('a payment that a later transaction hides stops rows of TRX until a person has checked', async () => {
    const [other, file] = [desk.newHome().api, [trx()]];
    const [{ originTx }] = (await desk.pay(file)) as [any];
    await desk.pay([desk.tron.row()]);
    expect((await other.books.reconcile({})).blindSpots).toContainEqual(
      expect.stringMatching(/^TRX that left .* last transaction/),
    );

    expect(await recovery(other, 'tron')).toMatchObject({
      found: 1,
      behind: null,
      coinBehind: expect.stringMatching(/which of them paid TRX/),
    });
    expect(await errorsIn(other, [desk.tron.row()])).toEqual([]);
    expect(codesOf(await errorsIn(other, file))).toEqual(['journal_behind']);

    await other.support.investigate({ text: originTx });
    await other.history.acknowledge();
    expect(codesOf(await errorsIn(other, file))).toEqual(['repeat']);
    expect(await errorsIn(other, [trx()])).toEqual([]);
  });

  test('one that landed is not signed again though the node denies its id, and one that was dropped is', async () => {
    const file = [trx(), trx()];
    let first: string | undefined;
    const node = await desk.tron.proxy(async (request, forward, path) => {
      if (!desk.tron.isBroadcast(request, path)) return isById(path) ? {} : forward();

      const isFirst = first === undefined;
      first ??= request.transaction;
      if (isFirst) await forward();
      return SILENCE;
    });
    const sent = await desk.send(file);

    await desk.practice.controls.advance(PAST_EXPIRY);
    node.meddle = (_, forward, path) => (isById(path) ? {} : forward());
    await desk.poll(sent);
    node.meddle = undefined;

    await desk.until(sent, 'delivered');
    for (const { recipient } of file) expect(await desk.tron.trx(recipient)).toBe(5_000_000n);
  });

  test('one that expired is not signed again once the account has sent something unknown', async () => {
    const file = [trx()];
    const node = await desk.tron.proxy((request, forward, path) =>
      desk.tron.isBroadcast(request, path) ? { result: true } : forward(),
    );
    const sent = await desk.send(file);
    // It moves no token, so no log tells of it.
    await desk.tron.payElsewhere(desk.tron.newAddress(), 0n);

    await desk.practice.controls.advance(PAST_EXPIRY);
    node.meddle = undefined;
    expect(await desk.until(sent, 'attention')).toMatchObject([{ canResend: false }]);
    expect(await desk.tron.trx(file[0]!.recipient)).toBe(0n);
  });
});

test('a new account gets at least its rent in SOL, and the payer keeps its own', async () => {
  const sol = (changes: Record<string, string>) => desk.solana.row({ token: 'SOL', ...changes });
  const tokenAccount = await desk.solana.tokenAccountOf(desk.solana.account);

  expect(await messagesOf([sol({ amount: '0.0001' })])).toMatch(/must get at least its rent/);
  expect(await messagesOf([sol({ amount: '1', recipient: tokenAccount })])).toMatch(
    /is a token account/,
  );
  expect(codesOf((await desk.plan([sol({ amount: '99.9999' })])).errors)).toEqual(['shortfall']);

  const file = [sol({ amount: '1' }), sol({ amount: '2', comment: '4471' }), desk.solana.row()];
  await desk.pay(file);
  const held = await Promise.all(file.map(({ recipient }) => desk.solana.lamports(recipient)));
  expect(held).toEqual([10n ** 9n, 2n * 10n ** 9n, 0n]);
});

test('killed just after each broadcast, it pays each coin once', async () => {
  const file = [
    row({ token: 'ETH', amount: '1', chain: 'base' }),
    desk.tron.row({ token: 'TRX', amount: '1' }),
    desk.solana.row({ token: 'SOL', amount: '1' }),
  ] as const;
  let child: ChildProcess;

  function killing(isBroadcast: (request: any, path: string) => boolean): Meddler {
    let hasKilled = false;
    return async (request, forward, path) => {
      const reply = await forward();
      if (hasKilled || !isBroadcast(request, path)) return reply;

      hasKilled = true;
      child.kill('SIGKILL');
      return SILENCE;
    };
  }
  await desk.proxyNode(
    'base',
    killing(({ method }) => method === 'eth_sendRawTransaction'),
  );
  for (const side of [desk.tron, desk.solana]) await side.proxy(killing(side.isBroadcast));

  const args = ['pay', desk.file([...file]), '--yes', '--wait'];
  const statuses: (number | null)[] = [];
  do {
    child = startCli(desk.folder, args);
    statuses.push((await finished(child as any)).status);
  } while (statuses.at(-1) === null);

  expect([statuses[0], statuses.at(-1)]).toEqual([null, 0]);
  expect([
    await desk.practice.client('base').getBalance({ address: file[0].recipient }),
    await desk.tron.trx(file[1].recipient),
    await desk.solana.lamports(file[2].recipient),
  ]).toEqual([10n ** 18n, 10n ** 6n, 10n ** 9n]);
});
