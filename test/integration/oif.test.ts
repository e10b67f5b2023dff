// What is peculiar to the Open Intents Framework, and to paying by a signed message.
import { join } from 'node:path';
import { sql } from 'kysely';
import { bytesToHex, encodeFunctionData, erc20Abi, pad, parseEther } from 'viem';
import { expect, test } from 'vitest';
import { PERMIT2 } from '../../src/main/chains/evm/permits.ts';
import { authorizationsOf } from '../../src/main/journal/queries/transactions.ts';
import { SETTLER_ABI } from '../../src/main/rails/oif/contracts.ts';
import {
  LIES,
  PRACTICE_CHAINS,
  THIEF,
  UNSERVED_RECIPIENT,
} from '../../src/shared/practice-network.ts';
import { codesOf, deskForEachTest, PAST_REWARD, stagesOf, usdc } from '../support/desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { FIXTURES, openApi } from '../support/openapi.ts';
import { addressOf } from '../support/practice.ts';
import { type Meddler, onMethod } from '../support/proxy.ts';

const desk = deskForEachTest({ protocols: ['oif'] });

const on = (changes: Record<string, string> = {}): FileRow => row({ rail: 'oif', ...changes });
const FROM_DAI = { from_chain: 'ethereum', from_token: 'DAI' };

function signInstead(): void {
  desk.configure(({ accounts }) => {
    accounts[desk.role].permits = true;
  });
}

function approve(chain: 'ethereum' | 'arbitrum', token: string, role: string, ...args: any) {
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args });
  return desk.practice.sendAs(chain, role, { to: desk.practice.token(chain, token), data });
}

async function allowPermit2(dai: string): Promise<void> {
  signInstead();
  await approve('ethereum', 'DAI', desk.role, PERMIT2, parseEther(dai));
}

const onOrders =
  (meddle: Meddler): Meddler =>
  (request, forward) =>
    request.signature ? meddle(request, forward) : forward();

async function refusal(file = [on()]): Promise<string> {
  return (await desk.plan(file)).errors.map(({ message }) => message).join();
}

test('Permit2 pays as far as its standing allowance goes, and a transaction pays the rest', async () => {
  await allowPermit2('250');
  // A solver may pack its calldata, so that no signature shows in it.
  await desk.proxyNode(
    'ethereum',
    onMethod('eth_getTransactionByHash', async (_, forward) => {
      const reply = await forward();
      return { ...reply, result: reply.result && { ...reply.result, input: '0x' } };
    }),
  );
  const file = [on(FROM_DAI), on(FROM_DAI), on(FROM_DAI)];

  const paid = await desk.pay(file);
  await desk.until(paid, (each) => stagesOf(each).includes('withdrawn'));

  const orders = await Promise.all(paid.map(desk.order));
  expect(orders.map(({ signing }) => signing?.kind)).toEqual(['permit2', 'permit2', undefined]);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(await desk.spent('ethereum', 'DAI')).toBe(parseEther('300.36'));
  // Its own approval of Permit2, and then one approval and one opening.
  expect(await desk.nonce('ethereum')).toBe(3);
});

test('a signature is journalled before it is shown, and is a payment until it lapses', async () => {
  signInstead();
  const { db } = (await desk.home.open()).journal;
  const sender = { account: desk.account, chainId: PRACTICE_CHAINS.base.id };
  const shown: { request: any; journalled: any[] }[] = [];
  const service = await desk.proxyService(
    'oif',
    onOrders(async (request) => {
      shown.push({ request, journalled: await authorizationsOf(db, sender) });
      return { status: 'rejected', message: 'No stock' };
    }),
  );

  const file = [on()];
  const sent = await desk.send(file);
  const { request, journalled } = shown[0]!;
  expect(journalled.map(({ content }) => content.signature)).toEqual([
    bytesToHex(Uint8Array.from(request.signature[0])),
  ]);
  expect(await desk.poll(sent)).toMatchObject([
    { status: 'sending', summary: expect.stringMatching(/No stock/) },
  ]);
  await expect(desk.api.transfers.resend(sent[0]!)).rejects.toThrow(/could pay twice/);

  await desk.practice.controls.advance(PAST_REWARD);
  const [lapsed] = await desk.until(sent, ({ final }) => final);
  expect(lapsed).toMatchObject({ status: 'failed', originTx: null, canResend: true });
  expect(stagesOf(lapsed!)).toEqual(['planned', 'signed', 'lapsed']);

  service.meddle = undefined;
  const late = await fetch(`${service.url}/v1/orders`, {
    method: 'POST',
    body: JSON.stringify(request),
  });
  expect(await late.json()).toMatchObject({ status: 'rejected' });

  await desk.until(await desk.approve(await desk.api.transfers.resend(lapsed!)), 'delivered');
  expect([await desk.received(file), await desk.spent()]).toEqual([[usdc('100')], usdc('100.12')]);
});

test('a restored journal sees a gasless payment, even beside a live signature for as much', async () => {
  signInstead();
  const service = await desk.proxyService(
    'oif',
    onOrders(() => ({ status: 'received' })),
  );
  await desk.send([on()]);

  const restored = desk.newHome();
  const { db } = (await desk.home.open()).journal;
  await sql`vacuum into ${join(restored.path, 'journal.sqlite')}`.execute(db);

  service.meddle = undefined;
  const file = [on()];
  await desk.pay(file);

  const again = await restored.api.batches.plan({ name: 'a.csv', text: csv(file), options: {} });
  expect(codesOf(again.errors)).toEqual(['journal_behind']);
  expect([await desk.nonce(), await desk.spent()]).toEqual([0, usdc('100.12')]);
  expect(await refusal()).toBe('');
});

test('an unknown status is no acceptance, and the chain still shows the order open', async () => {
  signInstead();
  await desk.practice.controls.setService('oif', { mode: 'odd-status' });

  await desk.pay([on()]);

  const { db } = (await desk.home.open()).journal;
  const sender = { account: desk.account, chainId: PRACTICE_CHAINS.base.id };
  expect(await authorizationsOf(db, sender)).toMatchObject([
    { rejection: expect.stringMatching(/not what it should be, at status/) },
  ]);
});

test('a forged fill is no delivery, and a true one bars the refund that the settler would give', async () => {
  const { practice } = desk;
  await practice.controls.setSolver('off');
  const file = [on()];
  const sent = await desk.pay(file, 'in_flight');
  const { id, standard, outputSettler } = await desk.order(sent[0]!);

  await practice.mint('arbitrum', 'USDC', addressOf('forger'), 1n);
  await approve('arbitrum', 'USDC', 'forger', outputSettler, 1n);
  const args = [
    id,
    { ...standard.outputs[0], amount: 1n },
    standard.fillDeadline,
    pad(THIEF),
  ] as const;
  const data = encodeFunctionData({ abi: SETTLER_ABI, functionName: 'fill', args });
  await practice.sendAs('arbitrum', 'forger', { to: outputSettler, data });
  expect(await desk.poll(sent)).toMatchObject([{ status: 'in_flight' }]);

  await practice.controls.setSolver('no-proof');
  await desk.until(sent, 'delivered');
  await practice.controls.advance(PAST_REWARD);
  expect(await desk.poll(sent)).toMatchObject([{ status: 'delivered', reclaim: null }]);
  await desk.api.refunds.send({ ids: [sent[0]!.id] }).catch(() => {});
  expect([await desk.nonce(), await desk.spent()]).toEqual([2, usdc('100.12')]);

  await practice.controls.setSolver('normal');
  const [settled] = await desk.until(sent, (each) => stagesOf(each).includes('withdrawn'));
  expect(settled!.books).toMatchObject({ delivered: usdc('100'), fees: usdc('0.12'), held: 0n });
  expect(await desk.received(file)).toEqual([usdc('100') + 1n]);
});

test('each changed term of a message is refused by its name', async () => {
  await allowPermit2('1000');
  for (const about of LIES) {
    await desk.practice.controls.setService('oif', { mode: 'lie', about });
    expect(await refusal([on(FROM_DAI)])).toMatch(new RegExp(`order that has [a-z ]*${about}`));
  }
  await desk.practice.controls.setService('oif', { mode: 'normal' });

  const service = await desk.proxyService('oif');
  const editing = (edit: (message: any) => void): void => {
    service.meddle = async (_, forward) => {
      const reply = await forward();
      edit(reply.quotes[0].order.payload.message);
      return reply;
    };
  };
  const inOutput = (change: object) => (message: any) =>
    Object.assign(message.witness.outputs[0], change);

  for (const [edit, words] of [
    [inOutput({ settler: pad(THIEF) }), /another output settler: 0x6660/],
    [inOutput({ oracle: pad(THIEF) }), /another output oracle/],
    [({ witness }: any) => Object.assign(witness, { inputOracle: THIEF }), /another input oracle/],
    [inOutput({ callbackData: '0x01' }), /a callback/],
    [inOutput({ context: `0x01${'00'.repeat(40)}` }), /not a fixed price/],
    [inOutput({ context: `0xe0${'ff'.repeat(36)}` }), /outlasts its deadline/],
    [({ witness }: any) => witness.outputs.push(witness.outputs[0]), /exactly one/],
    [(message: any) => Object.assign(message, { deadline: '1' }), /past, or too near/],
  ] as const) {
    editing(edit);
    expect(await refusal([on(FROM_DAI)])).toMatch(words);
  }

  editing((message) => Object.assign(message, { nonce: pad(THIEF) }));
  expect(await refusal()).toMatch(/another id/);

  editing((message) => Object.assign(message, { nonce: '7' }));
  expect(await refusal([on(FROM_DAI), on(FROM_DAI)])).toMatch(/repeats an order/);
  await desk.pay([on(FROM_DAI)]);
  expect(await refusal([on(FROM_DAI)])).toMatch(/a nonce that 0x\w+ has used before/);
});

test("the reference solver's message is opened by a transaction, or signed in its dialect", async () => {
  const service = await desk.proxyService('oif');
  desk.configure(({ rails }) => {
    rails.oif.dialect = 'reference';
  });
  const file = [on(), on(), on()];
  await desk.pay(file.slice(0, 1));
  expect(await desk.nonce()).toBe(2);

  signInstead();
  await desk.pay(file.slice(1, 2));
  // Its address may end in /api already.
  desk.configure(({ rails }) => {
    rails.oif.api += '/api';
  });
  await desk.pay(file.slice(2));

  expect([await desk.received(file), await desk.nonce()]).toEqual([file.map(() => usdc('100')), 2]);
  expect(new Set(service.heads.map(({ path }) => path))).toEqual(
    new Set(['/api/v1/quotes', '/api/v1/orders']),
  );
});

test("LI.FI's keeper refunds an unfilled order two days before the desk could", async () => {
  const transfers = await desk.pay(
    [on({ rail: 'lifi', recipient: UNSERVED_RECIPIENT })],
    'in_flight',
  );

  await desk.practice.controls.advance(800);
  await desk.until(transfers, 'refunded');
  await desk.practice.controls.advance(1);

  expect(await desk.until(transfers, ({ final }) => final)).toMatchObject([{ canResend: true }]);
  expect([await desk.spent(), await desk.nonce()]).toEqual([0n, 2]);
});

test.runIf(FIXTURES)("requests and the stand-in's replies fit the OIF's schemas", async () => {
  const api = openApi('oif-openapi.yaml');
  const forms = new Set<string>();
  const faults: string[] = [];

  await desk.proxyService('oif', async (request, forward) => {
    const [path, reply] = [request.signature ? '/v1/orders' : '/v1/quotes', await forward()];
    faults.push(...api.faultsInBody(path, request), ...api.faultsInReply(path, 'post', reply));
    forms.add(`${path} ${(request.order ?? reply.quotes[0].order).type}`);
    return reply;
  });
  await desk.plan([on()]);
  await allowPermit2('1000');
  await desk.pay([on(), on(FROM_DAI)]);

  expect(faults).toEqual([]);
  expect(forms.size).toBe(5);
});
