// What every rail across chains must do, whatever its protocol and the families at its ends.
import type { ChildProcess } from 'node:child_process';
import { encodeFunctionData, type Hex, keccak256, parseAbi, parseTransaction } from 'viem';
import { describe, expect, test } from 'vitest';
import { PERMIT2 } from '../../src/main/chains/evm/permits.ts';
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { LIES, type Lie, THIEF } from '../../src/shared/practice-network.ts';
import { isArrival } from '../../src/shared/transfer-state.ts';
import { finished, startCli } from '../support/cli.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { EXPIRING, type ExpiringDesk, withExpiringChains } from '../support/expiring-desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { type Meddler, onMethod, rpcResult, SILENCE, type TestProxy } from '../support/proxy.ts';
import { diagnosed, withRelayKey } from '../support/support.ts';

type Profile = {
  rail: string;
  /** An end that is not on an EVM chain. Those are base and arbitrum. */
  from?: ExpiringFamily;
  to?: ExpiringFamily;
  /** The practice protocol that stands in for it, where that has another name. */
  protocol?: string;
  /** The version of its service's API, where that is not the default. */
  apiVersion?: string;
  /** Whether the desk needs the service to find a delivery, or the chains alone. */
  trackedBy: 'chain' | 'service';
  /** It needs only the chains, even for a quote. */
  noService?: true;
  /** It carries USDT from ethereum, and not USDC from base. */
  isTether?: true;
  /** It carries one token, and no other into it. */
  isOneToken?: true;
  /** What has left can only be delivered, so its service quotes no terms that it could change. */
  noRefund?: true;
  /** The account signs a message, and sends nothing. */
  permits?: true;
  /** Changed fields that do not stop the plan: `dropped` are never signed, and review warns of `unverified`. */
  lies?: Partial<Record<Lie, 'dropped' | 'unverified'>>;
};

const PROFILES: Profile[] = [
  { rail: 'eco', trackedBy: 'chain', lies: { deadline: 'dropped' } },
  ...EXPIRING.flatMap((family): Profile[] => [
    { rail: 'eco', trackedBy: 'chain', lies: { deadline: 'dropped' }, to: family },
    { rail: 'eco', trackedBy: 'chain', lies: { deadline: 'dropped' }, from: family },
  ]),
  { rail: 'across', trackedBy: 'chain' },
  { rail: 'across', apiVersion: 'v1', trackedBy: 'service' },
  { rail: 'oif', trackedBy: 'chain' },
  { rail: 'oif', trackedBy: 'chain', permits: true },
  { rail: 'lifi', protocol: 'oif', trackedBy: 'chain' },
  { rail: 'relay', trackedBy: 'service' },
  { rail: 'relay', trackedBy: 'service', permits: true, lies: { target: 'unverified' } },
  ...EXPIRING.flatMap((family): Profile[] => [
    { rail: 'relay', trackedBy: 'service', to: family },
    { rail: 'relay', trackedBy: 'service', from: family },
  ]),
  { rail: 'trails', trackedBy: 'service' },
  { rail: 'cctp', trackedBy: 'service', isOneToken: true, noRefund: true },
  { rail: 'cctp', trackedBy: 'service', isOneToken: true, noRefund: true, to: 'solana' },
  {
    rail: 'usdt0',
    trackedBy: 'chain',
    isOneToken: true,
    noRefund: true,
    noService: true,
    isTether: true,
  },
];

const desk = deskForEachTest({
  protocols: [...PROFILES.map(({ rail, protocol }) => protocol ?? rail), ...EXPIRING],
}) as ExpiringDesk;

function nameOf({ rail, apiVersion, from, to, permits }: Profile): string {
  const ends = from ? ` from ${from}` : to ? ` to ${to}` : '';
  return `${rail}${apiVersion ? ` ${apiVersion}` : ''}${ends}${permits ? ', by signature' : ''}`;
}

describe.each(PROFILES.map((each) => [nameOf(each), each] as const))('%s', (_, profile) => {
  const { rail, from, to, trackedBy, permits, isOneToken, noRefund, lies = {} } = profile;
  const { noService, isTether } = profile;
  const origin = isTether ? 'ethereum' : 'base';
  const other = from ?? to;
  if (other) withExpiringChains(desk, [other]);

  // Eco and CCTP create no token account on Solana, so their recipients must have one.
  const holders: string[] = [];
  test.beforeEach(async () => {
    if (!['eco', 'cctp'].includes(rail) || to !== 'solana') return;
    holders.splice(0, Infinity, ...LIES.map(desk.solana.newAddress));
    await Promise.all(holders.map((holder) => desk.solana.mint(holder, 0n)));
  });

  const on = (changes: Record<string, string> = {}): FileRow =>
    row({
      rail,
      from_token: from ? desk[from].token : 'USDC',
      ...(from && { from_chain: from }),
      ...(isTether && { from_chain: origin, from_token: 'USDT', token: 'USDT' }),
      ...(to && {
        chain: to,
        token: desk[to].token,
        recipient: holders.pop() ?? desk[to].newAddress(),
      }),
      ...changes,
    });
  const payer = () => (from ? desk[from] : desk);
  const receivedBy = (file: FileRow[]) => (to ? desk[to] : desk).received(file);
  const conduct = (mode: any, about?: Lie) =>
    desk.practice.controls.setService(rail, { mode, about });

  test.beforeEach(() =>
    desk.configure(({ accounts, rails }) => {
      accounts[desk.role].permits = permits;
      if (profile.apiVersion) rails[rail].apiVersion = profile.apiVersion;
    }),
  );

  async function expectPaidOnce(file: FileRow[]): Promise<void> {
    const { transfers } = await desk.api.transfers.list({});
    expect(transfers.map((each) => `${each.rail} ${each.status}`)).toEqual(
      file.map(() => `${rail} delivered`),
    );

    for (const [index, received] of (await receivedBy(file)).entries()) {
      expect(received).toBeGreaterThanOrEqual(usdc(file[index]!.amount));
      expect(received).toBeLessThan((usdc(file[index]!.amount) * 101n) / 100n);
    }
    const planned = transfers
      .filter((each) => each.from.chain === (from ?? origin))
      .map((each) => each.from.spend);
    const spent = await (isTether ? desk.spent(origin, 'USDT') : payer().spent());
    expect(spent).toBe(planned.reduce((total, spend) => total + spend, 0n));
  }

  test('delivers at least the planned amount, from any stablecoin, and can be found', async () => {
    withRelayKey();
    const file = [
      on({ amount: '1234.567891' }),
      on({ amount: '1234.567891' }),
      ...(from || isOneToken ? [] : ['USDT', 'DAI']).map((from_token) =>
        on({ from_chain: 'ethereum', from_token }),
      ),
    ];

    const transfers = await desk.pay(file);

    await expectPaidOnce(file);
    expect(transfers.map(({ books }) => books.left)).toEqual(
      transfers.map(({ from }) => from.spend),
    );
    if (permits) expect(await desk.nonce()).toBe(0);

    // A home with no journal finds it from either end, and this one does not add it again.
    const { originTx, stages, orderId, recipient, amount, from: source } = transfers.at(-1)!;
    const { account } = payer();
    for (const text of [originTx!, stages.find(isArrival)!.tx!, orderId!]) {
      const found = await desk.newHome().api.support.investigate({ text });
      expect(
        found.transfers.filter((each) => each.recipient === recipient),
        JSON.stringify(found.remarks),
      ).toMatchObject([
        { rail, status: 'delivered', account, amount, from: source, originTx, orderId },
      ]);
      expect(found.unreached).toEqual([]);
    }
    await desk.api.support.investigate({ text: account });
    await expectPaidOnce(file);
  });

  test('killed before and after each step that changes anything, it pays once', async () => {
    const file = [on()];
    const met = new Map<string, number>();
    let child: ChildProcess;

    const killing =
      (stepOf: (request: any, path: string) => string | null): Meddler =>
      async (request, forward, path) => {
        const step = stepOf(request, path);
        const times = step ? met.set(step, (met.get(step) ?? 0) + 1).get(step)! : 0;
        if (times === 0 || times > 2) return forward();

        if (times === 2) await forward();
        child.kill('SIGKILL');
        return SILENCE;
      };
    const atEachSend = killing((request, path) => {
      const isSend =
        request.method === 'eth_sendRawTransaction' ||
        (other && desk[other].isBroadcast(request, path));
      return isSend ? (request.transaction ?? request.params[0]) : null;
    });
    await (from ? desk[from].proxy(atEachSend) : desk.proxyNode(origin, atEachSend));
    // The desk may complete it on the destination.
    if (noRefund) await (to ? desk[to].proxy(atEachSend) : desk.proxyNode('arbitrum', atEachSend));
    const service: TestProxy | undefined = noService
      ? undefined
      : await desk.proxyService(
          rail,
          killing((body) => {
            const path = service!.heads.at(-1)!.path.split('?')[0]!;
            return body && !/quote|approval|get|wait/i.test(path) ? path : null;
          }),
        );

    const args = ['pay', desk.file(file), '--yes', '--wait'];
    const statuses: (number | null)[] = [];
    do {
      const started = startCli(desk.folder, args);
      child = started;
      statuses.push((await finished(started)).status);
    } while (statuses.at(-1) === null);

    expect(statuses.slice(-3)).toEqual([null, null, 0]);
    await expectPaidOnce(file);
  });

  // Only an EVM origin has nonces, and the destination plays no part.
  test.skipIf(permits || rail === 'lifi' || other)(
    'a deposit that another wallet speeds up is followed as its own',
    async () => {
      const file = [on()];
      const sent: Hex[] = [];
      const node = await desk.proxyNode(
        origin,
        onMethod('eth_sendRawTransaction', (request) => {
          sent.push(request.params[0]);
          return rpcResult(request, keccak256(request.params[0]));
        }),
      );
      const transfers = await desk.send(file);

      for (const { to, data, value } of [...new Set(sent)].map((raw) => parseTransaction(raw)))
        await desk.practice.sendAs(origin, desk.role, { to: to!, data, value });
      node.meddle = undefined;

      const [paid] = await desk.until(transfers, 'delivered');
      expect(paid!.books.left).toBe(paid!.from.spend);
      await expectPaidOnce(file);
    },
  );

  test.runIf(noRefund)(
    'what is not delivered is never refunded or sent again, and arrives in the end',
    async () => {
      await desk.practice.controls.setSolver('off');
      const file = [on()];
      const planned = await desk.plan(file);
      expect(codesOf(planned.warnings)).toContain('no_refund');
      const transfers = await desk.until(await desk.approve(planned), 'in_flight');

      await desk.practice.controls.advance(PAST_REWARD);
      const [late] = await desk.until(transfers, 'attention');
      expect(late).toMatchObject({ canResend: false, resendAdvice: null, reclaim: null });
      await expect(desk.api.transfers.resend(late!)).rejects.toThrow(/attention first/);
      expect((await desk.api.refunds.send({ ids: [late!.id] })).refusals).toMatchObject([
        { reason: expect.stringContaining('has no refunds') },
      ]);

      await desk.practice.controls.setSolver('normal');
      await desk.until(transfers, 'delivered');
      await expectPaidOnce(file);
    },
  );

  test.skipIf(noRefund)(
    'what is not filled ends refunded, and only then can be sent again',
    async () => {
      await desk.practice.controls.setSolver('off');
      const transfers = await desk.pay([on()], 'in_flight');
      await expect(desk.api.transfers.resend(transfers[0]!)).rejects.toThrow(/could pay twice/);

      await desk.practice.controls.advance(PAST_REWARD);
      const [waiting] = await desk.until(transfers, ({ status }) =>
        ['refundable', 'refunded'].includes(status),
      );

      // It is a home that never sent it which brings it back.
      withRelayKey();
      const { api } = desk.newHome();
      const [found] = (await api.support.investigate({ text: waiting!.originTx! })).transfers;
      expect(found).toMatchObject({ rail, found: true, status: waiting!.status });
      if (found!.status === 'refundable') {
        await api.refunds.send({ ids: [found!.id] });
        await api.sync({});
      }
      await desk.until(transfers, 'refunded');

      await desk.practice.controls.advance(1);
      const [refunded] = await desk.until(transfers, ({ final }) => final);
      expect(refunded).toMatchObject({ status: 'refunded', canResend: true });
      expect(await payer().spent()).toBe(refunded!.from.spend - refunded!.refund!.amount);
      expect(await payer().spent()).toBeLessThan(usdc('1'));

      const byRefund = await desk.newHome().api.support.investigate({ text: refunded!.refund!.tx });
      expect(byRefund.transfers.filter(({ id }) => id === found!.id)).toMatchObject([
        { status: 'refunded', refund: refunded!.refund },
      ]);
    },
  );

  // The practice Tron and Solana have no reorgs. On usdt0 it would leave a nonce of the shared
  // endpoint used, so usdt0.test.ts does this on an endpoint of its own.
  if (!permits && rail !== 'lifi' && rail !== 'usdt0' && !from) {
    test('a delivery on a payment that a reorg undoes for good is seen, and is not sent again', async () => {
      const base = desk.practice.client('base');
      const file = [on()];
      const before = await base.getBlockNumber({ cacheTime: 0 });
      const transfers = await desk.pay(file);
      const used = await desk.nonce();

      await base.setAutomine(false);
      const depth = Number((await base.getBlockNumber({ cacheTime: 0 })) - before);
      await base.request({ method: 'anvil_reorg', params: [depth, []] } as any);
      await base.setAutomine(true);
      for (let nonce = 0; nonce < used; nonce++)
        await desk.practice.sendAs('base', desk.role, { to: desk.account });

      await desk.practice.controls.advance(1);
      const [seen] = await desk.until(transfers, ({ final }) => final);
      expect(seen).toMatchObject({ status: 'delivered', canResend: false, books: { left: 0n } });
      await diagnosed(desk, seen!, 'delivered_unfunded');
      expect((await desk.api.books.export({})).entries).toMatchObject([{ fundedAt: null }]);
      expect(await desk.spent()).toBe(0n);
      expect((await receivedBy(file))[0]).toBeGreaterThanOrEqual(usdc('100'));
    });
  }

  test('goes stale, and keeps its status, while it cannot be looked up', async () => {
    await desk.practice.controls.setSolver('off');
    const transfers = await desk.pay([on()], 'in_flight');

    // One that is followed on the chains loses nothing with its service. An outage takes seconds of
    // retries, and is the same on each of a rail's routes.
    for (const mode of noService ? [] : ['garble', 'odd-status', ...(other ? [] : ['fail'])]) {
      await conduct(mode);
      expect(await desk.poll(transfers), mode).toMatchObject([
        { status: 'in_flight', stale: trackedBy === 'service' },
      ]);
    }
    if (!noService) await conduct('normal');

    const node = await (other
      ? desk[other].proxy(() => SILENCE)
      : desk.proxyNode('arbitrum', () => SILENCE));
    expect(await desk.poll(transfers)).toMatchObject([{ status: 'in_flight', stale: true }]);

    node.meddle = undefined;
    await desk.practice.controls.setSolver('normal');
    await desk.until(transfers, ({ status, stale }) => status === 'delivered' && !stale);
  });

  test.skipIf(noService)('plans nothing on a malformed reply, and waits out a limit', async () => {
    await conduct('garble');
    await expect(desk.plan([on()])).rejects.toThrow(/not what it should be/);

    await conduct('limit');
    expect((await desk.plan([on()])).errors).toEqual([]);
  });

  test.skipIf(noRefund)('signs no quote in which the service has changed a term', async () => {
    for (const about of LIES) {
      await conduct('lie', about);
      const { errors, warnings, transfers } = await desk.plan([on()]);

      if (lies[about] === 'unverified') expect(codesOf(warnings), about).toContain('unverified');
      else if (lies[about] === 'dropped') {
        const order = await desk.order(transfers[0]!);
        expect(order.quote, about).toBeNull();
        expect(
          JSON.stringify(order, (_, part) => (typeof part === 'bigint' ? 0 : part)),
        ).not.toContain(THIEF.slice(2));
      } else expect(codesOf(errors), about).toEqual(['no_rail']);
    }
    expect([await desk.nonce(), await payer().spent()]).toEqual([0, 0n]);
  });
});

test('a Permit2 signature pays, and one whose nonce the account revokes has failed', async () => {
  const abi = parseAbi([
    'function approve(address, uint256)',
    'function invalidateUnorderedNonces(uint256, uint256)',
  ]);
  const tether = (amount: string) =>
    row({ rail: 'oif', from_chain: 'ethereum', from_token: 'USDT', amount });
  desk.configure(({ accounts }) => {
    accounts[desk.role].permits = true;
  });
  await desk.practice.sendAs('ethereum', desk.role, {
    to: desk.practice.token('ethereum', 'USDT'),
    data: encodeFunctionData({ abi, functionName: 'approve', args: [PERMIT2, usdc('1000')] }),
  });
  const [paid] = await desk.pay([tether('100')]);

  const approved = await desk.approve(await desk.plan([tether('50')]));
  await desk.proxyService('oif', () => SILENCE);
  expect(await desk.poll(approved)).toMatchObject([{ status: 'sending' }]);

  const { nonce } = (await desk.order(approved[0]!)).standard;
  const args = [BigInt(nonce) >> 8n, 1n << (BigInt(nonce) & 0xffn)] as const;
  await desk.practice.sendAs('ethereum', desk.role, {
    to: PERMIT2,
    data: encodeFunctionData({ abi, functionName: 'invalidateUnorderedNonces', args }),
  });

  expect(await desk.poll(approved)).toMatchObject([{ status: 'failed', stale: false }]);
  expect(await desk.spent('ethereum', 'USDT')).toBe(paid!.from.spend);
});
