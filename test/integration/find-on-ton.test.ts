import { randomBytes } from 'node:crypto';
import { Address, beginCell, Cell, internal, SendMode, toNano } from '@ton/core';
import { keyPairFromSeed } from '@ton/crypto';
import { WalletContractV4 } from '@ton/ton';
import { expect, test } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { isArrival } from '../../src/shared/transfer-state.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { codesOf, stagesOf, usdc } from '../support/desk.ts';
import { csv } from '../support/files.ts';
import { diagnosed, only } from '../support/support.ts';
import { tonDeskForEachTest, toTac, toTon } from '../support/ton-desk.ts';

const desk = tonDeskForEachTest();

const PAST_FINALITY = 600;

async function foundAfresh(text: string) {
  const { transfers, ...coverage } = await desk.newHome().api.support.investigate({ text });
  expect(coverage.unreached).toEqual([]);
  return transfers;
}

function termsOf({
  rail,
  account,
  recipient,
  token,
  amount,
  riders,
  originTx,
  status,
}: TransferView) {
  return { rail, account, recipient, token, amount, riders, originTx, status };
}

/** Another wallet sends the bridge what the desk would, with one of its amounts lowered. */
async function strangerSends(changes: { forward?: bigint; executorFee?: bigint }) {
  const { publicKey, secretKey } = keyPairFromSeed(randomBytes(32));
  const wallet = desk.ton.client.open(WalletContractV4.create({ workchain: 0, publicKey }));
  await desk.ton.give(wallet.address, { ton: toNano('5'), usdt: usdc('100') });

  const file = [toTac()];
  const [{ value, body }] = (await desk.order((await desk.plan(file)).transfers[0]!)).messages;
  const old = Cell.fromBase64(body).beginParse();
  const head = beginCell()
    .storeBits(old.loadBits(96))
    .storeCoins(old.loadCoins())
    .storeAddress(old.loadAddress());
  old.loadAddress();
  const forward = old.skip(1).loadCoins();
  const [fees, errand] = old.loadRef().refs;
  const paid = fees!.beginParse().skip(1);
  const [protocol, onTac, onTon] = [paid.loadCoins(), paid.loadCoins(), paid.loadCoins()];

  const newFees = beginCell()
    .storeBit(1)
    .storeCoins(protocol)
    .storeCoins(changes.executorFee ?? onTac)
    .storeCoins(onTon);
  const payload = beginCell().storeCoins(0).storeMaybeRef(newFees).storeMaybeRef(errand);
  head
    .storeAddress(wallet.address)
    .storeBit(0)
    .storeCoins(changes.forward ?? forward)
    .storeMaybeRef(payload);

  const master = Address.parse(desk.practice.config.chains.ton!.tokens.USDT!.address);
  const cell = beginCell().storeAddress(wallet.address).endCell();
  const { stack } = await desk.ton.client.runMethod(master, 'get_wallet_address', [
    { type: 'slice', cell },
  ]);
  const messages = [internal({ to: stack.readAddress(), value, body: head.endCell() })];
  await wallet.sendTransfer({
    seqno: 0,
    timeout: 2 ** 32 - 1,
    secretKey,
    messages,
    sendMode: SendMode.PAY_GAS_SEPARATELY,
  });

  await expect.poll(() => desk.ton.jettonBalance(wallet.address)).toBe(0n);
  return { file, wallet: `${wallet.address}` };
}

test('what crossed either way, or stayed on TON, is found from either end and never added again', async () => {
  const { item } = await desk.ton.give(desk.wallet(), { nft: true });
  const also = [
    { token: 'PASS', item },
    { token: 'TON', amount: '5' },
  ];
  const file = [
    toTac({ recipient: desk.account }),
    toTac({ token: 'TON', amount: '2.5' }),
    toTon({ comment: '104477' }),
    toTon({ token: 'TON', amount: '3' }),
  ];
  const actions = [{ do: 'deposit', market: 'usdt-vault', amount: 'all' }];
  const planned = await desk.planJson([...file, { ...toTac(), also }, { ...toTac(), actions }]);
  const sent = await desk.until(await desk.approve(planned), 'delivered');
  const [back] = await desk.pay([toTon({ from_chain: 'tac', amount: '40' })]);

  const all = await foundAfresh(sent[0]!.originTx!);
  expect(all.map(termsOf)).toEqual(expect.arrayContaining(sent.map(termsOf)));
  expect(all.map(({ status }) => status)).toEqual(sent.map(() => 'delivered'));
  expect(await foundAfresh(desk.wallet())).toHaveLength(sent.length);

  for (const transfer of [sent[0]!, sent[2]!, back!]) {
    const searchKeys = [transfer.stages.find(isArrival)!.tx!, transfer.operation?.id ?? []].flat();
    for (const text of searchKeys)
      expect((await foundAfresh(text)).map(termsOf), text).toEqual([termsOf(transfer)]);
  }
  expect((await foundAfresh(back!.originTx!)).map(termsOf)).toEqual([termsOf(back!)]);

  for (const text of [desk.wallet(), back!.originTx!]) await desk.api.support.investigate({ text });
  expect((await desk.api.transfers.list({})).total).toBe(sent.length + 1);

  const recovered = await desk.newHome().api.history.recover({ address: desk.wallet() });
  expect(recovered).toMatchObject([{ found: sent.length, unexplained: [], behind: null }]);
});

test('a lost journal recovers actions before and after their delivery, and pays none again', async () => {
  const actions = [{ do: 'deposit', market: 'usdt-vault', amount: 'all' }];
  const transfers = [toTac(), toTon({ amount: '70' })].map((each) => ({ ...each, actions }));
  const file = { name: 'again.json', text: JSON.stringify({ transfers }) };

  await desk.practice.controls.setSolver('off');
  const planned = await desk.approve(await desk.planJson(transfers));
  const sent = await desk.until(planned, (each) => stagesOf(each).includes('published'));
  expect(sent.map(({ status }) => status)).toEqual(['in_flight', 'in_flight']);

  async function recovered(expected: TransferView[]) {
    const { api } = desk.newHome();
    expect(await api.history.recover({ address: desk.wallet() })).toMatchObject([
      { found: 2, unexplained: [], behind: null },
    ]);
    const found = (await api.transfers.list({})).transfers;
    expect(found.map(termsOf)).toEqual(expect.arrayContaining(expected.map(termsOf)));
    expect(codesOf((await api.batches.plan(file)).errors)).toEqual(['repeat', 'repeat']);
    return api;
  }
  const early = await recovered(sent);

  await desk.practice.controls.setSolver('normal');
  const paid = await desk.until(sent, 'delivered');
  for (const api of [early, await recovered(paid)]) {
    await api.sync({});
    const found = (await api.transfers.list({ status: ['delivered'] })).transfers;
    expect(found.map(({ holdings }) => holdings)).toEqual(
      expect.arrayContaining(paid.map(({ holdings }) => holdings)),
    );
  }
  expect(await desk.spentOnTon()).toBe(usdc('170'));
});

test('a round trip is found as far as its recipient on TON, whose hashes have no 0x', async () => {
  const [sent] = await desk.pay([toTon({ rail: 'tac' })]);
  const [found] = await foundAfresh(sent!.originTx!);

  expect({ ...termsOf(found!), chain: found!.chain }).toEqual({ ...termsOf(sent!), chain: 'ton' });
  const { where, reply, evidence } = found!.diagnosis;
  expect(where).toBe(`100.00 USDT went to ${sent!.recipient} on ton.`);
  expect(reply).toContain(`to ${sent!.recipient} on TON was delivered`);
  expect(reply).toContain(`transaction ${sent!.stages.find(isArrival)!.tx!.slice(2)} on TON`);
  expect(evidence.filter((line) => /on ton.*0x/.test(line))).toEqual([]);

  const { api } = desk.newHome();
  const { transfers } = await api.support.investigate({ text: sent!.originTx!.slice(2) });
  const { name } = await api.batches.get({ batch: transfers[0]!.batch });
  expect(name).toContain(`Found from ${sent!.originTx!.slice(2, 12)}`);
});

test("a lost journal recovers a highload wallet's payments, and does not make them again", async () => {
  await desk.switchWallet('highload-v3');
  const file = [toTac(), toTon()];
  const [paid] = await desk.pay(file);
  expect(await foundAfresh(paid!.originTx!)).toHaveLength(2);

  const { api } = desk.newHome();
  expect(await api.history.recover({ address: desk.wallet() })).toMatchObject([
    { chain: 'ton', found: 2, behind: null },
  ]);

  const plan = (rows: typeof file) =>
    api.batches.plan({ name: 'payouts.csv', text: csv(rows), options: {} });
  expect(codesOf((await plan(file)).errors)).toEqual(['repeat', 'repeat']);
  expect((await plan([toTac()])).errors).toEqual([]);
});

test('a rollback is found by its refund, and can be resent only once it is final', async () => {
  const [back] = await desk.pay([toTac({ recipient: UNSERVED_RECIPIENT })], 'refunded');
  expect(await foundAfresh(back!.refund!.tx)).toMatchObject([
    { originTx: back!.originTx, canResend: false, diagnosis: { code: 'rollback_not_final' } },
  ]);

  await desk.practice.controls.advance(PAST_FINALITY);
  expect(await diagnosed(desk, back!, 'refunded')).toMatchObject({
    canResend: true,
    diagnosis: { step: 'resend' },
  });
  expect(await desk.spentOnTon()).toBe(0n);
});

test("a stranger's underpaid operation and stranded jettons are told apart, however long they wait", async () => {
  const underpaid = await strangerSends({ executorFee: 1n });
  const stranded = await strangerSends({ forward: 1n });
  const [waiting, lost] = [await only(desk, underpaid.wallet), await only(desk, stranded.wallet)];

  for (const seconds of [1, 4_000]) {
    await desk.practice.controls.advance(seconds);
    for (const [transfer, code] of [
      [waiting, 'tac_fee_too_low'],
      [lost, 'jettons_stranded'],
    ] as const)
      expect(await diagnosed(desk, transfer, code)).toMatchObject({
        canResend: false,
        books: { held: usdc('100') },
      });
  }
  expect(await desk.received([...underpaid.file, ...stranded.file])).toEqual([0n, 0n]);
});

test("TON's nodes are added and watched one by one, and the check-up reads its jettons", async () => {
  const [sound] = desk.practice.config.chains.ton!.rpc;
  const root_hash = 'F6OpKZKqvqeFp6CQmFomXNMfMj2EnaUSOXN+Mh+wVWk=';
  const other = await desk.proxyFor(sound!);
  const url = other.url + new URL(sound!).pathname;
  await desk.api.settings.change({ kind: 'add-node', chain: 'ton', url });
  desk.configure(({ chains: { ton } }) => {
    ton.rpc.push(url);
    ton.tokens.USDC = ton.tokens.USDT;
  });

  const failures = async () =>
    (await desk.api.home.checkUp()).checks.filter(({ state }) => state === 'failed');
  expect(await failures()).toMatchObject([
    { subject: 'ton USDC', message: expect.stringContaining('its symbol is USDT') },
  ]);

  other.meddle = () => ({ ok: true, result: { init: { root_hash } } });
  const foreign = expect.stringContaining("serves TON's mainnet");
  expect(await failures()).toMatchObject([{ subject: 'ton nodes', message: foreign }]);
  expect((await desk.api.settings.health()).at(-1)).toMatchObject({
    chain: 'ton',
    nodes: [{ behind: false }, { trouble: foreign }],
  });
});
