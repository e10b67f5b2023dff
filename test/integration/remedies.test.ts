import { type Address, encodeFunctionData, type Hex, parseAbi } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { expect, test } from 'vitest';
import { practiceKey } from '../../src/main/signers/practice.ts';
import type { RemedyStep } from '../../src/shared/remedy.ts';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE, stagesOf, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';
import { ecoContracts, newAddress } from '../support/practice-intents.ts';
import { diagnosed, only, sendStray, strangersIntent } from '../support/support.ts';

const desk = deskForEachTest();
const reason = 'Ticket 4471';

type Choices = { to?: string; token?: string };

const preview = ({ id }: { id: string }, step: RemedyStep, choices: Choices = {}) =>
  desk.api.remedies.preview({ id, step, ...choices });

/** Previews a remedy, and takes it in two processes at once. */
async function take({ id }: { id: string }, step: RemedyStep, choices: Choices = {}) {
  const seen = await preview({ id }, step, choices);
  const request = { id, step, ...choices, digest: seen.digest, reason };
  await Promise.all([desk.api.remedies.take(request), desk.twin().remedies.take(request)]);
  return seen;
}

async function done({ digest }: { digest: string }) {
  await expect.poll(() => desk.api.remedies.outcome({ digest })).toMatchObject({ state: 'done' });
  return desk.api.remedies.outcome({ digest });
}

const onBase = (holder: Address) => desk.practice.balance('base', 'USDC', holder);
const onEthereum = (holder: Address) => desk.practice.balance('ethereum', 'USDC', holder);
const onArbitrum = (holder: Address) => desk.practice.balance('arbitrum', 'USDC', holder);
const setPolicy = (policy: object) =>
  desk.configure(({ accounts }) => Object.assign(accounts[desk.role], { policy }));

async function relayProof(hash: Hex, claimant: Address, destination: bigint) {
  const abi = parseAbi(['function deliver((bytes32, address, uint64)[])']);
  const data = encodeFunctionData({ abi, args: [[[hash, claimant, destination]]] });
  await desk.practice.sendAs('ethereum', 'eco relayer', {
    to: ecoContracts(desk.practice).prover,
    data,
  });
}

test("strangers' refunds and ours share a transaction, and one that fails in it holds up no other", async () => {
  await desk.practice.controls.setSolver('off');
  const ours = await desk.pay(rows(2), 'in_flight');
  const [lucky, blocked] = [await strangersIntent(desk), await strangersIntent(desk)];
  const theirs = [await only(desk, lucky.tx), await only(desk, blocked.tx)];
  await desk.practice.controls.advance(PAST_REWARD);

  const { refunds, gas } = await desk.api.refunds.preview({});
  expect(refunds.find(({ to }) => to === lucky.creator)).toMatchObject({
    foreign: true,
    caller: desk.account,
  });
  expect(gas).toMatchObject([{ signatures: 1 }]);

  // The token blocks one of them after the simulation, just before the refunds reach the node.
  await desk.proxyNode('base', async (request, forward) => {
    if (request.method === 'eth_sendRawTransaction')
      await desk.practice.block('base', blocked.creator);
    return forward();
  });
  const nonce = await desk.nonce();
  await desk.api.refunds.send({ ids: refunds.map(({ transfer }) => transfer), reason });

  await desk.until([...ours, theirs[0]!], 'refunded');
  await desk.until([theirs[1]!], 'refundable');
  expect((await desk.api.transfers.get(theirs[0]!)).summary).toContain(
    `refunded to ${lucky.creator}`,
  );
  expect([
    await desk.nonce(),
    await desk.spent(),
    await onBase(lucky.creator),
    await onBase(blocked.creator),
  ]).toEqual([nonce + 1, 0n, usdc('100.05'), 0n]);
  expect(await desk.api.audit.list({})).toContainEqual(
    expect.objectContaining({ act: 'refunded', subject: theirs[0]!.id, reason }),
  );
  await expect(preview(theirs[1]!, 'refund-to', { to: desk.account })).rejects.toThrow(
    /Only its sender/,
  );
});

test('an account that opts in has its own transfers refunded, and each is signed for only once', async () => {
  await desk.practice.controls.setSolver('off');
  const [first, second] = await desk.pay(rows(2), 'in_flight');
  const theirs = await only(desk, (await strangersIntent(desk)).tx);
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until([first!, second!, theirs], 'refundable');

  // The second one's refund is displaced, so it counts as tried.
  const client = desk.practice.client('base');
  await client.setAutomine(false);
  await desk.api.refunds.send({ ids: [second!.id] });
  await client.request({ method: 'anvil_dropAllTransactions' } as never);
  await client.setAutomine(true);
  await desk.practice.sendAs('base', desk.role, { to: desk.account });

  await desk.api.settings.change({ kind: 'auto-refund', account: desk.role, on: true });
  await desk.until([first!], 'refunded');
  await desk.twin().sync({});
  expect(await desk.poll([second!, theirs])).toMatchObject([
    { status: 'refundable' },
    { status: 'refundable' },
  ]);
  expect(await desk.spent()).toBe(second!.from.spend);
});

test('a refund to another address is held to policy, warns of a look-alike, and ends refunded', async () => {
  await desk.practice.controls.setSolver('off');
  const [transfer, next] = await desk.pay(rows(2), 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.practice.block('base', desk.account);
  const to = newAddress();

  const alike =
    `${desk.account.slice(0, 12)}${'0'.repeat(20)}${desk.account.slice(-10)}`.toLowerCase();
  expect((await preview(transfer!, 'refund-to', { to: alike })).warnings.join()).toMatch(
    /begins and ends like/,
  );

  const refusals = [
    [{ recipients: 'address-book' }, /not in the address book/],
    [{ blocked: [to] }, /block list/],
    [
      { approvals: { above: '50', required: 1, approvers: { ann: addressOf('ann') } } },
      /needs approvers/,
    ],
  ] as const;
  for (const [policy, words] of refusals) {
    setPolicy(policy);
    await expect(preview(transfer!, 'refund-to', { to })).rejects.toThrow(words);
  }

  setPolicy({ limits: [{ token: 'USDC', perDay: '350' }] });
  const { digest } = await preview(transfer!, 'refund-to', { to: alike });
  await expect(
    desk.api.remedies.take({ id: transfer!.id, step: 'refund-to', to, digest, reason }),
  ).rejects.toThrow(/changed since/);

  const { status, json } = await desk.command(
    'remedy',
    transfer!.id,
    'refund-to',
    '--to',
    to,
    '--reason',
    reason,
    '--yes',
    '--json',
  );
  expect(status).toBe(0);
  expect(json.transfers).toMatchObject([
    {
      status: 'refunded',
      summary: expect.stringContaining(`was paid to ${to} on base, and not back`),
    },
  ]);
  const { spend } = transfer!.from;
  expect((await desk.api.books.export({})).entries[0]).toMatchObject({
    returned: 0n,
    redirected: spend,
    paidTo: expect.stringContaining(`USDC to ${to} on base`),
  });
  expect(await desk.api.books.reconcile({})).toMatchObject({
    differences: [],
    paidElsewhere: [{ transfer: transfer!.id, holder: to, amount: spend }],
  });
  expect(await onBase(to)).toBe(transfer!.from.spend);
  expect(await desk.api.transfers.notes(transfer!)).toMatchObject([
    { text: expect.stringContaining(reason) },
  ]);
  await expect(preview(next!, 'refund-to', { to })).rejects.toThrow(/perDay/);
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test('a refund that was sent to the recipient settles the payment, which nothing then repeats', async () => {
  await desk.practice.controls.setSolver('off');
  const payout = row({ reference: 'INV-1' });
  const transfer = (await desk.pay([payout], 'in_flight'))[0]!;
  await desk.practice.controls.advance(PAST_REWARD);
  const { batch } = await desk.api.transfers.resend(transfer);
  const to = payout.recipient;
  await expect(preview(transfer, 'refund-to', { to })).rejects.toThrow(/paid twice/);

  await desk.api.batches.discard({ batch: batch!.id });
  await done(await take(transfer, 'refund-to', { to }));
  await desk.practice.controls.advance(60);

  expect(await desk.until([transfer], ({ final }) => final)).toMatchObject([
    { status: 'refunded', canResend: false },
  ]);
  await expect(desk.api.transfers.resend(transfer)).rejects.toThrow(/went to its recipient/);
  const { warnings } = await desk.plan([payout, row()]);
  expect(warnings).toContainEqual(expect.objectContaining({ code: 'already_paid' }));
  expect(await onBase(payout.recipient as Address)).toBe(transfer.from.spend);
});

test('a transfer that was dismissed is not refunded to its recipient', async () => {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay([row()], 'in_flight');
  await desk.practice.controls.advance(PAST_ROUTE);
  const [expired] = await desk.until(transfers, ({ canResend }) => canResend);
  await desk.api.transfers.dismiss({ id: expired!.id, reason: 'Paid by wire' });
  await desk.practice.controls.advance(PAST_REWARD);

  const to = expired!.recipient as Address;
  await expect(preview(expired!, 'refund-to', { to })).rejects.toThrow(/Paid by wire/);
});

test('an unfunded and a partly funded intent are topped up by exactly their gap, once', async () => {
  for (const [code, funded] of [
    ['unfunded', 0n],
    ['partly_funded', usdc('40')],
  ] as const) {
    const { tx, recipient, creator } = await strangersIntent(desk, { funded });
    const transfer = await diagnosed(desk, await only(desk, tx), code);
    expect(transfer.diagnosis).toMatchObject({ step: 'top-up', remedies: ['top-up'] });

    setPolicy({ blocked: [creator] });
    await expect(preview(transfer, 'top-up')).rejects.toThrow(/block list/);
    setPolicy({});

    const [spent, nonce] = [await desk.spent(), await desk.nonce()];
    expect((await take(transfer, 'top-up')).warnings[0]).toMatch(/does not come back/);
    await desk.until([transfer], 'delivered');

    expect([await onArbitrum(recipient), (await desk.spent()) - spent, await desk.nonce()]).toEqual(
      [usdc('100'), usdc('100.05') - funded, nonce + 2],
    );
    await expect(preview(transfer, 'top-up')).rejects.toThrow(/was delivered/);
  }
});

test('a wrong proof is challenged, a proven reward released, and a stray token and a surplus go to the sender', async () => {
  await desk.practice.controls.setSolver('off');
  const file = [row({ from_chain: 'ethereum', from_token: 'USDC' })];
  const transfer = (await desk.pay(file, 'in_flight'))[0]!;
  const { vault, intentHash, destination } = await desk.order(transfer);
  const solver = newAddress();
  const follow = async (code: string) => {
    const { step } = (await diagnosed(desk, transfer, code)).diagnosis;
    await done(await take(transfer, step as RemedyStep));
  };

  await relayProof(intentHash, newAddress(), 999n);
  await expect(preview(transfer, 'release')).rejects.toThrow(/No proof/);
  await follow('wrong_chain_proof');

  await sendStray(desk, 'ethereum', 'USDT', vault, 7n);
  await follow('wrong_token');
  expect(await desk.spent('ethereum', 'USDT')).toBe(-7n);

  await desk.practice.controls.setSolver('no-proof');
  await desk.until([transfer], 'delivered');
  await desk.practice.controls.setSolver('off');
  await relayProof(intentHash, solver, destination);
  await follow('not_withdrawn');
  expect(await onEthereum(solver)).toBe(transfer.from.spend);

  await sendStray(desk, 'ethereum', 'USDC', vault, usdc('3'));
  expect((await diagnosed(desk, transfer, 'overfunded')).diagnosis.step).toBe('refund');
  await desk.api.refunds.send({ ids: [transfer.id], reason });
  await diagnosed(desk, transfer, 'delivered');
  expect([await onEthereum(vault), await desk.spent('ethereum')]).toEqual([
    0n,
    transfer.from.spend - usdc('3'),
  ]);

  const acts = (await desk.api.audit.list({}))
    .filter((entry) => entry.reason === reason)
    .map(({ act }) => act);
  expect(acts).toEqual([
    'refunded',
    'released a reward',
    'recovered a token',
    'challenged a proof',
  ]);
});

test('a transfer behind a lost nonce gets through at a higher fee, and another is cancelled', async () => {
  const client = desk.practice.client('base');
  const file = [row()];

  // Nonce 0 is another wallet's, and nonce 1 the desk's approval. The node loses them both.
  await client.setAutomine(false);
  await client.sendTransaction({
    account: privateKeyToAccount(practiceKey(desk.role)),
    to: desk.account,
  });
  await desk.api.history.acknowledge();
  const [stuck] = await desk.send(file);
  await client.request({ method: 'anvil_dropAllTransactions' } as never);

  expect((await diagnosed(desk, stuck!, 'behind_nonce')).diagnosis).toMatchObject({
    step: 'raise-fee',
    remedies: ['raise-fee', 'cancel'],
  });
  const raise = await take(stuck!, 'raise-fee');
  expect(raise.summary).toMatch(/nonces 1 and 2 .* No node has nonce 0/);
  await client.mine({ blocks: 1 });
  await done(raise);

  const unwanted = [row()];
  const [second] = await desk.send(unwanted);
  const cancel = await take(second!, 'cancel');
  await client.mine({ blocks: 1 });
  await client.setAutomine(true);
  await done(cancel);

  await desk.until([stuck!], 'delivered');
  expect(stagesOf((await desk.until([second!], 'failed'))[0]!)).toContain('cancelled');
  expect(await desk.received([...file, ...unwanted])).toEqual([usdc('100'), 0n]);
  expect(await desk.spent()).toBe(stuck!.from.spend);
});

test('a deposit address shows its balance and destination, and its intents are tracked and refunded', async () => {
  const recipient = newAddress();
  const address = await desk.practice.controls.depositAddress(recipient);
  const depositor = addressOf('treasury');
  const before = await onBase(depositor);
  await expect(preview({ id: address }, 'create-intent')).rejects.toThrow(/holds nothing/);

  await sendStray(desk, 'base', 'USDC', address, usdc('25'));
  expect((await desk.api.support.investigate({ text: address })).deposits).toMatchObject([
    {
      chain: 'base',
      toChain: 'arbitrum',
      recipient,
      depositor,
      balances: [{ token: 'USDC', amount: usdc('25') }],
      obstacle: null,
    },
  ]);
  const [delivered] = (await done(await take({ id: address }, 'create-intent'))).transfers;
  await desk.until([{ id: delivered! }], 'delivered');
  expect(await onArbitrum(recipient)).toBe(usdc('25'));

  await desk.practice.controls.setSolver('off');
  await sendStray(desk, 'base', 'USDC', address, usdc('9'));
  await take({ id: address }, 'create-intent');
  await expect.poll(() => onBase(address)).toBe(0n);
  await desk.practice.controls.advance(PAST_REWARD);

  const { transfers } = await desk.api.support.investigate({ text: address });
  expect(transfers.map(({ status }) => status)).toEqual(['delivered', 'refundable']);
  await desk.api.refunds.send({ ids: [transfers[1]!.id] });
  await desk.until([transfers[1]!], 'refunded');
  expect([await onBase(depositor), await desk.spent()]).toEqual([before + usdc('9'), 0n]);
});
