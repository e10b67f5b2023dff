// The ways to lose money that are Solana's own.
import {
  getBase64Encoder,
  getCompiledTransactionMessageDecoder,
  getTransactionDecoder,
} from '@solana/kit';
import { AuthorityType, getSetAuthorityInstruction } from '@solana-program/token';
import { parseUnits } from 'viem';
import { expect, test } from 'vitest';
import { codesOf, usdc } from '../support/desk.ts';
import { expiringDeskForEachTest, PAST_EXPIRY } from '../support/expiring-desk.ts';
import { csv } from '../support/files.ts';
import { rpcResult } from '../support/proxy.ts';
import { importList } from '../support/sdn.ts';
import { diagnosed } from '../support/support.ts';

const desk = expiringDeskForEachTest(['solana']);

const TOKEN_PROGRAM = 'TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA';
const MULTISIG_PROGRAM = 'SQDS4ep65T869zMMBKyuUq6aD6EgTu8psMjkvj52pCf';

const rowsTo = (...recipients: string[]) =>
  recipients.map((recipient) => desk.solana.row({ recipient }));

async function holder(): Promise<string> {
  const address = desk.solana.newAddress();
  await desk.solana.mint(address, 1n);
  return address;
}

test('a blocked wallet is not paid through its token account, nor the reverse', async () => {
  const [wallet, owner, other] = [await holder(), await holder(), await holder()];
  const { tokenAccountOf, account } = desk.solana;
  desk.configure(({ accounts }) => {
    for (const each of Object.values<any>(accounts))
      if (each.solana?.address === account)
        each.policy = { blocked: [wallet, tokenAccountOf(owner), desk.account] };
  });

  const { errors } = await desk.plan(rowsTo(tokenAccountOf(wallet), owner, tokenAccountOf(other)));
  expect(errors).toMatchObject(
    [2, 3].map((line) => ({ line, message: expect.stringContaining('on the block list') })),
  );
});

test('many transfers share a transaction that kit can read, and cost what the review showed', async () => {
  const { solana } = desk;
  const file = [
    ...rowsTo(...(await Promise.all(Array.from({ length: 18 }, holder)))),
    ...Array.from({ length: 10 }, () => solana.row()),
  ];
  const node = await solana.proxy();
  const before = await solana.lamports(solana.account);

  const planned = await desk.plan(file);
  const [gas] = planned.batch!.review.gas;
  const rent = await solana.rpc.getMinimumBalanceForRentExemption(165n).send();
  expect(gas).toMatchObject({ token: 'SOL', signatures: 3 });
  expect(gas!.parts).toMatchObject([
    { amount: 15_000n },
    { name: 'Priority fee' },
    { name: 'Rent of 10 new token accounts', amount: 10n * rent },
  ]);

  await desk.until(await desk.approve(planned), 'delivered');
  expect(await solana.received(file)).toEqual(
    file.map((_, index) => usdc('100') + (index < 18 ? 1n : 0n)),
  );
  expect(before - (await solana.lamports(solana.account))).toBe(gas!.amount);

  const sent = node.requests.filter(({ method }) => method === 'sendTransaction');
  const messages = sent.map(({ params }) =>
    getTransactionDecoder().decode(getBase64Encoder().encode(params[0])),
  );
  expect(
    messages.map(
      ({ messageBytes }) => getCompiledTransactionMessageDecoder().decode(messageBytes).version,
    ),
  ).toEqual([0, 0, 0]);
});

test("an exchange's payment travels alone with its memo, and is recovered with it", async () => {
  const { solana } = desk;
  const recipient = await holder();
  const file = [
    solana.row({ recipient, comment: '104729' }),
    solana.row({ recipient, comment: 'é 2' }),
    solana.row(),
    solana.row(),
  ];

  const paid = await desk.pay(file);
  const history = await solana.rpc
    .getSignaturesForAddress(solana.tokenAccountOf(solana.account), { commitment: 'confirmed' })
    .send();
  const memos = paid.map(
    ({ originTx }) => history.find(({ signature }) => signature === originTx)!.memo,
  );
  expect(memos).toEqual(['[6] 104729', '[4] é 2', null, null]);

  const { api } = desk.newHome();
  await api.history.recover({ address: solana.account });
  const again = await api.batches.plan({ name: 'payouts.csv', text: csv(file), options: {} });
  expect([again.transfers, codesOf(again.errors)]).toEqual([[], file.map(() => 'repeat')]);
});

test('an address where the money would be lost is refused, each with its reason', async () => {
  const { solana } = desk;
  const other = await solana.createToken2022Mint();
  await other.stock('holder of another token', 1);

  const [givenAway, frozen] = [await holder(), await holder()];
  await solana.freeze(frozen);
  await solana.apply([
    getSetAuthorityInstruction({
      owned: solana.tokenAccountOf(givenAway),
      owner: { address: givenAway, signTransactions() {} } as any,
      authorityType: AuthorityType.AccountOwner,
      newAuthority: solana.newAddress(),
    }),
  ]);

  const reasons = {
    [solana.usdc]: /is a token's mint/,
    [TOKEN_PROGRAM]: /is a program/,
    [solana.tokenAccountOf(solana.newAddress())]: /can have no key/,
    [solana.tokenAccountOf(solana.addressOf('holder of another token'), other.address)]:
      /for another token/,
    [givenAway]: /has given its token account to/,
    [frozen]: /has frozen .* The payment would fail/,
    [solana.tokenAccountOf(solana.account)]: /own token account/,
  };
  const { errors } = await desk.plan(rowsTo(...Object.keys(reasons)));

  expect(errors.map(({ line, message }) => [line, message])).toEqual(
    Object.values(reasons).map((reason, index) => [index + 2, expect.stringMatching(reason)]),
  );
});

test('a listed wallet is not paid through its token account, nor the other way round', async () => {
  const [first, second] = [await holder(), await holder()];
  const accountOf = (owner: string) => desk.solana.tokenAccountOf(owner);
  await importList(desk.api, `${first}\n${accountOf(second)}`);

  const { errors } = await desk.plan(rowsTo(accountOf(first), second, await holder()));
  expect(errors).toMatchObject([
    { line: 2, code: 'listed_recipient', message: expect.stringContaining(`as ${first}`) },
    { line: 3, code: 'listed_recipient' },
  ]);
});

test('a token account is paid itself, and no account is made for it', async () => {
  const { solana } = desk;
  const owner = await holder();
  const file = rowsTo(solana.tokenAccountOf(owner));

  const [paid] = await desk.pay(file);

  expect([await solana.balance(owner), await solana.balance(paid!.recipient)]).toEqual([
    usdc('100') + 1n,
    0n,
  ]);
  const found = await desk.newHome().api.support.investigate({ text: paid!.originTx! });
  expect(found.transfers).toMatchObject([{ recipient: paid!.recipient, status: 'delivered' }]);
  expect((await desk.api.support.investigate({ text: paid!.recipient })).remarks).toEqual([
    expect.stringContaining(`Search for its owner too: ${owner}`),
  ]);
});

test('review warns of an unused address, of a program-owned one, and of rent that is paid again', async () => {
  const { solana } = desk;
  const [unused, funded, vault, closer] = [1, 2, 3, 4].map(solana.newAddress) as string[];
  await solana.setAccount(funded!, {});
  await solana.setAccount(vault!, { owner: MULTISIG_PROGRAM, data: new Uint8Array(8) });

  await desk.pay(rowsTo(closer!));
  await solana.setAccount(solana.tokenAccountOf(closer!), { lamports: 0n });

  const { warnings } = await desk.plan([
    ...rowsTo(unused!, funded!, vault!),
    solana.row({ recipient: closer!, amount: '1' }),
  ]);
  expect(
    warnings.filter(({ code }) => code !== 'new_recipient').map(({ line, code }) => [line, code]),
  ).toEqual([
    [2, 'unused_address'],
    [4, 'program_recipient'],
    [5, 'rent_again'],
  ]);
});

test('a recipient that is frozen after signing fails its whole transaction, which can be sent again', async () => {
  const { solana } = desk;
  const file = rowsTo(await holder(), await holder());
  await solana.hold(true);
  const sent = await desk.send(file);

  await solana.freeze(file[1]!.recipient);
  await solana.hold(false);
  const [early] = await desk.until(sent, 'failed');
  expect(early!.summary).toBe(
    'The transaction failed, because the issuer has frozen a token account in it. Nothing but its fee left the account.',
  );

  await solana.finalize();
  await desk.until(sent, ({ canResend }) => canResend);
  expect((await diagnosed(desk, sent[0]!, 'reverted')).diagnosis.summary).toContain(
    'has frozen a token account',
  );
  expect(
    (await desk.newHome().api.support.investigate({ text: early!.originTx! })).remarks,
  ).toEqual([expect.stringMatching(/failed, because the issuer has frozen/)]);

  expect(codesOf((await desk.api.transfers.resend(sent[1]!)).errors)).toEqual(['frozen_recipient']);
  await desk.until(await desk.approve(await desk.api.transfers.resend(sent[0]!)), 'delivered');
  expect(await solana.received(file)).toEqual([usdc('100') + 1n, 1n]);
});

test('a Token-2022 token is paid in full or not at all, whenever its issuer sets a fee', async () => {
  const { solana } = desk;
  const mint = await solana.createToken2022Mint({ feeBps: 0 });
  await mint.stock(desk.role, 1_000);
  desk.configure(({ chains }) => {
    chains.solana.tokens.PYUSD = { address: mint.address, decimals: 6 };
  });
  const file = [1, 2, 3].map(() => solana.row({ token: 'PYUSD' }));
  await desk.pay(file.slice(0, 1));

  await solana.hold(true);
  const sent = await desk.send(file.slice(1, 2));
  await mint.setFee(100);
  await solana.hold(false);
  expect(await desk.until(sent, 'failed')).toMatchObject([
    { summary: expect.stringContaining('now takes a fee') },
  ]);

  expect((await desk.plan(file.slice(2))).errors).toMatchObject([
    { line: 2, message: expect.stringContaining('takes a fee on each transfer') },
  ]);
  const received = await Promise.all(
    file.map(({ recipient }) => solana.balance(recipient, mint.address)),
  );
  expect(received).toEqual([usdc('100'), 0n, 0n]);
});

test('SOL that would not cover the rent is a shortfall at review', async () => {
  await desk.solana.setAccount(desk.solana.account, { lamports: 2_000_000n });

  expect((await desk.plan([desk.solana.row()])).errors).toMatchObject([
    {
      code: 'shortfall',
      message: expect.stringMatching(/SOL for network fees on solana.* has 0\.002 SOL/),
    },
  ]);
  expect((await desk.plan(rowsTo(await holder()))).errors).toEqual([]);
});

test('an account with no SOL can pay once it is sent the shortfall', async () => {
  const { solana } = desk;
  const file = [solana.row()];
  await solana.setAccount(solana.account, { lamports: 0n });

  const [{ message } = { message: '' }] = (await desk.plan(file)).errors;
  const [, short = ''] = /a shortfall of ([\d.]+) SOL/.exec(message) ?? [];
  await solana.setAccount(solana.account, { lamports: parseUnits(short, 9) });

  await desk.pay(file);
  expect(await solana.received(file)).toEqual([usdc('100')]);
});

test('history that the node no longer keeps may hold a payment, until a person acknowledges it', async () => {
  const { solana } = desk;
  await desk.plan([solana.row()]);
  await desk.practice.controls.advance(PAST_EXPIRY);

  const first = Number(await solana.rpc.getSlot().send()) - 10;
  await solana.proxy((request, forward) =>
    request.method === 'getFirstAvailableBlock' ? rpcResult(request, first) : forward(),
  );
  expect(codesOf((await desk.plan([solana.row()])).errors)).toEqual(['journal_behind']);

  await desk.api.history.acknowledge();
  await desk.pay([solana.row()]);
});

test('a dead transaction is not signed again while the node has lost the history that would show it', async () => {
  const { solana } = desk;
  await solana.hold(true);
  const sent = await desk.send([solana.row()]);
  await solana.dropQueue();
  await solana.hold(false);
  await desk.practice.controls.advance(PAST_EXPIRY);

  const node = await solana.proxy(async (request, forward) =>
    request.method === 'getFirstAvailableBlock' ? rpcResult(request, 2 ** 40) : forward(),
  );
  expect((await desk.api.sync({})).troubles).toEqual([
    expect.stringContaining('keeps no history before'),
  ]);
  expect(node.requests.filter(({ method }) => method === 'sendTransaction')).toEqual([]);

  node.meddle = undefined;
  await desk.until(sent, 'delivered');
});
