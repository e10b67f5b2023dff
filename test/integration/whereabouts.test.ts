// What the desk says of where the money is, in the cases where the plan alone would mislead.
import { encodeFunctionData, parseAbi } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { actionRow, planJson } from '../support/actions.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, SILENCE } from '../support/proxy.ts';
import { diagnosed, only } from '../support/support.ts';

const desk = deskForEachTest();

async function refundedRow(reference: string) {
  await desk.practice.controls.setSolver('off');
  const file = [row({ reference })];
  const [sent] = await desk.pay(file, 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [sent!.id] });
  await desk.practice.controls.advance(60);
  await desk.until([sent!], ({ final }) => final);
  await desk.practice.controls.setSolver('normal');
  return { file, sent: sent! };
}

test('each address is said to have what its actions really gave it', async () => {
  const other = newAddress();
  const planned = await planJson(
    desk,
    actionRow([{ do: 'transfer', to: other, amount: '900' }]),
    actionRow([{ do: 'swap', into: 'DAI', amount: 'all' }], { amount: '500' }),
  );
  const [split, swapped] = await desk.until(await desk.approve(planned), 'delivered');

  const { summary, diagnosis } = await desk.api.support.diagnose(split!);
  for (const text of [summary, diagnosis.where, diagnosis.reply]) {
    expect(text).toContain(`900.00 USDC went to ${other}`);
    expect(text).toContain(`100.00 USDC went to ${split!.recipient}`);
  }

  const dai = await desk.practice.balance('arbitrum', 'DAI', swapped!.recipient as any);
  expect(swapped!.holdings).toMatchObject([
    { role: 'recipient', token: 'DAI', amount: dai },
    { role: 'fee', amount: swapped!.from.fee },
  ]);
  expect((await desk.api.support.diagnose(swapped!)).diagnosis.where).not.toContain('500.00 USDC');
});

test("with only the destination's node down, a payment is funded and its delivery unknown", async () => {
  const destination = await desk.proxyNode('arbitrum');
  await desk.proxyNode(
    'base',
    onMethod('eth_sendRawTransaction', (_, forward) => {
      destination.meddle = () => SILENCE;
      return forward();
    }),
  );
  const [sent] = await desk.until(await desk.send([row()]), 'in_flight');

  expect(sent).toMatchObject({
    stale: true,
    summary: 'It was funded on base. Whether it has been delivered is not known.',
    holdings: [{ role: 'unknown', amount: await desk.spent() }],
  });
  expect((await diagnosed(desk, sent!, 'unknown')).diagnosis.where).toMatch(/not known where/);

  destination.meddle = undefined;
  await desk.until([sent!], 'delivered');
});

test('a fee that a token starts to take after the simulation is booked, and needs attention', async () => {
  const abi = parseAbi(['function setFee(uint256 basisPoints)']);
  const setFee = (points: bigint) =>
    desk.practice.sendAs('ethereum', 'issuer', {
      to: desk.practice.token('ethereum', 'USDT'),
      data: encodeFunctionData({ abi, args: [points] }),
    });
  onTestFinished(async () => void (await setFee(0n)));
  await desk.proxyNode(
    'ethereum',
    onMethod('eth_sendRawTransaction', (_, forward) => setFee(20n).then(() => forward())),
  );

  const file = [row({ amount: '1000', token: 'USDT', chain: 'ethereum', from_chain: 'ethereum' })];
  const [sent] = await desk.pay(file, 'attention');

  expect([await desk.spent('ethereum', 'USDT'), ...(await desk.received(file))]).toEqual([
    usdc('1000'),
    usdc('998'),
  ]);
  expect(await diagnosed(desk, sent!, 'delivered_short')).toMatchObject({
    books: { left: usdc('1000'), delivered: usdc('998'), fees: 0n, unaccounted: usdc('2') },
    canResend: false,
    diagnosis: { reply: expect.stringContaining(`998.00 USDT went to ${sent!.recipient}`) },
  });
  expect((await desk.api.books.reconcile({})).differences).toMatchObject([
    { message: '2.00 USDT left the account, and is not seen anywhere.' },
  ]);

  await desk.api.transfers.dismiss({ id: sent!.id, reason: 'Topped up' });
  expect((await diagnosed(desk, sent!, 'delivered_short')).diagnosis.next).toMatch(
    /^It was dismissed by .*“Topped up”. Do not pay it again.$/,
  );
});

test('a dismissal says who, when and why, and only a reason to overrule it pays again', async () => {
  const { file, sent } = await refundedRow('INV-7');
  await desk.api.transfers.dismiss({ id: sent.id, reason: 'Paid by wire' });

  const { dismissal, resendAdvice, diagnosis } = await diagnosed(desk, sent, 'refunded');
  const [{ actor }] = await desk.api.audit.list({ limit: 1 });
  expect(dismissal).toEqual({ by: actor, at: expect.any(String), reason: 'Paid by wire' });
  expect(resendAdvice!.verdict).toBe('dismissed');
  expect(diagnosis.next).toContain('“Paid by wire”');

  await expect(desk.api.transfers.resend(sent)).rejects.toThrow(/Paid by wire.*overrule/);
  expect(codesOf((await desk.plan([...file, row()])).errors)).toEqual(['repeat']);

  const overruled = await desk.api.transfers.resend({ id: sent.id, overrule: 'By mistake' });
  expect(codesOf(overruled.warnings)).toContain('may_be_settled');
  await desk.api.batches.discard({ batch: overruled.batch!.id });
  expect((await diagnosed(desk, overruled.transfers[0]!, 'discarded')).diagnosis.next).toContain(
    sent.id,
  );

  const ran = await desk.command('resend', sent.id, '--overrule', 'It bounced', '--yes', '--wait');
  expect(ran.status).toBe(0);
  expect(await desk.received(file)).toEqual([usdc('100')]);
  expect((await desk.api.transfers.notes(sent)).at(-1)!.text).toMatch(/overruled.*It bounced/);
});

test('a watch-only desk cannot tell whether a refunded transfer was paid again', async () => {
  const { sent } = await refundedRow('INV-8');
  await desk.until(await desk.approve(await desk.api.transfers.resend(sent)), 'delivered');

  desk.configure(({ accounts }) => {
    accounts[desk.role].signer = { kind: 'watch' };
  });
  const found = await only({ ...desk, ...desk.newHome() }, sent.originTx!);

  expect(found).toMatchObject({ status: 'refunded', resendAdvice: { verdict: 'unknown' } });
  expect(found.diagnosis.next).toContain('this desk cannot tell whether it has been paid again');
});
