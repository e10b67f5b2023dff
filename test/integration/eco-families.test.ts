// Eco's traps on Tron and Solana. What these routes share with every rail is in rails.test.ts.
import { createHash } from 'node:crypto';
import {
  address,
  createNoopSigner,
  getAddressEncoder,
  getProgramDerivedAddress,
} from '@solana/kit';
import { AuthorityType, getSetAuthorityInstruction } from '@solana-program/token';
import { decodeFunctionData, encodeFunctionData, type Hex, toBytes } from 'viem';
import { describe, expect, test } from 'vitest';
import { EARLIER_CODE } from '../../src/main/practice/eco/contracts.ts';
import { PORTAL_ABI } from '../../src/main/rails/eco/contracts.ts';
import { vaultAddress, vaultInitCodeHash } from '../../src/main/rails/eco/evm/vault.ts';
import { PRESETS } from '../../src/main/rails/eco/presets.ts';
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { abiAddressOf } from '../../src/shared/families/tron.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { codesOf, PAST_REWARD, PAST_ROUTE, stagesOf, usdc } from '../support/desk.ts';
import { EXPIRING, expiringDeskForEachTest, PAST_EXPIRY } from '../support/expiring-desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcResult, SILENCE } from '../support/proxy.ts';
import { diagnosed } from '../support/support.ts';

const desk = expiringDeskForEachTest();

const from = (chain: ExpiringFamily, changes: Record<string, string> = {}): FileRow =>
  row({ rail: 'eco', from_chain: chain, from_token: desk[chain].token, ...changes });

/** On Solana, the recipient has a token account unless it is given. */
async function to(chain: ExpiringFamily, changes: Record<string, string> = {}): Promise<FileRow> {
  const made = desk[chain].row({ rail: 'eco', from_chain: 'base', from_token: 'USDC', ...changes });
  if (chain === 'solana' && !changes.recipient) await desk.solana.mint(made.recipient, 0n);
  return made;
}

const pinned = (chain: string) => desk.practice.config.rails.eco!.contracts[chain]!;
const solver = (mode: 'normal' | 'off' | 'no-proof') => desk.practice.controls.setSolver(mode);

async function errorsOf(file: FileRow[]): Promise<string> {
  return (await desk.plan(file)).errors.map(({ message }) => message).join(' ');
}

async function refundable(file: FileRow[]): Promise<TransferView[]> {
  await solver('off');
  const transfers = await desk.pay(file, 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  return desk.until(transfers, 'refundable');
}

describe('a quote is refused unless it is the intent that the desk builds', () => {
  type Change = [refusal: RegExp, change: (quote: any) => unknown];
  const ANOTHER = /has another recipient, token, amount/;

  async function expectRefused(file: FileRow[], changes: Change[]): Promise<void> {
    const service = await desk.proxyService('eco');
    expect(await errorsOf(file)).toBe('');

    for (const [refusal, change] of changes) {
      service.meddle = async (_, forward) => {
        const quote = await forward();
        change(quote);
        return quote;
      };
      expect.soft(await errorsOf(file), `${change}`).toMatch(refusal);
    }
  }

  /** Changes the hex of the route in the quote's calldata. */
  const inRoute = (edit: (route: string) => string) => (quote: any) => {
    const { transaction } = quote.execution;
    const [chain, route, ...rest] = decodeFunctionData({ abi: PORTAL_ABI, ...transaction })
      .args as any;
    const edited = edit(route);
    expect(edited).not.toBe(route);

    const args = [chain, edited, ...rest] as any;
    transaction.data = encodeFunctionData({
      abi: PORTAL_ABI,
      functionName: 'publishAndFund',
      args,
    });
  };

  test('to Tron', async () => {
    const file = [await to('tron')];
    const digits = (text: string) => abiAddressOf(text).slice(2).toLowerCase();
    const [recipient, portal] = [digits(file[0]!.recipient), digits(pinned('tron').portal)];

    await expectRefused(file, [
      [ANOTHER, inRoute((route) => route.replace(recipient, 'ab'.repeat(20)))],
      // T9: USDT takes an address word with the 41, and other contracts do not.
      [ANOTHER, inRoute((route) => route.replace(`00${recipient}`, `41${recipient}`))],
      [/pins T\w+ on tron/, inRoute((route) => route.replace(portal, 'ab'.repeat(20)))],
      [/another transfer/, (quote) => (quote.destination.token = desk.tron.newAddress())],
    ]);
  });

  test('to Solana', async () => {
    const file = [await to('solana')];
    const digits = (text: string) =>
      Buffer.from(getAddressEncoder().encode(address(text))).toString('hex');
    const wallet = file[0]!.recipient;
    const account = digits(desk.solana.tokenAccountOf(wallet));

    await expectRefused(file, [
      // S13: the wallet, where its token account belongs.
      [ANOTHER, inRoute((route) => route.replace(account, digits(wallet)))],
      [ANOTHER, inRoute((route) => `${route.slice(0, -4)}0100`)],
      [ANOTHER, inRoute((route) => `${route}00`)],
      [/holds no route for solana/, inRoute((route) => route.slice(0, -2))],
      [
        /pins \w+ on solana/,
        inRoute((route) => route.replace(digits(pinned('solana').portal), account)),
      ],
      [/another transfer/, (quote) => (quote.destination.chainId = 101)],
      [/another transfer/, (quote) => (quote.destination.token = desk.solana.usdc.toLowerCase())],
    ]);
  });

  test('from Tron', () =>
    expectRefused(
      [from('tron')],
      [
        [/pins T\w+ on tron/, (quote) => (quote.execution.transaction.to = `41${'ab'.repeat(20)}`)],
        [ANOTHER, inRoute((route) => `${route}${'00'.repeat(32)}`)],
        [/holds no intent/, (quote) => (quote.execution = null)],
      ],
    ));

  test('from Solana', () => {
    const stranger = desk.solana.newAddress();
    return expectRefused(
      [from('solana')],
      [
        [
          /pins \w+ on solana/,
          (quote) => (quote.execution.transaction.instructions[0].programId = stranger),
        ],
        [/names the prover/, (quote) => (quote.execution.intent.reward.prover = stranger)],
        [/pins 0x\w+ on arbitrum/, (quote) => (quote.execution.intent.route.portal = desk.account)],
        [ANOTHER, (quote) => (quote.intentHash = `0x${'ab'.repeat(32)}`)],
        [ANOTHER, (quote) => (quote.execution.intent.reward.deadline += 1)],
        [/holds no intent/, (quote) => delete quote.intentHash],
      ],
    );
  });
});

test('a route that is not set up says what the operator must supply', async () => {
  const [toSolana, fromTron] = [await to('solana'), from('tron')];
  const cases: [FileRow, refusal: RegExp, edit: (contracts: any) => unknown][] = [
    [
      toSolana,
      /sources disagree.*the portal and the prover.*1399811149/,
      (all) => delete all.solana,
    ],
    [toSolana, /solana needs a chainId/, (all) => delete all.solana.chainId],
    [toSolana, /which is not a Solana address/, (all) => (all.solana.prover = all.base.prover)],
    [toSolana, /does not answer as Eco's Portal/, (all) => (all.solana.portal = desk.solana.usdc)],
    [
      toSolana,
      /does not answer as a prover/,
      (all) => (all.base.provers = { solana: desk.account }),
    ],
    [fromTron, /sources disagree.*the portal and the prover/, (all) => delete all.tron],
    [fromTron, /could never be refunded/, (all) => (all.tron.prover = desk.tron.usdt)],
  ];

  for (const [each, refusal, edit] of cases) {
    desk.configure(({ rails }) => {
      rails.eco.contracts = structuredClone(desk.practice.config.rails.eco!.contracts);
      edit(rails.eco.contracts);
    });
    expect.soft(await errorsOf([each])).toMatch(refusal);
  }
});

test('the check-up tries both Portals and a quote on each route', async () => {
  const ecoChecks = async () =>
    (await desk.command('doctor', '--json')).json.checks
      .filter(
        ({ subject }: any) => /eco.*(answers|service)/.test(subject) && /tron|solana/.test(subject),
      )
      .map(({ state }: any) => state);
  expect(await ecoChecks()).toEqual(Array(6).fill('passed'));

  desk.configure(({ rails }) => {
    rails.eco.contracts.tron.portal = desk.tron.usdt;
    delete rails.eco.contracts.solana.chainId;
  });
  expect(await ecoChecks()).toEqual(['failed', 'failed']);
});

test('on mainnet these routes are off until the operator pins their Portals and allows them', async () => {
  for (const network of ['mainnet', 'testnet'] as const) {
    const written = Object.keys(PRESETS[network].contracts);
    expect(written.filter((chain) => /tron|solana/.test(chain))).toEqual([]);
  }

  const text = csv([await to('tron'), from('solana')]);
  async function planOnMainnet(allowUnverified: boolean): Promise<string[]> {
    desk.configure((config) => {
      config.network = 'mainnet';
      config.accounts[desk.role].signer = { kind: 'keystore', file: 'key.json' };
      Object.assign(config.rails.eco, { allowUnverified });
    });
    const { errors } = await desk.newHome().api.batches.plan({ name: 'a.csv', text, options: {} });
    return errors.flatMap(({ code, message }) => (code === 'home_unchecked' ? [] : message));
  }

  expect(await planOnMainnet(false)).toEqual(
    EXPIRING.map((chain) =>
      expect.stringMatching(`the Portal on ${chain} .* until rails.eco.allowUnverified is set`),
    ),
  );
  expect(await planOnMainnet(true)).toEqual([]);
});

test("review warns that these Portals are unverified, and no row pays Eco's own accounts", async () => {
  const { warnings } = await desk.plan([await to('tron'), from('solana')]);
  expect(warnings.filter(({ code }) => code === 'unverified')).toMatchObject([
    { message: expect.stringContaining('the Portal on tron') },
    { message: expect.stringContaining('the Portal on solana') },
  ]);

  const programAddress = address(pinned('solana').portal);
  const [executor] = await getProgramDerivedAddress({ programAddress, seeds: ['executor'] });
  const { errors } = await desk.plan([
    desk.solana.row({ recipient: executor }),
    desk.tron.row({ recipient: pinned('tron').portal }),
  ]);
  expect(errors.filter(({ message }) => /a rail's .* own contract/.test(message))).toHaveLength(2);
});

describe('to Solana', () => {
  const markerOf = async ({ orderId }: TransferView) =>
    (
      await getProgramDerivedAddress({
        programAddress: address(pinned('solana').portal),
        seeds: ['fulfill_marker', toBytes(orderId as Hex)],
      })
    )[0];

  const giveAway = (wallet: string) =>
    desk.solana.apply([
      getSetAuthorityInstruction({
        owned: desk.solana.tokenAccountOf(wallet),
        owner: createNoopSigner(address(wallet)),
        authorityType: AuthorityType.AccountOwner,
        newAuthority: desk.solana.newAddress(),
      }),
    ]);

  test('S6, S13: only a wallet that owns its token account is paid', async () => {
    const [holder, giver] = [await to('solana'), await to('solana')];
    await giveAway(giver.recipient);

    for (const [recipient, refusal] of [
      [desk.solana.newAddress(), /has no token account for USDC.*does not create one/],
      [
        desk.solana.tokenAccountOf(holder.recipient),
        /is a token account, and Eco pays only wallets/,
      ],
      [giver.recipient, /has given its token account/],
    ] as const)
      expect.soft(await errorsOf([await to('solana', { recipient })])).toMatch(refusal);
  });

  test('S6: a token account that is given away on the way is not a delivery, and is not paid again', async () => {
    await solver('off');
    const file = [await to('solana')];
    const transfers = await desk.pay(file, 'in_flight');

    await giveAway(file[0]!.recipient);
    await solver('normal');

    const [astray] = await desk.until(transfers, 'attention');
    expect(astray).toMatchObject({ canResend: false });
    expect(astray!.summary).toMatch(/shows no payment of 100.* to the recipient/);
    desk.skipAudit('the money went to the new owner');
  });

  test('S12: a delivery whose marker was closed unseen is delivered, and never sent again', async () => {
    await solver('off');
    const file = [await to('solana')];
    const transfers = await desk.pay(file, 'in_flight');
    const marker = await markerOf(transfers[0]!);
    const exists = async () =>
      (
        await desk.solana.rpc
          .getAccountInfo(marker, { encoding: 'base64', commitment: 'confirmed' })
          .send()
      ).value !== null;

    await solver('normal');
    await expect.poll(exists).toBe(true);
    await desk.practice.controls.advance(PAST_ROUTE);
    await expect.poll(exists).toBe(false);

    // A node that has pruned the marker's history answers with an empty list.
    const node = await desk.solana.proxy((request, forward) => {
      if (request.method === 'getSignaturesForAddress') return rpcResult(request, []);
      return request.method === 'getFirstAvailableBlock' ? rpcResult(request, 10 ** 9) : forward();
    });
    expect(await desk.poll(transfers)).toMatchObject([
      { status: 'in_flight', stale: true, canResend: false },
    ]);
    await expect(desk.api.transfers.resend(transfers[0]!)).rejects.toThrow(/keeps no history/);

    node.meddle = undefined;
    expect(await desk.poll(transfers)).toMatchObject([{ status: 'delivered', canResend: false }]);
    expect(await desk.solana.received(file)).toEqual([usdc('100')]);
  });

  test('SOL sent to the marker is no delivery, and history is not needed again once it has shown none', async () => {
    await solver('off');
    const transfers = await desk.pay([await to('solana')], 'in_flight');
    await desk.solana.setAccount(await markerOf(transfers[0]!), {});
    expect(await desk.poll(transfers)).toMatchObject([{ status: 'in_flight', stale: false }]);

    await desk.practice.controls.advance(PAST_ROUTE);
    await desk.until(transfers, ({ canResend }) => canResend);

    await desk.solana.proxy(
      onMethod('getFirstAvailableBlock', (request) => rpcResult(request, 10 ** 9)),
    );
    await desk.practice.controls.advance(PAST_REWARD);
    await desk.until(transfers, ({ status, stale }) => status === 'refundable' && !stale);
  });
});

test('to Tron, a fulfilment that the logs lack is not called undelivered', async () => {
  const node = await desk.tron.proxy(onMethod('eth_getLogs', (request) => rpcResult(request, [])));
  const file = [await to('tron')];
  const transfers = await desk.send(file);
  await expect.poll(() => desk.tron.received(file)).toEqual([usdc('100')]);

  await desk.practice.controls.advance(PAST_ROUTE);
  expect(await desk.poll(transfers)).toMatchObject([{ stale: true, canResend: false }]);

  node.meddle = undefined;
  await desk.until(transfers, 'delivered');
});

test('T3, T11: on Tron the reward is in the vault that the Portal names, and a refund brings it back', async () => {
  const [waiting] = await refundable([from('tron')]);
  const { vault, portal, intentHash } = await desk.order(waiting!);
  expect(await desk.tron.balance(vault)).toBe(waiting!.from.spend);

  const code = await desk.practice.client('base').getCode({ address: EARLIER_CODE });
  const asOnEvm = vaultAddress(
    abiAddressOf(portal),
    vaultInitCodeHash(abiAddressOf(portal), code!)!,
    intentHash,
  );
  expect(asOnEvm).not.toBe(abiAddressOf(vault));

  // While the logs lack the refund, the empty vault is not taken for one that can be refunded.
  const node = await desk.tron.proxy(onMethod('eth_getLogs', (request) => rpcResult(request, [])));
  await desk.api.refunds.send({ ids: [waiting!.id] });
  await desk.until([waiting!], ({ status, stale }) => status === 'refund_pending' && stale);

  node.meddle = undefined;
  const [refunded] = await desk.until([waiting!], 'refunded');
  expect(refunded!.refund!.amount).toBe(waiting!.from.spend);
  expect(await desk.tron.spent()).toBe(0n);
});

test('on Tron, a funding whose approval is overwritten fails, and is then sent again once', async () => {
  const { tron } = desk;
  const args = [
    { type: 'address', value: pinned('tron').portal },
    { type: 'uint256', value: '0' },
  ];
  let broadcasts = 0;
  await tron.proxy(async (request, forward, path) => {
    if (tron.isBroadcast(request, path) && ++broadcasts === 2)
      await tron.sendAs(desk.role, { to: tron.usdt, method: 'approve(address,uint256)', args });
    return forward();
  });

  const file = [from('tron')];
  const failed = await desk.pay(file, 'failed');
  await tron.finalize();
  expect(await desk.until(failed, ({ final }) => final)).toMatchObject([
    { resendAdvice: { verdict: 'wait', reason: expect.stringContaining('could still deliver') } },
  ]);
  await desk.practice.controls.advance(PAST_ROUTE);
  await desk.until(failed, ({ canResend }) => canResend);
  expect(await tron.spent()).toBe(0n);

  await desk.until(await desk.approve(await desk.api.transfers.resend(failed[0]!)), 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('T12: an account on Tron that its key no longer controls is not named as a creator', async () => {
  await desk.tron.setOwnerPermission(desk.tron.account, desk.tron.newAddress());
  expect(await errorsOf([from('tron')])).toMatch(/permission|control/);
});

test('a Portal on Solana whose refund the desk cannot make is not funded', async () => {
  const tag = createHash('sha256').update('global:refund').digest().subarray(0, 8);
  await desk.solana.proxy(async (request, forward) => {
    const reply = await forward();
    if (
      request.method === 'simulateTransaction' &&
      Buffer.from(request.params[0], 'base64').includes(tag)
    )
      reply.result.value.err = { InstructionError: [3, { Custom: 3005 }] };
    return reply;
  });
  expect(await errorsOf([from('solana')])).toMatch(/could not refund it from this Portal/);
});

test('refunds from three families are previewed and sent together, each once', async () => {
  const transfers = await refundable([
    from('tron'),
    from('solana'),
    from('solana'),
    await to('solana'),
  ]);

  const preview = await desk.api.refunds.preview({});
  expect(preview.refusals).toEqual([]);
  expect(preview.gas.map(({ token }) => token).sort()).toEqual(['ETH', 'SOL', 'TRX']);
  expect(preview.refunds.map(({ transfer, to, amount }) => [transfer, to, amount]).sort()).toEqual(
    transfers.map(({ id, account, from }) => [id, account, from.spend]).sort(),
  );

  const ids = transfers.map(({ id }) => id);
  const sent = await Promise.all([desk.api, desk.twin()].map((api) => api.refunds.send({ ids })));
  expect(sent.flatMap(({ refusals }) => refusals)).toHaveLength(4);

  await desk.until(transfers, 'refunded');
  expect([await desk.tron.spent(), await desk.solana.spent(), await desk.spent()]).toEqual([
    0n,
    0n,
    0n,
  ]);
});

test.each(EXPIRING)('a refund of a payment to %s waits for both of its nodes', async (chain) => {
  const transfers = await refundable([await to(chain)]);
  const refund = () => desk.api.refunds.send({ ids: [transfers[0]!.id] });
  const [honest] = desk.practice.config.chains[chain]!.rpc;
  const second = await desk[chain].proxy(() => SILENCE);
  desk.configure(({ chains }) => chains[chain].rpc.unshift(honest));

  expect((await refund()).refusals[0]!.reason).toMatch(/until two nodes.*Node 2 of/);
  second.meddle = undefined;
  expect((await refund()).refusals).toEqual([]);
  await desk.until(transfers, 'refunded');
  expect(await desk.spent()).toBe(0n);
});

describe.each(EXPIRING)('from %s', (chain) => {
  test('a payment that waits for the transaction before it is not said to be lost', async () => {
    await desk[chain].hold(true);
    const [sent] = await desk.send([from(chain)]);
    const { diagnosis } = await diagnosed(desk, sent!, 'awaiting_block').finally(() =>
      desk[chain].hold(false),
    );
    expect(diagnosis.summary).toContain('the transaction that must come before it');

    await desk.until([sent!], 'delivered');
    const details = (await desk.api.audit.list({ limit: 10 })).map(({ detail }) => detail);
    expect(details.includes(`an allowance on ${chain}`)).toBe(chain === 'tron');
  });

  test('a refund that expires unsent is signed again, and needs no person where that is on', async () => {
    const transfers = await refundable([from(chain)]);
    desk.configure(({ accounts }) => {
      accounts[desk.role].autoRefund = true;
    });
    const node = await desk[chain].proxy((request, forward, path) =>
      desk[chain].isBroadcast(request, path) ? SILENCE : forward(),
    );
    await desk.until(transfers, 'refund_pending');

    await desk.practice.controls.advance(PAST_EXPIRY);
    node.meddle = undefined;
    await desk.until(transfers, 'refunded');
    expect(await desk[chain].spent()).toBe(0n);

    expect(await desk.api.books.reconcile({})).toMatchObject({ transfers: 1, differences: [] });
    const { json } = await desk.api.proofs.caseFile(transfers[0]!);
    expect(json).toContain((await desk.order(transfers[0]!)).vault);
    expect(await desk.api.proofs.verify({ text: json })).toMatchObject({
      proven: false,
      faults: [],
      unchecked: expect.arrayContaining([expect.stringContaining('does not show a refund')]),
    });
    // The Portal made the payment, so only a node shows it.
    await desk[chain].finalize();
    expect(await desk.api.proofs.confirm({ text: json })).toMatchObject({ proven: true });
  });

  test('an account that cannot pay the fee is refused, and another refunds for it', async () => {
    const [waiting] = await refundable([from(chain)]);
    const payer = `other ${desk.role}`;
    desk.configure(({ accounts }) => {
      const own = { address: addressOf(payer), [chain]: { address: desk[chain].addressOf(payer) } };
      accounts[payer] = { ...own, signer: { kind: 'practice' } };
    });
    const refund = () => desk.api.refunds.send({ ids: [waiting!.id], account: payer });

    expect((await refund()).refusals).toMatchObject([{ reason: expect.stringMatching(/TRX|SOL/) }]);

    await desk[chain].stock(payer, 0, 100);
    const preview = await desk.api.refunds.preview({ ids: [waiting!.id], account: payer });
    expect(preview.refunds).toMatchObject([
      { caller: desk[chain].addressOf(payer), to: desk[chain].account },
    ]);
    await refund();
    await desk.until([waiting!], 'refunded');
  });

  test('its proof and withdrawal are followed, a surplus comes back, and no remedy is offered', async () => {
    await solver('no-proof');
    const transfers = await desk.pay([from(chain)]);
    const { diagnosis } = await diagnosed(desk, transfers[0]!, 'not_proven');
    expect(diagnosis.remedies).toEqual([]);
    await expect(
      desk.api.remedies.preview({ id: transfers[0]!.id, step: 'release' }),
    ).rejects.toThrow(`no such step from ${chain}`);

    const { vault } = await desk.order(transfers[0]!);
    await desk[chain].mint(vault, 5n);
    await solver('normal');
    // A pass that sees a withdrawal past its snapshot's head shows the surplus only in the next.
    const [over] = await desk.until(transfers, ({ reclaim }) => reclaim !== null);
    expect(stagesOf(over!).slice(2)).toEqual([
      'published',
      'funded',
      'fulfilled',
      'proven',
      'withdrawn',
    ]);
    expect(over!.reclaim).toMatchObject({ state: 'now', amount: 5n });

    await desk.api.refunds.send({ ids: [over!.id] });
    await desk.until(
      transfers,
      ({ status, refund }) => status === 'delivered' && refund?.amount === 5n,
    );
    expect(await desk[chain].balance(vault)).toBe(0n);
  });

  test('a lost journal recovers it, finds it by its vault, and does not pay it again', async () => {
    const file = [from(chain), await to(chain)];
    const transfers = await desk.pay(file);

    const { api } = desk.newHome();
    const plan = () => api.batches.plan({ name: 'payouts.csv', text: csv(file), options: {} });
    expect(codesOf((await plan()).errors)).toContain('journal_behind');

    await api.history.recover({ address: desk[chain].account });
    await api.history.recover({ address: desk.account });
    expect(codesOf((await plan()).errors)).toEqual(['repeat', 'repeat']);

    const texts = [(await desk.order(transfers[0]!)).vault, file[1]!.recipient];
    for (const [index, text] of texts.entries())
      expect((await desk.newHome().api.support.investigate({ text })).transfers).toMatchObject([
        { orderId: transfers[index]!.orderId, status: 'delivered' },
      ]);
  });
});

test('actions and proofs are refused off EVM chains, and a refund elsewhere works from one', async () => {
  await desk.api.recipes.save({ name: 'save', actions: '[{"do":"deposit","amount":"all"}]' });
  expect(await errorsOf([from('solana', { recipe: 'save' })])).toMatch(
    /actions only between EVM chains/,
  );

  const [waiting] = await refundable([await to('tron')]);
  await expect(desk.api.proofs.delivery({ id: waiting!.id })).rejects.toThrow(
    /no proof of delivery/,
  );

  const request = { id: waiting!.id, step: 'refund-to', to: newAddress() } as const;
  const { digest } = await desk.api.remedies.preview(request);
  await desk.api.remedies.take({ ...request, digest, reason: 'The account is blocked.' });
  await desk.until([waiting!], 'refunded');
  expect(await desk.practice.balance('base', 'USDC', request.to)).toBe(waiting!.from.spend);
});
