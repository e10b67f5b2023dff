// USDT0, on LayerZero's real endpoint and on the practice network's. rails.test.ts has what all rails share.
import {
  concat,
  decodeFunctionData,
  type Hex,
  keccak256,
  pad,
  parseAbi,
  parseEther,
  toEventSelector,
  toHex,
  zeroAddress,
} from 'viem';
import { beforeEach, describe, expect, test } from 'vitest';
import { OFT_RECEIVED } from '../../src/main/rails/usdt0/contracts.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { deploy, testArtifact } from '../support/contracts.ts';
import { codesOf, deskForEachTest, stagesOf, usdc } from '../support/desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { deployOfts, ENDPOINTS, FEE } from '../support/oft.ts';
import { addressOf } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcResult } from '../support/proxy.ts';
import { diagnosed, only } from '../support/support.ts';

const desk = deskForEachTest({ protocols: ['eco', 'usdt0'] });

const PADDED = parseEther('0.0012');

const out = (changes: Record<string, string> = {}) =>
  row({ rail: 'usdt0', token: 'USDT', from_chain: 'ethereum', ...changes });
const back = (changes: Record<string, string> = {}) =>
  out({ from_chain: 'arbitrum', chain: 'ethereum', ...changes });

const sent = (...file: FileRow[]) => desk.pay(file, 'in_flight');

async function refusalOf(each: FileRow): Promise<string> {
  const { errors } = await desk.plan([each]);
  return errors.map(({ code, message }) => `${code}: ${message}`).join();
}

async function complete({ id }: { id: string }): Promise<void> {
  const { digest } = await desk.api.remedies.preview({ id, step: 'complete' });
  await desk.api.remedies.take({ id, step: 'complete', digest, reason: 'It is stuck.' });
}

async function expectNoResend(transfer: TransferView): Promise<void> {
  expect(transfer).toMatchObject({ canResend: false, reclaim: null });
  await expect(desk.api.transfers.resend(transfer)).rejects.toThrow(/pay twice|attention first/);
}

describe.each(ENDPOINTS)('on the %s endpoint', (kind) => {
  let ofts: Awaited<ReturnType<typeof deployOfts>>;
  beforeEach(async () => {
    ofts = await deployOfts(desk, kind);
  });

  test('equal rows are each paid once, in full, and only the fee that is due is kept', async () => {
    const recipient = newAddress();
    const file = ['A', 'B'].map((reference) => out({ recipient, reference, amount: '12.345678' }));
    const planned = await desk.plan(file);
    expect(codesOf(planned.warnings)).toContain('no_refund');
    expect(planned.batch!.review.gas).toMatchObject([{ tolls: [{ amount: 2n * PADDED }] }]);

    const client = desk.practice.client('ethereum');
    const transfers = await desk.until(await desk.approve(planned), 'in_flight');
    const { input, value } = await client.getTransaction({ hash: transfers[0]!.originTx as Hex });
    const abi = parseAbi([
      'function send((uint32, bytes32, uint256, uint256, bytes, bytes, bytes), (uint256, uint256), address)',
    ]);
    const [[, , amount, least]] = decodeFunctionData({ abi, data: input }).args;
    expect([amount, least, value]).toEqual([usdc('12.345678'), usdc('12.345678'), PADDED]);
    expect(await client.getBalance({ address: ofts.ethereum.verifier })).toBe(2n * FEE);

    // One delivery must not pass for both.
    const [first, second] = await Promise.all(
      transfers.map((each) => ofts.messageOf(each.originTx)),
    );
    await first!.relay();
    expect(await desk.poll(transfers)).toMatchObject([
      { status: 'delivered', orderId: first!.guid, books: { fees: 0n } },
      { status: 'in_flight', orderId: second!.guid },
    ]);
    await second!.relay();
    await desk.until(transfers, 'delivered');
    expect((await desk.received(file))[0]).toBe(usdc('24.691356'));

    // Where the OFT burns, it needs no approval.
    const home = [back({ amount: '20' })];
    const [returning] = await sent(...home);
    await (await ofts.messageOf(returning!.originTx, 'arbitrum')).relay();
    await desk.until([returning!], 'delivered');
    expect([await desk.received(home), await desk.nonce('arbitrum')]).toEqual([[usdc('20')], 1]);
  });

  test('a stuck message is diagnosed at each step, and completed once', async () => {
    const earlier = await ofts.messageOf(await ofts.sendAs('stranger', newAddress(), 1n));
    const file = [out()];
    const [transfer] = await sent(...file);
    const message = await ofts.messageOf(transfer!.originTx);
    await diagnosed(desk, transfer!, 'on_its_way');

    await desk.practice.controls.advance(7_200);
    await expectNoResend(await diagnosed(desk, transfer!, 'message_unverified'));

    await message.verify();
    const blocked = await diagnosed(desk, transfer!, 'message_blocked');
    expect(blocked.diagnosis.summary).toContain('until message 1 of its route is verified');
    await expect(complete(blocked)).rejects.toThrow(/cannot be completed now/);
    await expect(message.execute()).rejects.toThrow();

    // An earlier message that is verified holds up nothing, though it is never executed.
    await earlier.verify();
    const ready = await diagnosed(desk, transfer!, 'needs_completion');
    await expectNoResend(ready);
    await desk.poll([ready]);
    expect(await desk.nonce('arbitrum')).toBe(0);

    await complete(ready);
    const [paid] = await desk.until([ready], 'delivered');
    expect(stagesOf(paid!)).toEqual(['planned', 'signed', 'funded', 'verified', 'delivered']);
    await expect(message.execute()).rejects.toThrow();
    expect(await desk.received(file)).toEqual([usdc('100')]);
  });

  test('an empty pool is found before the send, and a delivery that fails later can be retried', async () => {
    expect(await refusalOf(back())).toMatch(/^would_revert: .*ethereum/);

    await desk.practice.mint('ethereum', 'USDT', ofts.ethereum.oft, usdc('100'));
    const file = [back()];
    const [transfer] = await sent(...file);
    await desk.practice.client('ethereum').setStorageAt({
      address: desk.practice.token('ethereum', 'USDT'),
      index: keccak256(concat([pad(ofts.ethereum.oft), toHex(1, { size: 32 })])),
      value: toHex(0, { size: 32 }),
    });
    await (await ofts.messageOf(transfer!.originTx, 'arbitrum')).verify();

    await expectNoResend(await diagnosed(desk, transfer!, 'delivery_failed'));
    const offered = async () =>
      (await desk.api.support.diagnose({ id: transfer!.id })).diagnosis.remedies;
    expect(await offered()).not.toContain('complete');
    await expect(complete(transfer!)).rejects.toThrow(/It would fail on ethereum/);

    await desk.practice.mint('ethereum', 'USDT', ofts.ethereum.oft, usdc('100'));
    expect(await offered()).toContain('complete');
    await complete(transfer!);
    await desk.until([transfer!], 'delivered');
    expect(await desk.received(file)).toEqual([usdc('100')]);
  });

  test('a message that the issuer clears or skips is not taken for delivered, nor resent', async () => {
    const file = [out(), out()];
    const transfers = await sent(...file);
    const [cleared, skipped] = await Promise.all(
      transfers.map(({ originTx }) => ofts.messageOf(originTx)),
    );
    await cleared!.verify();
    const endings = [await cleared!.clear(), await skipped!.skip()];

    await desk.practice.controls.advance(60);
    await desk.poll(transfers);
    for (const [index, transfer] of transfers.entries()) {
      const seen = await diagnosed(desk, transfer, 'message_cleared');
      expect(seen).toMatchObject({ status: 'attention', books: { held: usdc('100') } });
      expect(seen.stages.at(-1)).toMatchObject({
        name: 'cleared',
        tx: endings[index]!.transactionHash,
      });
      await expectNoResend(seen);
    }
    expect(await desk.received(file)).toEqual([0n, 0n]);
  });

  test('a node that leaves out the log of a delivery does not make it look cleared', async () => {
    const transfers = await sent(out());
    await (await ofts.messageOf(transfers[0]!.originTx)).relay();

    const node = await desk.proxyNode(
      'arbitrum',
      onMethod('eth_getLogs', (request, forward) =>
        JSON.stringify(request).includes(toEventSelector(OFT_RECEIVED))
          ? rpcResult(request, [])
          : forward(),
      ),
    );
    expect(await desk.poll(transfers)).toMatchObject([{ status: 'in_flight', stale: true }]);

    node.meddle = undefined;
    await desk.until(transfers, 'delivered');
  });

  test("anybody's transfer is found by either hash, its guid or its sender, and completed", async () => {
    const recipient = newAddress();
    const word = concat([toHex(7, { size: 12 }), recipient]).toLowerCase() as Hex;
    const tx = await ofts.sendAs(`customer of ${kind}`, word, usdc('7'));
    const message = await ofts.messageOf(tx);
    await message.verify();

    // The OFT pays the last 20 bytes of whatever it is given.
    const { remarks } = await desk.api.support.investigate({ text: tx });
    expect(remarks.join()).toContain(`pays its last 20 bytes, ${recipient}`);
    const found = await only(desk, tx);
    expect(found).toMatchObject({ rail: 'usdt0', recipient, diagnosis: { step: 'complete' } });

    await complete(found);
    const [paid] = await desk.until([found], 'delivered');
    expect(await desk.practice.balance('arbitrum', 'USDT', recipient)).toBe(usdc('7'));

    for (const text of [paid!.stages.at(-1)!.tx, message.guid, addressOf(`customer of ${kind}`)]) {
      const { transfers } = await desk.newHome().api.support.investigate({ text: text! });
      expect(transfers, text!).toMatchObject([{ id: found.id, status: 'delivered' }]);
    }
  });

  test('a renewed fee stays within the approval, and a higher one is not paid', async () => {
    const approved = await desk.approve(await desk.plan([out()]));
    await ofts.setFee(PADDED);
    await desk.practice.controls.advance(900);
    expect(await desk.until(approved, 'in_flight')).toMatchObject([{ toll: [{ amount: PADDED }] }]);

    const planned = await desk.plan([out()]);
    await ofts.setFee(2n * PADDED);
    await desk.practice.controls.advance(900);
    await desk.poll(await desk.approve(planned));
    expect((await desk.api.batches.whole({ batch: planned.batch!.id })).errors).toMatchObject([
      { code: 'price_moved', message: expect.stringContaining('fees on ethereum have risen') },
    ]);
    expect(await desk.spent('ethereum', 'USDT')).toBe(usdc('100'));
  });

  test('a send that a reorg undoes after it was verified is not sent again', async () => {
    const client = desk.practice.client('ethereum');
    const before = await client.getBlockNumber();
    const file = [out()];
    const transfers = await sent(...file);
    const message = await ofts.messageOf(transfers[0]!.originTx);
    await message.verify();
    const used = await desk.nonce('ethereum');

    await client.setAutomine(false);
    const depth = Number((await client.getBlockNumber()) - before);
    await client.request({ method: 'anvil_reorg', params: [depth, []] } as any);
    await client.setAutomine(true);
    for (let nonce = 0; nonce < used; nonce++)
      await desk.practice.sendAs('ethereum', desk.role, { to: desk.account });

    await desk.practice.controls.advance(1);
    await expectNoResend((await desk.until(transfers, 'attention'))[0]!);

    // The next send gets the same guid, and the delivery of the first is not its own.
    const [next] = await sent(out({ amount: '5' }));
    await message.execute();
    expect(await desk.poll([...transfers, next!])).toMatchObject([
      { status: 'delivered', canResend: false, books: { left: 0n } },
      { status: 'attention', summary: expect.stringContaining('for another payment') },
    ]);
  });
});

test('a fee that is in the books before its transfer leaves nothing in Suspense', async () => {
  // What the practice endpoint keeps. It returns the rest of the padded fee with no log.
  const amount = -parseEther('0.0002');
  await desk.pay([out()]);
  await desk.practice.controls.advance(0);
  const { api } = desk.newHome();
  const coinLines = async () =>
    (await api.books.statement({ chain: 'ethereum', token: 'ETH' })).statements[0]!.lines.filter(
      ({ kind }) => kind !== 'gas',
    );

  expect(await coinLines()).toMatchObject([{ kind: 'payment', amount }]);
  await api.history.recover({});
  expect(await coinLines()).toMatchObject([{ kind: 'fee', amount }]);
  expect((await api.books.month({})).waiting).toBe(0);
});

test('the practice relayer leaves one recipient verified and unpaid, which holds up no other', async () => {
  const [stuck, other] = await desk.send([out({ recipient: UNSERVED_RECIPIENT }), out()]);
  await desk.until([other!], 'delivered');

  await complete(await diagnosed(desk, stuck!, 'needs_completion'));
  await desk.until([stuck!], 'delivered');
});

test('a statement has only the fee that was kept, in a home that did not sign the send too', async () => {
  await desk.pay([out()]);
  await desk.practice.controls.advance(0);
  const held = await desk.practice.client('ethereum').getBalance({ address: desk.account });

  for (const { books } of [desk.api, desk.newHome().api]) {
    const { statements } = await books.statement({ chain: 'ethereum', token: 'ETH' });
    expect(statements).toMatchObject([{ opening: parseEther('100'), closing: held }]);
    expect(statements[0]!.lines.filter(({ kind }) => kind === 'unexplained')).toEqual([]);
  }
});

test('nothing is planned for a bridged USDT, at either end', async () => {
  // As on Optimism, where USDT is not the OFT's token.
  const tokens = (chain: 'arbitrum') => desk.practice.config.chains[chain]!.tokens;
  desk.configure(({ chains }) => {
    chains.arbitrum.tokens = { USDT: tokens('arbitrum').USDC, USDT0: tokens('arbitrum').USDT };
  });

  for (const each of [out(), back()])
    expect(await refusalOf(each)).toMatch(
      /on arbitrum is USDT0 \(0x\w+\), and USDT \(0x\w+\) is another/,
    );
  expect(await refusalOf(out({ token: 'USDT0', from_token: 'USDT' }))).toBe('');
  expect(await refusalOf(out({ token: 'USDT0', from_token: 'USDC' }))).toMatch(
    /only USDT and USDT0/,
  );
});

test('nothing is planned where the money could not arrive, or could not be spent', async () => {
  const ofts = await deployOfts(desk, 'real');
  const frozen = newAddress();
  await ofts.block(frozen);
  expect(await refusalOf(out({ recipient: frozen }))).toMatch(/^frozen_recipient/);

  // An OFT would pay these: the first to 0x…dEaD, and the second to whoever has those bytes here.
  for (const recipient of [zeroAddress, 'TFpwDaAEbJTCxekeQ2WpymdpZqYNUiMCMF', ofts.arbitrum.oft])
    expect((await desk.plan([out({ recipient })])).errors, recipient).toMatchObject([
      { column: 'recipient' },
    ]);

  await ofts.setPeer('arbitrum', newAddress());
  expect(await refusalOf(out())).toMatch(/the OFT on arbitrum takes nothing from/);
  expect(await refusalOf(back())).toMatch(/the OFT on arbitrum does not send to/);

  desk.configure(({ rails }) => Object.assign(rails.usdt0.contracts.arbitrum, { eid: 30_420 }));
  expect(await refusalOf(out())).toMatch(/eid is 30420, and the OFT's endpoint has 30110/);
  desk.configure(({ rails }) => Object.assign(rails.usdt0.contracts.arbitrum, { oft: frozen }));
  expect(await refusalOf(out())).toMatch(/is not an OFT/);
  desk.configure(({ rails }) => Object.assign(rails, { usdt0: {} }));
  expect(await refusalOf(out())).toMatch(/has no rails.usdt0.contracts.ethereum/);
});

test("the fee counts toward the native coin's limits, across batches", async () => {
  const limit = (...limits: object[]) =>
    desk.configure(({ accounts }) => {
      accounts[desk.role].policy = { limits: [{ token: 'USDT' }, ...limits] };
    });

  // The practice fee is 0.0002, and is padded by a fifth.
  limit({ token: 'ETH', perTransfer: '0.0002' });
  expect(await refusalOf(out())).toMatch(/It may spend 0.00024 ETH/);

  limit();
  await desk.pay([out()]);
  limit({ token: 'ETH', perDay: '0.0004' });
  expect(await refusalOf(out())).toMatch(/the last 24 hours to 0.00048 ETH/);
});

test("the comparison shows the fee, and counts it in the rail's total", async () => {
  // With no feed the fee has no price, and only a large transfer saves enough to risk it.
  const { transfers } = await desk.plan(
    ['100', '500000'].map((amount) => out({ rail: '', amount })),
  );
  expect(transfers.map(({ rail }) => rail)).toEqual(['eco', 'usdt0']);

  const client = desk.practice.client('ethereum');
  const gasFeed = await deploy(client, testArtifact('Feed'), 3_000n * 10n ** 8n, 0);
  desk.configure(({ chains }) => Object.assign(chains.ethereum, { gasFeed }));

  const { quotes } = await desk.api.compose.compare({ cells: out({ rail: '' }) });
  const { fee, gas, nativeFee, total } = quotes.find(({ rail }) => rail === 'usdt0')!.offer!;
  expect([fee.amount, nativeFee]).toMatchObject([
    0n,
    { amount: parseEther('0.00024'), token: 'ETH' },
  ]);

  const gasCost = (gas!.amount * usdc('3000')) / parseEther('1');
  expect(Number(total!.amount - gasCost - usdc('0.72'))).toBeOneOf([0, 1]);
});
