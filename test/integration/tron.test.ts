// The ways to lose money that are Tron's own.
import { utils } from 'tronweb';
import { toEventSelector } from 'viem';
import { expect, test } from 'vitest';
import { codesOf, usdc } from '../support/desk.ts';
import { expiringDeskForEachTest, PAST_EXPIRY } from '../support/expiring-desk.ts';
import { addressOf } from '../support/practice.ts';
import { diagnosed } from '../support/support.ts';

const desk = expiringDeskForEachTest(['tron']);

const SUN_PER_ENERGY = 100n;

async function holder(): Promise<{ role: string; address: string }> {
  const role = `holder ${desk.tron.newAddress()}`;
  await desk.tron.stock(role, 1, 1_000);
  return { role, address: desk.tron.addressOf(role) };
}

test('review shows energy and bandwidth in TRX, and no more than that is burnt', async () => {
  const { tron } = desk;
  const file = [tron.row(), tron.row({ recipient: (await holder()).address })];
  const node = await tron.proxy();
  const before = await tron.trx(tron.account);

  const planned = await desk.plan(file);
  const [gas] = planned.batch!.review.gas;
  expect(gas).toMatchObject({ token: 'TRX', signatures: 2, gas: 130_285n + 64_285n });
  expect(gas!.parts![0]).toEqual({
    name: 'Energy: 194,570 units',
    amount: 194_570n * SUN_PER_ENERGY,
  });

  const paid = await desk.until(await desk.approve(planned), 'delivered');
  expect(await tron.received(file)).toEqual([usdc('100'), usdc('101')]);

  const burnt = before - (await tron.trx(tron.account));
  expect(burnt).toBeGreaterThanOrEqual(gas!.parts![0]!.amount);
  expect(burnt).toBeLessThanOrEqual(gas!.parts![0]!.amount + gas!.parts![1]!.amount);

  // tronweb recovers the account from each signature, over the id that the journal holds.
  const signatures = node.requests.flatMap((request) => request.transaction?.slice(-130) ?? []);
  expect(
    paid.map(({ originTx }, index) =>
      utils.address.fromHex(utils.crypto.ecRecover(originTx!, signatures[index])),
    ),
  ).toEqual([tron.account, tron.account]);
});

test('the fee limit allows for a recipient that empties its balance before the payment lands', async () => {
  const { tron } = desk;
  const { role, address } = await holder();
  const node = await tron.proxy(async (request, forward, path) => {
    if (tron.isBroadcast(request, path)) {
      node.meddle = undefined;
      await tron.payAs(role, tron.newAddress(), usdc('1'));
    }
    return forward();
  });

  await desk.pay([tron.row({ recipient: address })]);
  expect(await tron.balance(address)).toBe(usdc('100'));
});

test('a blacklisted recipient, whom USDT would pay, is refused', async () => {
  const file = [desk.tron.row(), desk.tron.row()];
  await desk.tron.block(file[1]!.recipient);

  expect((await desk.plan(file)).errors).toMatchObject([
    { line: 3, code: 'frozen_recipient', message: expect.stringContaining('would succeed') },
  ]);
});

test('a transaction that lands and fails has paid nothing, and says why', async () => {
  const { tron } = desk;
  const node = await tron.proxy(async (request, forward, path) => {
    if (tron.isBroadcast(request, path)) {
      node.meddle = undefined;
      await tron.block(tron.account);
    }
    return forward();
  });

  const sent = await desk.pay([tron.row()], 'failed');
  expect(sent).toMatchObject([
    {
      canResend: false,
      summary: expect.stringMatching(/because it reverted.*Nothing but its fee left/),
    },
  ]);
  expect((await diagnosed(desk, sent[0]!, 'reverted')).diagnosis.summary).toMatch(
    /it reverted.*USDT has frozen the paying account/,
  );

  await tron.finalize();
  await desk.until(sent, ({ canResend }) => canResend);
  expect((await desk.api.transfers.resend(sent[0]!)).errors).toMatchObject([
    { code: 'would_revert', message: expect.stringContaining('has frozen the account') },
  ]);
  expect(await tron.spent()).toBe(0n);
});

test('"duplicate" for bytes that the node never took is not taken for a payment', async () => {
  const { tron } = desk;
  const node = await tron.proxy((request, forward, path) =>
    tron.isBroadcast(request, path)
      ? { code: 'DUP_TRANSACTION_ERROR', message: 'Dup transaction.' }
      : forward(),
  );
  const sent = await desk.send([tron.row()]);
  expect(await desk.poll(sent)).toMatchObject([{ status: 'sending' }]);

  node.meddle = undefined;
  await desk.practice.controls.advance(20);
  expect(await desk.until(sent, 'delivered')).toMatchObject([{ originTx: sent[0]!.originTx }]);
});

test('a payment in a block that is dropped before it is solid is taken back once dead, and paid once', async () => {
  const { tron } = desk;
  const file = [tron.row()];
  const word = (address: string) => utils.address.toHex(address).slice(2).padStart(64, '0');
  const transfer = {
    address: word(tron.usdt).slice(24),
    topics: [
      toEventSelector('Transfer(address,address,uint256)').slice(2),
      word(tron.account),
      word(file[0]!.recipient),
    ],
    data: usdc('100').toString(16).padStart(64, '0'),
  };

  // This node is on a fork, whose last block has the payment.
  const node = await tron.proxy(async (request, forward, path) => {
    if (tron.isBroadcast(request, path)) return { result: true };
    if (!path.endsWith('wallet/gettransactioninfobyid')) return forward();

    const { number, timestamp } = (await tron.web.trx.getCurrentBlock()).block_header.raw_data;
    const place = { id: request.value, blockNumber: number, blockTimeStamp: timestamp };
    return { ...place, receipt: { result: 'SUCCESS' }, log: [transfer] };
  });
  const seen = await desk.pay(file);

  node.meddle = undefined;
  await tron.finalize();
  expect(await desk.poll(seen)).toMatchObject([{ stale: true, final: false, canResend: false }]);

  await desk.practice.controls.advance(PAST_EXPIRY);
  await desk.until(
    seen,
    ({ status, originTx }) => status === 'delivered' && originTx !== seen[0]!.originTx,
  );
  expect(await tron.received(file)).toEqual([usdc('100')]);
});

test('TRX that would not cover the fee limit is a shortfall, which staked energy removes', async () => {
  const { tron } = desk;
  const role = `poor ${desk.role}`;
  await tron.stock(role, 500, 14);
  desk.configure(({ accounts }) => {
    accounts[role] = {
      address: addressOf(role),
      signer: { kind: 'practice' },
      tron: { address: tron.addressOf(role) },
    };
  });
  const file = [tron.row()];

  expect((await desk.plan(file, { account: role })).errors).toMatchObject([
    { code: 'shortfall', message: expect.stringMatching(/TRX for network fees on tron/) },
  ]);

  await tron.stakeEnergy(tron.addressOf(role), 200_000);
  await desk.pay(file, 'delivered', { account: role });
  expect(await tron.trx(tron.addressOf(role))).toBeGreaterThan(usdc('13'));
});

test('nothing is signed for an account that its key no longer controls, or above the cap on fees', async () => {
  const { tron } = desk;
  desk.configure(({ chains }) => {
    chains.tron.maxFeeTrx = 10;
  });
  expect(codesOf((await desk.plan([tron.row()])).errors)).toEqual(['fee_over_cap']);

  await tron.setOwnerPermission(tron.account, tron.newAddress());
  expect((await desk.plan([tron.row()])).errors[0]!.message).toMatch(
    /does not hold its owner permission/,
  );
});

test('a wave is followed in the logs, where another token that calls itself USDT is not', async () => {
  const { tron } = desk;
  const file = Array.from({ length: 12 }, () => tron.row({ amount: '0.3' }));
  const node = await tron.proxy();

  const paid = await desk.pay(file);
  node.heads.splice(0);
  node.requests.splice(0);
  await tron.finalize();
  await desk.until(paid, ({ final }) => final);

  expect(node.heads.filter(({ path }) => /byid/.test(path))).toEqual([]);
  const [{ params }] = node.requests.filter(({ method }) => method === 'eth_getLogs');
  expect(params[0].address).toEqual([`0x${utils.address.toHex(tron.usdt).slice(2)}`]);
  expect(await tron.spent()).toBe(usdc('3.6'));
});
